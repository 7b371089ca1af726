/* A large convex part of a quadratic, kept whole as one column with tangent planes below it. That
 * proves a convex problem at once, at any size, but cannot bound the part from above. */
#ifndef RATIOD_LIFTED_CONVEX_H
#define RATIOD_LIFTED_CONVEX_H

#include "graph/builder.h"

/* Adds the convex or concave part of f to the expression, if there is a large one, and returns the
 * rest of f. The incumbent may be null. */
quadratic lift_convex_part(builder *b, expression *e, const quadratic *f, const double *incumbent,
                           interrupt stop);

/* Fills `plane`, which has room for 2n numbers, with the part's gradient at x. Returns the part's
 * value there, and in `error` how far rounding may have moved the tangent plane anywhere in the
 * box. */
double convex_tangent(const graph *g, const convex_part *part, const double *x, double *plane,
                      double *error);

#endif
