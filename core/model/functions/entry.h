/* What the table holds for one function. The operations are those of model/function.h, which says
 * what each promises. They are never given an empty interval, and `p` is the exponent. */
#ifndef RATIOD_FUNCTIONS_ENTRY_H
#define RATIOD_FUNCTIONS_ENTRY_H

#include "model/function.h"

typedef struct {
    const char *name;
    ball (*precise)(ball u, ball p);
    double (*derivative)(int order, double u, double p);
    interval (*enclose)(int order, interval u, double p);
    interval (*preimage)(interval value, interval u, double p);
    ball (*clearance)(ball u); /* null if the only pole or jump is at zero */

    /* Break k is at (k + phase) * spacing, and of the first kind if k is even. With no spacing
     * there is only break 0. Between breaks the function is smooth, and convex or concave. */
    break_kind breaks[2];
    double phase, spacing;
    double drift; /* with a spacing, f(u) - drift * u repeats after two breaks */

    bool needs_nonnegative;
    bool is_whole;  /* at every argument */
    bool is_coarse; /* `derivative` may be more than 8 ulps off at order 0 or 1 */
    double power;   /* the p of a power that has its own name, or else 0 */
    double degree;  /* as unary_degree, but 0 for none */
} function_entry;

extern const function_entry identity_entry, sqrt_entry, power_entry, abs_entry;
extern const function_entry exp_entry, log_entry, entropy_entry;
extern const function_entry log_slope_entry, exp_slope_entry;
extern const function_entry sin_entry, cos_entry, tan_entry;
extern const function_entry atan_entry, tanh_entry, erf_entry;
extern const function_entry floor_entry, ceil_entry, sign_entry;

#define OPERATIONS(name)                                                                           \
    .precise = name##_precise, .derivative = name##_derivative, .enclose = name##_enclose,         \
    .preimage = name##_preimage

#define NONNEGATIVE ((interval){0, HUGE_VAL})
/* An end that underflowed must not claim that the true value is zero. */
#define LEAST_POSITIVE 1e-300

/* Holds two positive values that the library computed, and all between them. */
static inline interval positive_outward(double least, double most) {
    return interval_outward(least < LEAST_POSITIVE ? 0 : least, greater(most, LEAST_POSITIVE));
}

#endif
