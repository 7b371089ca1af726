/* A function of one column, and lines that are proven to stay on one side of it. */
#ifndef RATIOD_GRAPH_CURVE_H
#define RATIOD_GRAPH_CURVE_H

#include "graph/polyline.h"
#include "model/function.h"

/* f(u) at u = slope * x + offset. */
typedef struct {
    unary f;
    double slope, offset;
    const polyline *pieces; /* if not null, stands in for f, which is then abs */
} curve;

/* An x just outside the domain is taken to be on its edge. */
double curve_value(const curve *c, double x);
double curve_derivative(const curve *c, double x);
/* Proven. The ends cross if no x is in the domain. */
interval curve_range(const curve *c, interval x);
/* Proven to hold every x of the interval at which the curve has such a value. */
interval curve_preimage(const curve *c, interval value, interval x);
/* 1 if convex there, -1 if concave, or else 0. */
int curve_curvature(const curve *c, interval x);
/* 1 if it rises there, -1 if it falls, or else 0. */
int curve_direction(const curve *c, interval x);

/* The x of the pole, jump or polyline's kink nearest to `near` that is well inside the interval, or
 * NAN. */
double curve_gap(const curve *c, interval x, double near);

/* A line below the curve throughout x if `side` is 1, or above it if -1, and as near to it at
 * `at` as one can be. False if there is none. */
bool curve_support(const curve *c, interval x, int side, double at, curve_line *found);

#endif
