/* Products and quotients of columns, written so that whatever is convex in them shows. */
#ifndef RATIOD_GRAPH_IDENTITIES_H
#define RATIOD_GRAPH_IDENTITIES_H

#include "graph/builder.h"

/* Adds weight * first * second to the expression. */
void lift_product(builder *b, expression *e, int first, int second, double weight);
weighted lift_quotient(builder *b, int top, int bottom);

/* Whether column j is slope * t + offset for a quotient or reciprocal t over a positive column.
 * Returns t, or else -1. */
int quotient_within(const graph *g, int j, double *slope, double *offset);

#endif
