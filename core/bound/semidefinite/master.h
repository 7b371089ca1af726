/* The small LP that bounds a node from planes of its outputs.
 *
 * The columns are the outputs, and then the ratios. A node's box has the model's variables, and
 * then each denominator and its ratio.
 */
#ifndef RATIOD_SEMIDEFINITE_MASTER_H
#define RATIOD_SEMIDEFINITE_MASTER_H

#include "bound/semidefinite/lifting.h"
#include "bound/semidefinite/samples.h"
#include "presolve/domain/box.h"

enum { MOST_MASTER_COLUMNS = 2 * MOST_HULL_DIMENSIONS };

typedef struct {
    const model *m;
    interrupt stop;
    lp *program;
    int64_t earlier_work; /* of the programs that it has replaced */
    int outputs, columns, plane_count;
    double lower[MOST_MASTER_COLUMNS], upper[MOST_MASTER_COLUMNS], sizes[MOST_MASTER_COLUMNS];
    interval polynomial;
    /* The last solve's point, and the weights that its multipliers put on the outputs. */
    double point[MOST_MASTER_COLUMNS], prices[MOST_HULL_DIMENSIONS];
} outcome_lp;

static inline int denominator_coordinate(const model *m, int i) {
    return m->n + 2 * i;
}

static inline int ratio_coordinate(const model *m, int i) {
    return m->n + 2 * i + 1;
}

/* Free its program afterwards. */
void outcome_lp_init(outcome_lp *o, const model *m, interrupt stop);
int64_t outcome_lp_work(const outcome_lp *o);
/* For a new node, with no planes. Narrows its box by intervals. False if that empties it, or memory
 * runs out. */
bool outcome_lp_enter(outcome_lp *o, box *b, double cutoff);
void outcome_lp_add_plane(outcome_lp *o, const sample *s);
/* A proven bound on the points of the box that beat the cutoff; NAN if there is none. If it is
 * below the cutoff, there is a point. */
double outcome_lp_solve(outcome_lp *o, const box *b, double cutoff, const sample *planes);
/* Narrows the denominators and ratios. Returns the least share of a range that is left. */
double outcome_lp_tighten(outcome_lp *o, box *b, double cutoff);

#endif
