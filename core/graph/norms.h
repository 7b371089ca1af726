/* Recognising sums of squares, and their roots. */
#ifndef RATIOD_GRAPH_NORMS_H
#define RATIOD_GRAPH_NORMS_H

#include "graph/graph.h"

typedef struct {
    int root;              /* a column; or -1 - j for the root of convex column j */
    double weight, offset; /* weight * (root + offset)^2 */
} square;

/* At most the function that it stands for. */
typedef struct {
    square *squares;
    int count;
    double constant, size;
    bool is_exact; /* it is that function, with no offset and no negative constant */
} square_sum;

/* Whether slope * column j + offset is a sum of squares but for rounding. The squares last as long
 * as the graph. */
bool find_squares(graph *g, int j, double slope, double offset, square_sum *sum);
/* Whether column j is the root of one. */
bool find_norm(graph *g, int j, square_sum *sum);

#endif
