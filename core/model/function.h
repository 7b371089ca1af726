/* The table of functions of one argument. Every part of the solver learns a function from here. */
#ifndef RATIOD_MODEL_FUNCTION_H
#define RATIOD_MODEL_FUNCTION_H

#include "ball.h"
#include "ratiod.h"
#include "support/interval.h"

/* Kinds that only the core makes, numbered after the public ones. Only an edit can give
 * them to a problem. */
enum { FIRST_INTERNAL_FUNCTION = RATIOD_SIGN + 1 };
#define INTERNAL_FUNCTION(k) ((ratiod_function)(FIRST_INTERNAL_FUNCTION + (k)))
#define FUNCTION_ENTROPY INTERNAL_FUNCTION(0)   /* u log u, which is 0 at 0 */
#define FUNCTION_LOG_SLOPE INTERNAL_FUNCTION(1) /* log(u) / (u - 1), which is 1 at 1 */
#define FUNCTION_EXP_SLOPE INTERNAL_FUNCTION(2) /* (exp(u) - 1) / u, which is 1 at 0 */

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
/* Whether the value or the first derivative may be more than 8 ulps off. */
bool unary_is_coarse(unary f);

/* Proven to hold the derivative of order 0 to 3 at every u of the interval that is in the domain.
 * An end is infinite where that derivative has no limit, as the second has none at a kink. The ends
 * cross if no u is in the domain. */
interval unary_enclose(unary f, int order, interval u);
/* Proven to hold every u of the interval that is in the domain and has f(u) within `value`. */
interval unary_preimage(unary f, interval value, interval u);
/* 1 if f never falls on the interval's part of the domain, -1 if it never rises, or else 0. */
int unary_direction(unary f, interval u);
/* 1 if f is convex on the interval's part of the domain, -1 if concave, 0 if neither. A function
 * that is both gives 1. */
int unary_curvature(unary f, interval u);

/* The domain is every number, or every u >= 0. */
bool unary_needs_nonnegative(unary f);
/* The p of u^p, or NAN if it is no such power. */
double unary_exponent(unary f);
/* The d with f(t u) = t^d f(u) for all t > 0, or NAN if none is known. */
double unary_degree(unary f);
/* f(u) - drift * u repeats after this, to within rounding. It is 0 if there is none. */
double unary_period(unary f);
double unary_drift(unary f);
/* Every value is a whole number. */
bool unary_is_whole(unary f);

/* Between its breaks a function is smooth, and convex or concave. Later kinds are worse. At a pole
 * it is undefined and has no limit. */
typedef enum { BREAK_NONE, BREAK_INFLECTION, BREAK_KINK, BREAK_JUMP, BREAK_POLE } break_kind;

typedef struct {
    break_kind kind;
    interval at; /* holds its place */
} function_break;

/* All that may lie in the interval, in order. Returns how many, or -1 if there is no room for them
 * or they are too far out to tell apart. */
int unary_list_breaks(unary f, interval u, int room, function_break *found);
/* Of the worst kind that may lie in the interval, the nearest to `near`. */
function_break unary_worst_break(unary f, interval u, double near);
/* Anywhere. */
bool unary_has_break(unary f, break_kind kind);
bool unary_has_pole_at_zero(unary f);
/* For a function with poles or jumps: zero at each, and about the distance from it nearby. */
ball unary_clearance(unary f, ball u);

static inline bool unary_has_pole(unary f) {
    return unary_has_break(f, BREAK_POLE);
}

#endif
