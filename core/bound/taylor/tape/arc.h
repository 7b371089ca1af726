/* A function of one argument, and what can be proven about it on an interval. */
#ifndef RATIOD_TAPE_ARC_H
#define RATIOD_TAPE_ARC_H

#include "model/function.h"

/* The commonest are computed in place, and the others by the table. */
typedef enum { CURVE_LISTED, CURVE_SQUARE, CURVE_RECIPROCAL } curve_kind;

typedef struct {
    int curvature; /* as unary_curvature */
    bool monotone;
    bool steady; /* the second derivative is monotone */
} curve_shape;

typedef struct {
    curve_kind kind;
    unary function;
    bool nonnegative, pole_at_zero, coarse;
    bool has_gaps; /* poles or jumps */
    /* Its shapes below, above and across zero, unless a narrower interval may have a better one. */
    bool varies;
    curve_shape below, above, across;
} tape_curve;

tape_curve curve_of(unary f);

/* For each u in `over`, f(u) is within `noise` of value + slope (u - at) + k (u - at)^2 for some k
 * in `bend`. Values and slopes may be off by the share `doubt`. */
typedef struct {
    interval over, range; /* both are empty if f is defined nowhere */
    bool expanded;        /* else nothing below is set */
    int curvature;
    bool steady;
    double at, value, slope;
    interval bend;
    double lower_value, upper_value; /* at the ends of `over` */
    double noise, doubt;
} arc;

/* Expands f as near to `wanted` as the interval allows. */
void curve_expand(const tape_curve *f, interval u, double wanted, arc *piece);
/* Moves the tangent of an arc that is convex or concave, and forgets its bend. */
void arc_move_tangent(const tape_curve *f, double wanted, arc *piece);
/* An arc that is convex or concave, with finite ends, is at least this times (u - lower)(upper - u)
 * away from its chord. */
double arc_bulge(const tape_curve *f, const arc *piece);

#endif
