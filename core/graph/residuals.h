/* An objective that rises with a weighted sum of squares, as those squares' roots and their slopes.
 */
#ifndef RATIOD_GRAPH_RESIDUALS_H
#define RATIOD_GRAPH_RESIDUALS_H

#include "graph/norms.h"

#include <stdint.h>

enum { MOST_PARAMETERS = 32 };

typedef struct {
    graph graph;
    square_sum sum;
    int n;
    bool *is_used;                   /* by column */
    bool is_linear[MOST_PARAMETERS]; /* every residual is affine in all of these together */
    double *values, *slopes;         /* by column; and by column and parameter */
    int64_t work;
} residuals;

/* Newton's matrix J'J, by rows, and J'r. */
typedef struct {
    double squares, gradient[MOST_PARAMETERS], matrix[MOST_PARAMETERS * MOST_PARAMETERS];
} normal_equations;

/* False for any other objective, or if out of memory or interrupted. Free it either way. */
bool residuals_init(residuals *r, const model *m, interrupt stop);
void residuals_free(residuals *r);

/* False unless all is finite there. */
bool residuals_at(residuals *r, const double *x, normal_equations *found);

#endif
