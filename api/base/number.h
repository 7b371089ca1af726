/* Decimal numbers, read exactly and written so that they read back the same. */
#ifndef API_NUMBER_H
#define API_NUMBER_H

#include "base/span.h"

/* A bound or a side of this size or more is infinite. */
#define INFINITE_BOUND 1e20

/* Reads digits with an optional point and exponent, and no sign, to the nearest double. Returns
 * where they end, or `at` if there is no number there. An absurdly long one gives NAN. */
const char *number_scan(const char *at, const char *end, double *value);

/* Reads a whole text as a number with an optional sign, or as inf or infinity. */
bool number_from_text(span text, double *value);

/* Whether a comma stands between two digits, as in 1,5. */
bool has_decimal_comma(span text);

typedef struct {
    char text[32];
} number_text;
number_text number_to_text(double value);

#endif
