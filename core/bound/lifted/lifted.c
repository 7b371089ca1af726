/* The bound for many variables, integers and nonlinear constraints, behind the search's interface.
 */
#include "bound/lifted/formulate.h"
#include "bound/lifted/tangents.h"
#include "bound/lifted/workspace.h"

#include <stdlib.h>
#include <string.h>

enum { DIVE = 16 };

typedef struct {
    bounder base;
    formulation f;
    double *incumbent; /* in every column; or null */
    _Atomic int64_t *visits;
    cut_pool *pool;
} lifted_bounder;

static void lift(const bounder *self, double *point) {
    const formulation *f = &((const lifted_bounder *)self)->f;
    for (int j = f->m->n; j < f->width; j++)
        point[j] = column_value(f, j, point);
}

static void free_workspace(void *workspace) {
    lifted_workspace *w = workspace;
    relaxation_free(&w->relaxed);
    arena_free(&w->memory);
    free(w);
}

/* Tangents at the incumbent, and cuts that give each remainder a sensible range. */
static void add_first_cuts(lifted_workspace *w, const double *incumbent) {
    const formulation *f = w->f;
    box root = {.lower = f->lower, .upper = f->upper};
    const double *point = incumbent ? incumbent : f->lower;
    if (f->remainder_count > 0) {
        relaxation_load_bounds(&w->relaxed, &root);
        cutter_learn_rows(&w->cutter, &w->relaxed);
        cutter_aim(&w->cutter, f, &root, point);
    }
    for (int j = f->m->n; j < f->width && !lifted_stops_at(w, j); j++) {
        add_first_tangents(&w->relaxed, j, point);
        for (int side = -1;
             side <= 1 && f->columns[j].kind == COLUMN_REMAINDER && !interrupted(&w->stop);
             side += 2)
            cutter_cut(&w->cutter, &w->relaxed, (cut_order){j, side, 0, false}, point, NULL);
    }
}

static void *create_workspace(const bounder *base, interrupt stop) {
    const lifted_bounder *self = (const lifted_bounder *)base;
    const formulation *f = &self->f;
    lifted_workspace *w = calloc(1, sizeof *w);
    if (!w)
        return NULL;
    w->f = f;
    w->stop = stop;
    w->visits = self->visits;
    w->pool = self->pool;
    w->trial.integer = f->integer;
    double **vectors[] = {&w->point,   &w->pressure,    &w->worth,      &w->slope,
                          &w->miss,    &w->blame,       &w->vertex,     &w->truth,
                          &w->penalty, &w->trial.lower, &w->trial.upper};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(&w->memory, double, f->width);
    w->at_end = ARENA_NEW(&w->memory, bool, 2 * f->width);
    w->ends = ARENA_NEW(&w->memory, int, 2 * f->width);
    w->pseudocosts = arena_allocate(&w->memory, 1, base->pseudocost_bytes);
    w->candidates = ARENA_NEW(&w->memory, split_candidate, f->m->integer_count);
    if (!propagator_init(&w->runner, network_of_formulation(f, &w->memory), &w->memory, stop) ||
        !cutter_init(&w->cutter, f, &w->memory) ||
        !relaxation_init(&w->relaxed, f, &w->memory, stop)) {
        free_workspace(w);
        return NULL;
    }
    propagator_restart(&w->runner, &(box){.lower = f->lower, .upper = f->upper});
    add_first_cuts(w, self->incumbent);
    return w;
}

static node_verdict visit_box(void *workspace, node_visit *visit) {
    return lifted_visit(workspace, visit);
}

static void *pseudocosts_of(void *workspace) {
    return ((lifted_workspace *)workspace)->pseudocosts;
}

static int64_t work_done(const void *workspace) {
    return lifted_work(workspace);
}

/* Another process's serial numbers say nothing of the cuts held here. */
static void detach(void *memo) {
    ((lifted_memo *)memo)->serial = -1;
}

static void free_bounder(bounder *base) {
    lifted_bounder *self = (lifted_bounder *)base;
    if (self->pool)
        arena_free(&self->pool->memory);
    formulation_free(&self->f);
    free(self);
}

bounder *lifted_bounder_create(const model *m, const double *incumbent, bool convex_whole,
                               interrupt stop) {
    lifted_bounder *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    formulation *f = &self->f;
    size_t basis_bytes = 0;
    if (formulate(f, m, incumbent, convex_whole, stop) && relaxation_basis_bytes(f, &basis_bytes)) {
        self->visits = ARENA_NEW(&f->memory, _Atomic int64_t, 1);
        cut_pool empty = {.cuts = ARENA_NEW(&f->memory, affine, relaxation_cut_room(f))};
        self->pool = ARENA_COPY(&f->memory, cut_pool, &empty, 1);
    }
    if (!self->pool || f->memory.failed) {
        free_bounder(&self->base);
        return NULL;
    }
    self->base = (bounder){.width = f->width,
                           .lower = f->lower,
                           .upper = f->upper,
                           .memo_bytes = sizeof(lifted_memo) + basis_bytes,
                           .dive = DIVE,
                           .create_workspace = create_workspace,
                           .free_workspace = free_workspace,
                           .visit = visit_box,
                           .work = work_done,
                           .lift = lift,
                           .detach = detach,
                           .pseudocosts = pseudocosts_of,
                           .pseudocost_bytes = sizeof(lifted_pseudocosts) +
                                               2 * (size_t)f->width * sizeof(split_history),
                           .free = free_bounder};
    self->incumbent = incumbent ? ARENA_NEW(&f->memory, double, f->width) : NULL;
    if (self->incumbent) {
        memcpy(self->incumbent, incumbent, (size_t)m->n * sizeof *incumbent);
        lift(&self->base, self->incumbent);
    }
    return &self->base;
}
