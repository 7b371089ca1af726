/* The bound for few variables, behind the search's interface. */
#include "bound/taylor/visit.h"

#include <stdlib.h>

enum { DIVE = 32 };

typedef struct {
    bounder base;
    const model *m;
} taylor_bounder;

static void free_workspace(void *workspace) {
    taylor_workspace *w = workspace;
    arena_free(&w->memory);
    free(w);
}

static void add_side(taylor_workspace *w, const ratio_sum *sum, double sign, double limit) {
    if (!isfinite(limit) || w->memory.failed)
        return;
    curved_side *side = &w->sides[w->side_count++];
    side->limit = sign * limit;
    side->blame = ARENA_NEW(&w->memory, double, w->m->n);
    expansion_init(&side->terms, sum, sign, w->m->n, &w->memory);
}

static void *create_workspace(const bounder *self, interrupt stop) {
    (void)stop; /* a visit takes microseconds */
    taylor_workspace *w = calloc(1, sizeof *w);
    if (!w)
        return NULL;
    const model *m = w->m = ((const taylor_bounder *)self)->m;
    int n = m->n;
    double **vectors[] = {&w->centre,        &w->radius, &w->shift,
                          &w->slope,         &w->point,  &w->estimate.gradient,
                          &w->estimate.blame};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(&w->memory, double, n);
    w->estimate.hessian = ARENA_NEW(&w->memory, double, n *n);
    w->sides = ARENA_NEW(&w->memory, curved_side, 2 * m->constraint_count);
    expansion_init(&w->objective, &m->objective, 1, n, &w->memory);
    for (int i = 0; i < m->constraint_count; i++) {
        add_side(w, &m->constraints[i], 1, m->constraints[i].upper);
        add_side(w, &m->constraints[i], -1, m->constraints[i].lower);
    }
    w->two_valued = ARENA_NEW(&w->memory, bool, n);
    if (!refiner_init(&w->refiner, n, &w->memory) ||
        !small_qp_init(&w->qp, n, 2 * m->row_count + w->side_count, &w->memory)) {
        free_workspace(w);
        return NULL;
    }
    w->qp.gradient = w->estimate.gradient;
    w->qp.hessian = w->estimate.hessian;
    return w;
}

static node_verdict visit_box(void *workspace, node_visit *visit) {
    return taylor_visit(workspace, visit);
}

static int64_t work_done(const void *workspace) {
    return ((const taylor_workspace *)workspace)->work;
}

static void free_bounder(bounder *self) {
    free(self);
}

bounder *taylor_bounder_create(const model *m) {
    taylor_bounder *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (taylor_bounder){{.width = m->n,
                              .lower = m->lower,
                              .upper = m->upper,
                              .memo_bytes = taylor_memo_bytes(m),
                              .dive = DIVE,
                              .create_workspace = create_workspace,
                              .free_workspace = free_workspace,
                              .visit = visit_box,
                              .work = work_done,
                              .free = free_bounder},
                             m};
    return &self->base;
}
