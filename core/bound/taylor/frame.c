/* The box in hand: its centre and radii, and the tape's enclosures over it. */
#include "bound/taylor/workspace.h"

#include <string.h>

static const double volume_worth_trying = 0.5;

void centre_box(taylor_workspace *space, const box *b) {
    for (int j = 0; j < space->m->n; j++) {
        space->centre[j] = (b->lower[j] + b->upper[j]) / 2;
        space->radius[j] =
            nudge_up(greater(space->centre[j] - b->lower[j], b->upper[j] - space->centre[j]));
    }
}

double volume_left(const taylor_workspace *space, const box *b) {
    double volume = 1;
    for (int j = 0; j < space->m->n; j++)
        if (space->radius[j] > 0)
            volume *= (b->upper[j] - b->lower[j]) / (2 * space->radius[j]);
    return volume;
}

/* Gives the whole box the ranges that propagation finds, and the node's box those of the variables.
 */
static void narrow_whole(taylor_workspace *space, node_visit *visit, box *b) {
    const model *m = space->m;
    box *whole = &space->whole;
    for (int j = 0; j < m->width; j++) {
        whole->lower[j] = j < m->n ? b->lower[j] : m->lower[j];
        whole->upper[j] = j < m->n ? b->upper[j] : m->upper[j];
    }
    whole->empty = false;
    centre_box(space, b);
    propagate_model(&space->runner, whole, visit->cutoff, 3);
    space->work += 3 * space->sums->steps.cost;
    visit->used_cutoff |= isfinite(visit->cutoff);
    b->empty = whole->empty;
    memcpy(b->lower, whole->lower, (size_t)m->n * sizeof *b->lower);
    memcpy(b->upper, whole->upper, (size_t)m->n * sizeof *b->upper);
    note_outcome(&space->pseudocosts.propagation,
                 b->empty || volume_left(space, b) < volume_worth_trying);
}

bool enclose_tape(taylor_workspace *space, node_visit *visit, box *b) {
    bool propagated =
        visit->bound == -HUGE_VAL || is_worth_a_try(space, space->pseudocosts.propagation);
    if (propagated)
        narrow_whole(space, visit, b);
    if (b->empty)
        return false;
    centre_box(space, b);
    const box *known = propagated ? &space->whole : b;
    space->work += space->sums->steps.cost;
    return forward_enclose(&space->enclosures, known->lower, known->upper,
                           propagated ? space->m->width : space->m->n, space->centre,
                           space->radius);
}
