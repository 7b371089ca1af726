/* Zhang and Gao's bound and branching rule (2019). docs/paper.md has
 * the method and where this departs from the printed text. */
#include "bound/bounder.h"
#include "bound/paper/relaxation.h"
#include "model/range.h"
#include "presolve/domain/box.h"

#include <stdlib.h>

/* A split at the LP's point must have (x - l)(u - x) above this share of the longest edge squared,
 * or slivers could keep a box from ever shrinking. */
static const double LEAST_SPLIT = 0.04;
/* An edge this short, in the model's units, has nothing left to tell. */
static const double SHORTEST_EDGE = 1e-14;

typedef struct {
    bounder base;
    arena memory;
    paper_objective objective;
} paper_bounder;

/* The paper's RPF. Lengths are in the stated units. */
static void choose_split(const model *m, const double *x, node_visit *visit) {
    double longest = 0, widest_product = 0;
    int inner = -1;
    visit->split = -1;
    for (int j = 0; j < m->n; j++) {
        double lower = visit->lower[j], upper = visit->upper[j], scale = m->scale[j];
        if (upper - lower <= SHORTEST_EDGE * greater(1, fabs(lower)))
            continue;
        if ((upper - lower) * scale > longest) {
            longest = (upper - lower) * scale;
            visit->split = j;
            visit->split_at = (lower + upper) / 2;
        }
        double sides = x ? (x[j] - lower) * scale * (upper - x[j]) * scale : 0;
        if (sides > widest_product) {
            widest_product = sides;
            inner = j;
        }
    }
    if (x && inner >= 0 && widest_product >= LEAST_SPLIT * longest * longest) {
        visit->split = inner;
        visit->split_at = x[inner];
    }
}

static node_verdict visit_node(void *workspace, node_visit *visit) {
    paper_relaxation *r = workspace;
    const model *m = r->objective->m;
    box b = {.lower = visit->lower, .upper = visit->upper, .integer = m->integer};
    for (int i = 0; i < m->row_count && !b.empty; i++) /* RSA, as corrected */
        box_narrow_by_row(&b, &m->rows[i].f, m->rows[i].lower, m->rows[i].upper);
    r->lower = visit->lower;
    r->upper = visit->upper;
    r->visit = visit;
    r->empty = b.empty;
    if (visit->depth == 0)
        paper_fit_box(r);
    envelope_least least = paper_relax(r);
    if (r->empty)
        return NODE_EMPTY;
    visit->bound = greater(least.bound, visit->bound);
    if (visit->bound >= visit->cutoff)
        return NODE_BY_LP;
    choose_split(m, least.x, visit);
    return visit->split >= 0 ? NODE_OPEN : NODE_AT_PRECISION;
}

static void *create_workspace(const bounder *self, interrupt stop) {
    return paper_relaxation_create(&((const paper_bounder *)self)->objective, stop);
}

static void free_workspace(void *workspace) {
    paper_relaxation_free(workspace);
}

static int64_t work_done(const void *workspace) {
    return paper_relaxation_work(workspace);
}

static void free_bounder(bounder *self) {
    arena_free(&((paper_bounder *)self)->memory);
    free(self);
}

/* Each shift starts as the one that intervals prove. */
static bool decompose_objective(paper_bounder *self, const model *m, const interrupt *stop) {
    paper_objective *objective = &self->objective;
    int count = m->objective.count;
    *objective =
        (paper_objective){m, count + 1, 0, ARENA_NEW(&self->memory, paper_ratio, count + 1)};
    if (self->memory.failed)
        return false;
    for (int i = 0; i <= count; i++) {
        const ratio *stated = i < count ? &m->objective.ratios[i] : NULL;
        const quadratic *numerator = stated ? &stated->numerator : &m->objective.polynomial;
        paper_ratio *term = &objective->ratios[i];
        if (!paper_decompose(m, numerator, &self->memory, stop, &term->numerator) ||
            (stated &&
             !paper_decompose(m, &stated->denominator, &self->memory, stop, &term->denominator)))
            return false;
        term->first_product = objective->products;
        objective->products += term->numerator.count + term->denominator.count;
        if (stated) {
            double least = quadratic_range(numerator, m->lower, m->upper).lower;
            term->floor = stated->floor;
            term->shift = least >= 0 ? 0 : nudge_up(-least / stated->floor);
        }
    }
    return true;
}

static bool reduce_shifts(paper_objective *objective, interrupt stop) {
    paper_relaxation *r = paper_relaxation_create(objective, stop);
    if (!r)
        return false;
    r->lower = objective->m->lower;
    r->upper = objective->m->upper;
    for (int i = 0; i < objective->count; i++)
        if (objective->ratios[i].shift > 0)
            objective->ratios[i].shift = paper_find_shift(r, &objective->ratios[i]);
    paper_relaxation_free(r);
    return true;
}

bounder *paper_bounder_create(const model *m, interrupt stop) {
    paper_bounder *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->base = (bounder){.width = m->n,
                           .lower = m->lower,
                           .upper = m->upper,
                           .dive = 1,
                           .create_workspace = create_workspace,
                           .free_workspace = free_workspace,
                           .visit = visit_node,
                           .work = work_done,
                           .free = free_bounder};
    if (decompose_objective(self, m, &stop) && reduce_shifts(&self->objective, stop))
        return &self->base;
    free_bounder(&self->base);
    return NULL;
}
