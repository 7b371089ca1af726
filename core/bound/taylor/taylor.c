/* The bound for few variables, behind the search's interface. */
#include "bound/taylor/workspace.h"

#include <stdlib.h>

enum { DIVE = 32, SPARE_PLANES = 16 };

typedef struct {
    bounder base;
    recording sums;
} taylor_bounder;

static void free_workspace(void *workspace) {
    taylor_workspace *space = workspace;
    arena_free(&space->memory);
    free(space);
}

static void add_side(taylor_workspace *space, int constraint, double sign, double limit) {
    if (!isfinite(limit) || space->memory.failed)
        return;
    curved_side *side = &space->sides[space->side_count++];
    side->limit = sign * limit;
    signed_sum_init(&side->sum, space->sums, constraint, sign, &space->memory);
}

static void prepare_tape(taylor_workspace *space) {
    const model *m = space->m;
    forward_init(&space->enclosures, &space->sums->steps, &space->memory);
    backward_init(&space->estimates, &space->enclosures, &space->memory);
    space->whole = box_of_model(m, &space->memory);
    propagator_init(&space->runner, network_of_model(m), &space->memory, space->stop);
}

static void *create_workspace(const bounder *self, interrupt stop) {
    taylor_workspace *space = calloc(1, sizeof *space);
    if (!space)
        return NULL;
    space->stop = stop;
    space->sums = &((const taylor_bounder *)self)->sums;
    const model *m = space->m = space->sums->m;
    int n = m->n;
    double **vectors[] = {&space->centre,         &space->radius,         &space->shift,
                          &space->slope,          &space->point,          &space->estimate.gradient,
                          &space->estimate.blame, &space->plane.gradient, &space->plane.blame,
                          &space->pole_blame};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(&space->memory, double, n);
    space->estimate.hessian = ARENA_NEW(&space->memory, double, n *n);
    space->sides = ARENA_NEW(&space->memory, curved_side, 2 * m->constraint_count);
    signed_sum_init(&space->objective, space->sums, m->constraint_count, 1, &space->memory);
    for (int i = 0; i < m->constraint_count; i++) {
        add_side(space, i, 1, m->constraints[i].upper);
        add_side(space, i, -1, m->constraints[i].lower);
    }
    int planes = space->side_count;
    if (space->sums->taped) {
        prepare_tape(space);
        planes += 2 * space->side_count + SPARE_PLANES;
    }
    space->most_rows = 2 * m->row_count + planes;
    space->plane_blame = ARENA_NEW(&space->memory, double, ((size_t)space->most_rows * (size_t)n));
    space->origins = ARENA_NEW(&space->memory, struct plane_origin, space->most_rows);
    space->two_valued = ARENA_NEW(&space->memory, bool, n);
    if (!refiner_init(&space->refiner, n, &space->memory) ||
        !small_qp_init(&space->qp, n, space->most_rows, &space->memory)) {
        free_workspace(space);
        return NULL;
    }
    space->qp.gradient = space->estimate.gradient;
    space->qp.hessian = space->estimate.hessian;
    return space;
}

static node_verdict visit_box(void *workspace, node_visit *visit) {
    return taylor_visit(workspace, visit);
}

static int64_t work_done(const void *workspace) {
    return ((const taylor_workspace *)workspace)->work;
}

static void *pseudocosts_of(void *workspace) {
    return &((taylor_workspace *)workspace)->pseudocosts;
}

static void free_bounder(bounder *self) {
    recording_free(&((taylor_bounder *)self)->sums);
    free(self);
}

bounder *taylor_bounder_create(const model *m, interrupt stop) {
    taylor_bounder *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (taylor_bounder){.base = {.width = m->n,
                                      .lower = m->lower,
                                      .upper = m->upper,
                                      .memo_bytes = taylor_memo_bytes(m),
                                      .dive = DIVE,
                                      .create_workspace = create_workspace,
                                      .free_workspace = free_workspace,
                                      .visit = visit_box,
                                      .work = work_done,
                                      .pseudocosts = pseudocosts_of,
                                      .pseudocost_bytes = sizeof(taylor_pseudocosts),
                                      .free = free_bounder}};
    if (recording_init(&self->sums, m, stop))
        return &self->base;
    free_bounder(&self->base);
    return NULL;
}
