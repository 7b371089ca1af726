/* Narrowing a box without losing a feasible point. */
#ifndef RATIOD_DOMAIN_BOX_H
#define RATIOD_DOMAIN_BOX_H

#include "lp/lp.h"
#include "model/model.h"
#include "support/interval.h"

typedef struct {
    double *lower, *upper;
    const bool *integer;
    bool empty;
    bool moved; /* an end has moved far enough to be worth another pass; the caller resets it */
    void (*on_move)(void *listener, int j); /* null, or is told of each coordinate that narrows */
    void *listener;
} box;

static inline interval box_side(const box *b, int j) {
    return (interval){b->lower[j], b->upper[j]};
}

/* A copy of the model's own. Look at `memory` for failure. */
box box_of_model(const model *m, arena *memory);
void box_copy(box *to, const box *from, int width);

/* Meets coordinate j with a proven range, which may be empty. An end that is NaN says nothing. */
void box_narrow(box *b, int j, interval range);
/* By lower <= f <= upper. */
void box_narrow_by_row(box *b, const affine *f, double lower, double upper);
/* By an LP's reduced costs, for points whose LP objective is at most `ceiling`. The LP's columns
 * had the bounds `solved` when it gave that proof. */
void box_narrow_by_proof(box *b, int columns, const box *solved, const lp_solution *proof,
                         double ceiling);

#endif
