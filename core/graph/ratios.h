/* A ratio as columns. */
#ifndef RATIOD_GRAPH_RATIOS_H
#define RATIOD_GRAPH_RATIOS_H

#include "graph/builder.h"

/* Its column is kept away from zero, as the ratio's floor says. */
weighted lift_denominator(builder *b, const ratio *r, expression *bottom);
/* If the ratio is a constant plus a multiple of 1/D, adds that to `e` and returns true. */
bool lift_reciprocal(builder *b, expression *e, const ratio *r, weighted bottom);
/* Adds level + top / bottom to `e`. That ratio lies in `range` at every feasible point. */
void lift_ratio(builder *b, expression *e, double level, expression *top, weighted bottom,
                interval range);

#endif
