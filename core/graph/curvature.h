/* Monotonicity and curvature, by the rules of composition. */
#ifndef RATIOD_GRAPH_CURVATURE_H
#define RATIOD_GRAPH_CURVATURE_H

#include "graph/graph.h"

/* The pull on each column: its own, from rows, and that passed on by the columns made of it. It
 * lasts as long as the graph. Null if out of memory. */
unsigned char *find_pulls(graph *g);
/* Sets each column's curvature and convexity. */
void find_curvatures(graph *g);
/* Of a sum of columns, as a function of the variables. */
int convexity_of_sum(const graph *g, const affine *sum);

#endif
