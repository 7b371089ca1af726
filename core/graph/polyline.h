/* A piecewise linear function of one number, and its convex hull over any range. */
#ifndef RATIOD_GRAPH_POLYLINE_H
#define RATIOD_GRAPH_POLYLINE_H

#include "support/interval.h"

typedef struct {
    double slope, intercept;
} curve_line;

typedef struct {
    double from; /* rises from piece to piece; the first is -INFINITY */
    curve_line line;
} polyline_piece;

/* The true function is within doubt.slope * |u| + doubt.intercept of each piece over its whole
 * range, even once the piece's own value is rounded. */
typedef struct {
    int count;
    const polyline_piece *pieces;
    curve_line doubt;
} polyline;

/* Each means what its namesake in graph/curve.h does. */
double polyline_value(const polyline *f, double u);
double polyline_derivative(const polyline *f, double u);
interval polyline_range(const polyline *f, interval u);
interval polyline_preimage(const polyline *f, interval value, interval u);
int polyline_curvature(const polyline *f, interval u);
int polyline_direction(const polyline *f, interval u);

/* How far the true function may be from the chords between its computed corners in that range. */
double polyline_doubt(const polyline *f, interval u);
/* Of the kinks strictly within the interval, the nearest to `near`; or NAN. */
double polyline_kink(const polyline *f, interval u, double near);
/* A line below side * f throughout u, on its convex hull at `at`. False if u has no end. */
bool polyline_support(const polyline *f, interval u, int side, double at, curve_line *found);

#endif
