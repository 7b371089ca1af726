/* Rounding constants and small arithmetic shared by the whole solver. */
#ifndef RATIOD_NUMERIC_H
#define RATIOD_NUMERIC_H

#include <float.h>
#include <math.h>

/* Compiles a function for several instruction sets and picks one when the program loads. The
 * sanitizers' run-times start too late for that choice. */
#if !defined(__x86_64__) || !defined(__GNUC__) || defined(__clang__) ||                            \
    defined(__SANITIZE_THREAD__) || defined(__SANITIZE_ADDRESS__)
#define VECTORISED
#elif __GNUC__ < 12 /* cannot pick by level */
#define VECTORISED __attribute__((target_clones("avx512f", "fma", "default")))
#else
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#endif

/* A sum of this many products, in any order, of data that are each up to 4 ulps off, is wrong by
 * less than this share of the sum of the products' sizes. */
static inline double rounding_share(double terms) {
    return (terms + 24) * (DBL_EPSILON / 2);
}

/* Beyond a result that is up to 12 ulps off. Zero and the infinities stay as they are. */
static inline double nudge_down(double value) {
    return value * (value > 0 ? 1 - 16 * DBL_EPSILON : 1 + 16 * DBL_EPSILON);
}

static inline double nudge_up(double value) {
    return -nudge_down(-value);
}

/* Single instructions, unlike fmin and fmax. A NaN in either place gives b. */
static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

static inline double clamp(double value, double lower, double upper) {
    return lesser(greater(value, lower), upper);
}

static inline double distance_outside(double value, double lower, double upper) {
    return greater(0, greater(lower - value, value - upper));
}

/* The power of two within a factor of two above a size; 1 if the size is zero or not finite. */
static inline double power_of_two_above(double size) {
    int exponent = 0;
    if (size > 0 && isfinite(size))
        frexp(size, &exponent);
    return ldexp(1, exponent < -500 ? -500 : exponent > 500 ? 500 : exponent);
}

#endif
