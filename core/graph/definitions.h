/* The model's definitions as columns. */
#ifndef RATIOD_GRAPH_DEFINITIONS_H
#define RATIOD_GRAPH_DEFINITIONS_H

#include "graph/builder.h"

typedef expression (*sum_lifter)(builder *b, const ratio_sum *sum);

/* With a column for each product, square and ratio. */
expression lift_sum_by_terms(builder *b, const ratio_sum *sum);
/* Gives each definition its column. */
void lift_definitions(builder *b, sum_lifter lift);
/* Bounds from above each maximum that is pulled up. Call it once the model's rows are all in. */
void add_hard_sides(builder *b);

#endif
