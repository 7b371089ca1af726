/* The bound for dense quadratics and their ratios. visit.c has the method. */
#include "bound/semidefinite/memo.h"
#include "bound/semidefinite/visit.h"
#include "model/range.h"
#include "presolve/domain/propagate.h"
#include "support/vector.h"

#include <stdlib.h>

enum { MOST_ORDER = 160, MOST_ROWS = 250, MOST_EQUATIONS = 64, WORK_A_PRODUCT = 2 };

_Static_assert((int)MOST_ORDER <= (int)LARGEST_TRIANGLE_ENTRY, "entries are bytes");

typedef struct {
    bounder base;
    lifting l;
    sample_store *store;
} semidefinite_bounder;

static int64_t work_done(const void *workspace) {
    const semidefinite_workspace *w = workspace;
    return w->work + WORK_A_PRODUCT * (w->source.solver.work + w->source.proof.work) +
           outcome_lp_work(&w->master) + lp_work(w->reached.program);
}

static void free_workspace(void *workspace) {
    semidefinite_workspace *w = workspace;
    lp_free(w->master.program);
    hull_free(&w->reached);
    arena_free(&w->memory);
    free(w);
}

static void *create_workspace(const bounder *method, interrupt stop) {
    const semidefinite_bounder *self = (const semidefinite_bounder *)method;
    const model *m = self->l.m;
    semidefinite_workspace *w = calloc(1, sizeof *w);
    if (!w)
        return NULL;
    arena *memory = &w->memory;
    w->m = m;
    w->stop = stop;
    outcome_lp_init(&w->master, m, stop);
    w->integer = ARENA_NEW(memory, bool, method->width);
    w->x = ARENA_NEW(memory, double, m->n);
    w->spreads = ARENA_NEW(memory, spread, m->n);
    w->mixture = ARENA_NEW(memory, spread, m->n);
    w->samples = ARENA_NEW(memory, sample, MOST_SAMPLES);
    w->members = ARENA_NEW(memory, int, MOST_SAMPLES);
    w->shares = ARENA_NEW(memory, double, MOST_SAMPLES);
    if (sampler_init(&w->source, &self->l, self->store, stop, memory) &&
        propagator_init(&w->rows, network_of_rows(m), memory, stop) &&
        hull_init(&w->reached, self->l.output_count, MOST_SAMPLES, stop)) {
        memcpy(w->integer, m->integer, (size_t)m->n * sizeof(bool));
        return w;
    }
    free_workspace(w);
    return NULL;
}

static void lift(const bounder *method, double *point) {
    const model *m = ((const semidefinite_bounder *)method)->l.m;
    for (int i = 0; i < m->objective.count; i++) {
        const ratio *r = &m->objective.ratios[i];
        double d = point[denominator_coordinate(m, i)] = quadratic_at(&r->denominator, point);
        point[ratio_coordinate(m, i)] = quadratic_at(&r->numerator, point) / d;
    }
}

static void free_bounder(bounder *method) {
    semidefinite_bounder *self = (semidefinite_bounder *)method;
    if (self->store)
        sample_store_free(self->store);
    arena_free(&self->l.memory);
    free(self);
}

static bool set_root(semidefinite_bounder *self) {
    const model *m = self->l.m;
    double *lower = ARENA_NEW(&self->l.memory, double, 2 * self->base.width);
    if (!lower)
        return false;
    double *upper = lower + self->base.width;
    dense_copy(m->n, m->lower, lower);
    dense_copy(m->n, m->upper, upper);
    for (int j = m->n; j < self->base.width; j++) {
        const ratio *r = &m->objective.ratios[(j - m->n) / 2];
        interval range = ((j - m->n) % 2 ? ratio_range : denominator_range)(r, m->lower, m->upper);
        lower[j] = range.lower;
        upper[j] = range.upper;
        if (interval_is_empty(range) || !(interval_size(range) < 1e30))
            return false;
    }
    self->base.lower = lower;
    self->base.upper = upper;
    return true;
}

bool semidefinite_bounder_suits(const model *m) {
    int order = lifting_order(m);
    return order > 1 && order <= MOST_ORDER && m->row_count <= MOST_ROWS &&
           m->constraint_count <= MOST_EQUATIONS &&
           1 + 2 * m->objective.count <= MOST_HULL_DIMENSIONS;
}

bounder *semidefinite_bounder_create(const model *m, interrupt stop) {
    semidefinite_bounder *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->base = (bounder){.width = m->n + 2 * m->objective.count,
                           .dive = 1,
                           .create_workspace = create_workspace,
                           .free_workspace = free_workspace,
                           .visit = semidefinite_visit,
                           .work = work_done,
                           .lift = lift,
                           .free = free_bounder};
    moment_program shape;
    if (lifting_build(&self->l, m, stop) && set_root(self) &&
        moment_program_init(&shape, &self->l, &self->l.memory) &&
        (self->store = ARENA_NEW(&self->l.memory, sample_store, 1)) &&
        sample_store_init(self->store, m->n, moment_memo_bytes(&shape)))
        return &self->base;
    free_bounder(&self->base);
    return NULL;
}
