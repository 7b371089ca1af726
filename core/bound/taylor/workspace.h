/* The state of one thread's Taylor bound, and the steps that fill it. */
#ifndef RATIOD_TAYLOR_WORKSPACE_H
#define RATIOD_TAYLOR_WORKSPACE_H

#include "bound/bounder.h"
#include "bound/taylor/convexify.h"
#include "bound/taylor/sums.h"
#include "presolve/domain/propagate.h"

/* One side of a nonlinear constraint: the sum is at most `limit`. */
typedef struct {
    signed_sum sum;
    double limit;
    bool live; /* it may cut the box in hand */
} curved_side;

typedef struct {
    uint32_t visits;
    uint8_t propagation, lagrangian; /* roughly how often each has lately been in vain */
    int8_t majorants_lead;           /* in their latest trials against the plain estimate */
} taylor_pseudocosts;

typedef struct {
    const model *m;
    arena memory;
    interrupt stop;
    const recording *sums;
    forward_pass enclosures;
    backward_pass estimates;
    box whole; /* the box in hand, with the definitions' ranges */
    propagator runner;
    signed_sum objective;
    int side_count;
    curved_side *sides;
    quadratic_estimate estimate;
    quadratic_estimate plane; /* has no Hessian */
    small_qp qp;
    int first_plane, most_rows; /* of the QP, whose planes follow the linear rows */
    double *plane_blame;        /* by plane, then variable: of its error, in its row's units */
    struct plane_origin {
        curved_side *side; /* null for the objective */
        double unit;       /* its row is the side over this */
    } * origins;           /* by plane */
    double *pole_blame;    /* by variable: for the sums that have no estimate */
    shift_refiner refiner;
    bool *two_valued;
    double *centre, *radius, *shift, *slope, *point;
    double shift_floor; /* the part of each shift that only steadies the QP */
    taylor_pseudocosts pseudocosts;
    bool majorised;       /* the objective has been given what majorants it can use */
    int64_t work, opened; /* the second counts visits that left their node open */
} taylor_workspace;

/* A node's memo has one bit for each linear row, set once the row holds throughout the box. */
static inline size_t taylor_memo_bytes(const model *m) {
    return (size_t)m->row_count / 8 + 1;
}

/* A step that is often in vain is tried at fewer visits. */
static inline bool is_worth_a_try(const taylor_workspace *space, uint8_t failures) {
    return space->pseudocosts.visits % (1U + failures / 4U) == 0;
}

static inline void note_outcome(uint8_t *failures, bool paid) {
    enum { MOST_FAILURES = 64 };
    *failures = (uint8_t)(paid ? *failures / 2 : *failures + (*failures < MOST_FAILURES));
}

void centre_box(taylor_workspace *space, const box *b);
/* The share that it has of the volume of the box last centred. */
double volume_left(const taylor_workspace *space, const box *b);
/* May narrow the box first. False if nothing below the cutoff is left of it. */
bool enclose_tape(taylor_workspace *space, node_visit *visit, box *b);

void narrow_by_live_rows(const model *m, box *b, const unsigned char *settled);
/* Gives the QP the rows that cut the box, and a plane for each nonlinear constraint that does.
 * Overwrites the estimate. False if some constraint cannot be met in the box. */
bool load_constraints(taylor_workspace *space, unsigned char *settled);

/* Adds planes that cut off the QP's point, from the constraints on the tape and from an objective
 * below the cutoff. False if there is none. */
bool add_planes(taylor_workspace *space, node_visit *visit);

/* Estimates the objective plus the constraints on the tape, times the QP's multipliers, whose
 * curvatures the planes leave out. False if there is no such multiplier. */
bool estimate_lagrangian(taylor_workspace *space);

/* The QP is solved, and its proven bound is `room` below the cutoff. */
void taylor_narrow(const taylor_workspace *space, box *b, double room);
void taylor_choose_split(const taylor_workspace *space, node_visit *visit);
/* Bounds, narrows and splits one box. */
node_verdict taylor_visit(taylor_workspace *space, node_visit *visit);

#endif
