/* Large convex quadratics, each kept whole as one column. */
#ifndef RATIOD_GRAPH_FORMS_H
#define RATIOD_GRAPH_FORMS_H

#include "graph/builder.h"
#include "linalg/blocks.h"

/* f's entries and products as entries over columns, one for each factor. False if terms cancel. */
bool entries_over_columns(builder *b, const quadratic *f, quadratic *made);
/* Where a product hides a square, as (10 - x - y) * x does, returns f with those that have a factor
 * in one variable as entries. Weight times their linear terms goes to `e`. */
quadratic expand_lone_factors(builder *b, expression *e, const quadratic *f, double weight);
/* For an f over columns, of which `e` is to get weight times. Takes sign times its coupled entries
 * from it, if they are proven convex to within rounding, and puts what that costs in `e`. A sign of
 * 0 is set. With `under_root` they take f's linear part along if the whole is never negative, so
 * that its root is a norm. */
quadratic take_definite_entries(builder *b, expression *e, quadratic *f, double weight,
                                double *sign, bool under_root, workforce crew);
/* Moves to a part with no squares yet those of sign * f that are positive and have that many terms,
 * all in variables. */
void take_long_squares(graph *g, quadratic *f, double sign, int shortest, quadratic *part);

/* A part's gradient, by column, and how far each of its entries may be off. Only its own columns
 * are set. */
typedef struct {
    double *gradient, *doubt;
    double value, error; /* the error covers the value and twice the gradient times the point */
} form_tangent;

void find_form_tangent(const convex_part *whole, const double *x, form_tangent *tangent);

#endif
