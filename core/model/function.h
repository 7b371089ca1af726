/* The table of functions of one argument. Every part of the solver learns a function from here. */
#ifndef RATIOD_MODEL_FUNCTION_H
#define RATIOD_MODEL_FUNCTION_H

#include "ball.h"
#include "ratiod.h"
#include "support/interval.h"

/* Any kind but RATIOD_MIN and RATIOD_MAX. */
typedef struct {
    ratiod_function kind;
    double exponent;
} unary;

/* A logarithm's exponent. One of entropy is always multiplied by something that is zero where its
 * argument is. There it counts as defined, and as any number below -400. */
enum { LOG_WITH_POLE = -1, LOG_OF_ENTROPY = 1 };

static inline bool unary_is_log_of_entropy(unary f) {
    return f.kind == RATIOD_LOG && f.exponent == LOG_OF_ENTROPY;
}

static inline bool function_is_unary(ratiod_function kind) {
    return kind != RATIOD_MIN && kind != RATIOD_MAX;
}

/* NAN outside the domain, and infinite at a pole or on overflow. */
double unary_value(unary f, double u);
/* For u in the domain, and with the exponent as typed. */
ball unary_precise_value(unary f, ball u, ball exponent);
/* Of order 1 or 2, in working precision. At a kink, that of the right-hand side. */
double unary_derivative(unary f, int order, double u);

/* Proven to hold the derivative of order 0 to 3 at every u of the interval that is in the domain.
 * An end is infinite where that derivative has no limit, as the second has none at a kink. The ends
 * cross if no u is in the domain. */
interval unary_enclose(unary f, int order, interval u);
/* Proven to hold every u of the interval that is in the domain and has f(u) within `value`. */
interval unary_preimage(unary f, interval value, interval u);
/* 1 if f is convex on the interval's part of the domain, -1 if concave, 0 if neither. A function
 * that is both gives 1. */
int unary_curvature(unary f, interval u);

/* The domain is every number, or every u >= 0. */
bool unary_needs_nonnegative(unary f);
/* It is undefined at u = 0, where it has no limit. */
bool unary_has_pole(unary f);
/* The d with f(t u) = t^d f(u) for all t > 0, or NAN if there is none. */
double unary_degree(unary f);

#endif
