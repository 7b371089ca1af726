/* Finding sums of the LP's rows whose rounding cuts off its point. */
#ifndef RATIOD_LIFTED_SEPARATE_H
#define RATIOD_LIFTED_SEPARATE_H

#include "bound/lifted/workspace.h"

/* sum <= 0. */
typedef struct {
    affine sum;
    double length; /* of its slopes, in the columns' cut units */
    double score;
} found_cut;

static inline double cut_unit(const lifted_workspace *w, int j) {
    return lesser(width_of(w, j), w->graph->integer[j] ? 1 : w->graph->columns[j].span);
}

/* After an optimal solve. The cuts hold in the workspace's box, and are kept in `memory`. Returns
 * their number. */
int find_rounding_cuts(lifted_workspace *w, arena *memory, found_cut **cuts);

#endif
