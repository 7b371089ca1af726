/* What the objective's slope says about variables that no row holds. */
#ifndef RATIOD_CYCLE_ENDS_H
#define RATIOD_CYCLE_ENDS_H

#include "bound/cycle/products.h"
#include "presolve/domain/box.h"

/* Narrows the box, keeping every point in it that has its two-valued variables at ends of the
 * root's box and that no change of one such variable improves. Returns the work done. */
int64_t narrow_to_stationary(const product_graph *g, box *b);

/* A point, and the slope there of the objective without its squares. */
typedef struct {
    const product_graph *g;
    double *x, *slope;
    double value;
    int64_t work;
} descent;

bool descent_init(descent *d, const product_graph *g, arena *memory);
void descent_start(descent *d, const double *x);
void descent_move(descent *d, int j, double to);
/* Changes one such variable at a time while that pays, for at most that many passes. */
void descent_run(descent *d, int most_passes);

#endif
