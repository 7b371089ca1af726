/* The graph with all that planes gain from: squares of eigenvectors, cones, products of rows. */
#ifndef RATIOD_LIFTED_FORMULATE_H
#define RATIOD_LIFTED_FORMULATE_H

#include "graph/graph.h"

/* Free it whatever is returned. The incumbent may be null. False if out of memory or interrupted.
 */
bool formulate(graph *g, const model *m, const double *incumbent, bool convex_whole,
               interrupt stop);

#endif
