/* The state of one thread's Taylor bound, and the steps that fill it. */
#ifndef RATIOD_TAYLOR_WORKSPACE_H
#define RATIOD_TAYLOR_WORKSPACE_H

#include "bound/bounder.h"
#include "bound/taylor/estimate.h"
#include "bound/taylor/refine.h"
#include "reduce/box.h"

/* One side of a nonlinear constraint: the expansion's sum is at most `limit`. */
typedef struct {
    expansion terms;
    double limit;
    int row;       /* in the QP, or -1 */
    double *blame; /* of that row's error, in the row's units */
} curved_side;

typedef struct {
    const model *m;
    arena memory;
    expansion objective;
    int side_count;
    curved_side *sides;
    quadratic_estimate estimate;
    small_qp qp;
    shift_refiner refiner;
    bool *two_valued;
    double *centre, *radius, *shift, *slope, *point;
    double shift_floor; /* the part of each shift that only steadies the QP */
    int64_t work, visits;
} taylor_workspace;

/* A node's memo has one bit for each linear row, set once the row holds throughout the box. */
static inline size_t taylor_memo_bytes(const model *m) {
    return (size_t)m->row_count / 8 + 1;
}

void narrow_by_live_rows(const model *m, box *b, const unsigned char *settled);
/* Gives the QP the rows that cut the box, and a plane for each nonlinear constraint that does.
 * Overwrites the estimate. False if some constraint cannot be met in the box. */
bool load_constraints(taylor_workspace *w, unsigned char *settled);

/* The QP is solved, and its proven bound is `room` below the cutoff. */
void taylor_narrow(const taylor_workspace *w, box *b, double room);
void taylor_choose_split(const taylor_workspace *w, node_visit *visit);

#endif
