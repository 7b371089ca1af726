/* How a quantity behaves along a curve, as its parameter s falls to zero. */
#ifndef RATIOD_SERIES_H
#define RATIOD_SERIES_H

#include "model/function.h"

/* The unit is the order of s itself. */
enum { SERIES_UNIT = 1000000000, SERIES_TERMS = 4 };

/* The sum of coefficient * s^(order / unit) over the terms, whose orders ascend, and a rest that is
 * at most a multiple of the power of order `rest`. That is INFINITY if there is none, and -INFINITY
 * if nothing is known. */
typedef struct {
    int count;
    struct {
        ball coefficient;
        double order;
    } terms[SERIES_TERMS];
    double rest;
} series;

#define UNKNOWN_SERIES ((series){.rest = -HUGE_VAL})

series series_term(ball coefficient, double order);
series series_add(series a, series b);
series series_multiply(series a, series b);
/* Each is unknown unless it is proven to be defined. */
series series_divide(series a, series b);
series series_function(unary f, ball exponent, series u);

static inline bool series_is_zero(series a) {
    return a.count == 0 && a.rest == HUGE_VAL;
}

static inline bool series_is_constant(series a) {
    return a.rest == HUGE_VAL && (a.count == 0 || (a.count == 1 && a.terms->order == 0));
}

/* 1 or -1 if it has that sign for all small s; otherwise 0. */
static inline int series_sign(series a) {
    return a.count == 0 ? 0 : a.terms->coefficient.high > 0 ? 1 : -1;
}

#endif
