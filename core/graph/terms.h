/* A quadratic as a sum of square and product columns. */
#ifndef RATIOD_GRAPH_TERMS_H
#define RATIOD_GRAPH_TERMS_H

#include "graph/builder.h"

enum { MOST_TO_DIAGONALISE = 120 };

/* A column of which f is a multiple. */
weighted operand_for(builder *b, const affine *f);
/* Adds weight * f to the expression. With `multiply_out`, products of long factors become products
 * of variables, which many quadratics can share. */
void lift_terms(builder *b, expression *e, const quadratic *f, double weight, bool multiply_out);

/* Whether f's entries are definite and few enough for lift_terms to turn them into squares. */
bool entries_become_squares(const quadratic *f);

/* Whether f's entries or products use a definition. */
bool curves_in_definitions(const model *m, const quadratic *f);

#endif
