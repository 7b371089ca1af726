/* Numbers as they were typed. A double that a decimal of up to 15 digits rounds to means that
 * decimal exactly: 0.1 is one tenth. Any other double stands for some number within two ulps. */
#ifndef RATIOD_TYPED_H
#define RATIOD_TYPED_H

#include <float.h>
#include <stdbool.h>
#include <stdint.h>

/* Holds the product of two doubles exactly. */
#if LDBL_MANT_DIG >= 113
typedef long double wide;
#else
typedef __float128 wide;
#endif

/* A wide sum this small beside the sizes of its terms is one that cancels exactly. */
#define WIDE_NOISE 1e-30

static inline wide wide_abs(wide value) {
    return value < 0 ? -value : value;
}

/* Whether the value is digits * 10^exponent exactly. The digits do not end in a zero. */
bool typed_decimal(double value, int64_t *digits, int *exponent);
/* What the value means, to 34 digits. Sets `doubtful`, which may be null, if that is not known. */
wide typed_value(double value, bool *doubtful);
/* A double within two ulps that typed_value will not take for some other decimal. */
double typed_round(wide value);
/* Whether a double can stand for it exactly. */
bool is_short_decimal(wide value);

#endif
