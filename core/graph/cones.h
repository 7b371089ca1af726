/* Convexity that lies in a sum of squares: its root, and its being at most a product. */
#ifndef RATIOD_GRAPH_CONES_H
#define RATIOD_GRAPH_CONES_H

#include "graph/builder.h"

/* Bounds from below each such root that is pulled only down; any other is split in any case, and
 * its secant then does as well. Call it once the model's rows are all in.
 */
void add_norms(builder *b);

/* If holding the expression between the sides is a second-order cone, adds that, frees the
 * expression and returns true. */
bool constrain_as_cone(builder *b, expression *e, interval sides);

#endif
