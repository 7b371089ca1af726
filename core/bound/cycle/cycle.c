/* The bound for a quadratic whose variables are mostly at the ends of their ranges.
 *
 * Scale the box to [-1, 1], and give each product a number y of its own. Around any cycle of
 * products, with an odd number of them negated, the sum is at most the cycle's length less 2: it is
 * so at the cube's corners, where the product of the terms is -1, and the sum is linear in each
 * variable. A convex square stays as it is, and a concave one is replaced by its chord. */
#include "bound/bounder.h"
#include "bound/cycle/ascent.h"
#include "bound/cycle/ends.h"
#include "bound/cycle/pool.h"
#include "presolve/domain/propagate.h"
#include "support/random.h"

#include <stdlib.h>
#include <string.h>

enum { DIVE = 32, MOST_ROUNDS = 400, ROW_PASSES = 4, SHAKES_A_VARIABLE = 10, MOST_SHAKES = 5000 };
enum { QUICK_PASSES = 6, ALL_PASSES = 10000 };
enum { STEPS_A_ROUND = 10, PATIENCE = 3 };

/* Rounds go on while they close this share of the gap. */
static const double worthy_share = 0.03, least_break = 0.01;

typedef struct {
    bounder base;
    product_graph g;
} cycle_bounder;

typedef struct {
    const product_graph *g;
    interrupt stop;
    arena memory;
    ascent relaxed;
    cycle_finder cycles;
    descent walker;
    double *point, *blame;
    uint64_t seed;
    int64_t work;
    node_visit *visit;
    box b;
    propagator rows;
} cycle_workspace;

static void round_to_point(cycle_workspace *w) {
    const ascent *a = &w->relaxed;
    for (int j = 0; j < w->g->n; j++)
        if (w->g->vertices[j].two_valued)
            w->point[j] = a->y[j] > 0 ? w->b.upper[j] : w->b.lower[j];
        else
            w->point[j] =
                clamp(a->centre[j] + a->radius[j] * a->y[j], w->b.lower[j], w->b.upper[j]);
}

/* Sends a few variables to their other ends and descends, keeping the best point in w->point. */
static void shake(cycle_workspace *w, int times) {
    const model *m = w->g->m;
    descent *d = &w->walker;
    double best = d->value;
    memcpy(w->point, d->x, (size_t)m->n * sizeof(double));
    for (int k = 0; k < times && (k % 64 != 0 || !interrupted(&w->stop)); k++) {
        for (uint64_t moves = 2 + random_bits(&w->seed) % 12; moves > 0; moves--) {
            int j = (int)(random_bits(&w->seed) % (uint64_t)m->n);
            descent_move(d, j, 2 * d->x[j] > m->lower[j] + m->upper[j] ? m->lower[j] : m->upper[j]);
        }
        descent_run(d, QUICK_PASSES);
        for (int j = 0; j < m->n; j++)
            if (d->value <= best)
                w->point[j] = d->x[j];
            else if (d->x[j] != w->point[j])
                descent_move(d, j, w->point[j]);
        best = lesser(best, d->value);
    }
}

static void seek_point(cycle_workspace *w, int shakes) {
    descent *d = &w->walker;
    round_to_point(w);
    if (w->g->m->row_count > 0) {
        w->visit->offer(w->visit, w->point);
        return;
    }
    descent_start(d, w->point);
    descent_run(d, QUICK_PASSES);
    shake(w, shakes < MOST_SHAKES ? shakes : MOST_SHAKES);
    descent_run(d, d->value < w->visit->cutoff ? ALL_PASSES / 10 : QUICK_PASSES);
    if (d->value < w->visit->cutoff)
        w->visit->submit(w->visit, d->x);
}

/* False if nothing is left. */
static bool enter_box(cycle_workspace *w) {
    propagate_model(&w->rows, &w->b, HUGE_VAL, ROW_PASSES);
    w->work += narrow_to_stationary(w->g, &w->b);
    if (!w->b.empty)
        ascent_enter(&w->relaxed, w->b.lower, w->b.upper);
    return !w->b.empty;
}

static bool fix_by_costs(cycle_workspace *w, double bound) {
    const ascent *a = &w->relaxed;
    bool fixed = false;
    for (int j = 0; j < w->g->n; j++) {
        if (!w->g->vertices[j].two_valued || a->radius[j] == 0 ||
            bound + 2 * fabs(a->reduced[j]) < w->visit->cutoff)
            continue;
        w->b.lower[j] = w->b.upper[j] = a->reduced[j] > 0 ? w->b.lower[j] : w->b.upper[j];
        fixed = true;
    }
    return fixed;
}

static node_verdict raise_bound(cycle_workspace *w) {
    node_visit *visit = w->visit;
    ascent *a = &w->relaxed;
    double best = -HUGE_VAL;
    for (int round = 0, idle = 0; round < MOST_ROUNDS && !interrupted(&w->stop); round++) {
        ascent_load_rows(a);
        ascent_run(a, STEPS_A_ROUND);
        double bound = ascent_bound(a);
        visit->bound = greater(bound, visit->bound);
        if (round % 8 == 0 && visit->bound < visit->cutoff)
            seek_point(w, visit->depth == 0 ? SHAKES_A_VARIABLE * w->g->n : 0);
        if (visit->bound >= visit->cutoff)
            return NODE_BY_LP;
        double gap = visit->cutoff < HUGE_VAL ? visit->cutoff - bound : 0.01 * w->g->size;
        idle = bound - best > worthy_share * gap ? 0 : idle + 1;
        best = greater(best, bound);
        if (fix_by_costs(w, bound) && !enter_box(w))
            return NODE_EMPTY;
        if (idle >= PATIENCE)
            break;
        pool_purge(&a->pool);
        separate(&w->cycles, a->y, a->radius, least_break, &a->pool, &w->stop);
    }
    return NODE_OPEN;
}

/* Each variable answers for its products' errors, and a little for their sizes. Halving a range
 * removes only half of that. */
static bool choose_split(cycle_workspace *w) {
    const product_graph *g = w->g;
    const ascent *a = &w->relaxed;
    for (int j = 0; j < g->n; j++) {
        const product_vertex *v = &g->vertices[j];
        double sag = greater(-v->square, 0) * a->radius[j] * a->radius[j];
        double inside = 1 - a->y[j] * a->y[j];
        w->blame[j] = 1e-6 * fabs(a->cost[j]) + (v->two_valued ? 0 : sag * inside);
        if (v->in_rows && g->m->integer[j])
            w->blame[j] += inside / a->stride;
    }
    for (int e = g->n; e < g->edge_count; e++) {
        int i = g->edges[e].first, j = g->edges[e].second;
        double error = fabs(a->cost[e]) * (fabs(a->y[e] - a->y[i] * a->y[j]) + 1e-3);
        w->blame[i] += error;
        w->blame[j] += error;
    }
    double most = -1;
    for (int j = 0; j < g->n; j++) {
        bool two_valued = g->vertices[j].two_valued;
        double blame = two_valued ? w->blame[j] : w->blame[j] / 2;
        if (blame > most &&
            a->radius[j] > (two_valued ? 0 : 1e-9 * (g->m->upper[j] - g->m->lower[j]))) {
            most = blame;
            w->visit->split = j;
            w->visit->split_at = a->centre[j];
            w->visit->upper_first = a->y[j] > 0;
        }
    }
    return most >= 0;
}

static node_verdict visit_box(void *workspace, node_visit *visit) {
    cycle_workspace *w = workspace;
    w->visit = visit;
    w->b = (box){.lower = visit->lower, .upper = visit->upper, .integer = w->g->m->integer};
    visit->used_cutoff = true;
    node_verdict verdict = enter_box(w) ? raise_bound(w) : NODE_EMPTY;
    if (verdict != NODE_OPEN)
        return verdict;
    seek_point(w, 0);
    return choose_split(w) ? NODE_OPEN : NODE_AT_PRECISION;
}

static int64_t work_done(const void *workspace) {
    const cycle_workspace *w = workspace;
    return w->work + w->relaxed.work + w->cycles.work + w->walker.work;
}

static void free_workspace(void *workspace) {
    arena_free(&((cycle_workspace *)workspace)->memory);
    free(workspace);
}

static void *create_workspace(const bounder *self, interrupt stop) {
    cycle_workspace *w = calloc(1, sizeof *w);
    if (!w)
        return NULL;
    const product_graph *g = w->g = &((const cycle_bounder *)self)->g;
    w->stop = stop;
    w->point = ARENA_NEW(&w->memory, double, g->n);
    w->blame = ARENA_NEW(&w->memory, double, g->n);
    if (ascent_init(&w->relaxed, g, &w->memory) && cycle_finder_init(&w->cycles, g, &w->memory) &&
        propagator_init(&w->rows, network_of_rows(g->m), &w->memory, stop) &&
        descent_init(&w->walker, g, &w->memory))
        return w;
    free_workspace(w);
    return NULL;
}

static bool settle(const bounder *self, double *point) {
    const product_graph *g = &((const cycle_bounder *)self)->g;
    arena memory = {0};
    descent d;
    bool settled = descent_init(&d, g, &memory);
    if (settled) {
        descent_start(&d, point);
        descent_run(&d, ALL_PASSES);
        memcpy(point, d.x, (size_t)g->n * sizeof *point);
    }
    arena_free(&memory);
    return settled;
}

static void free_bounder(bounder *self) {
    arena_free(&((cycle_bounder *)self)->g.memory);
    free(self);
}

bool cycle_bounder_suits(const model *m) {
    return product_graph_suits(m);
}

bounder *cycle_bounder_create(const model *m) {
    cycle_bounder *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    self->base = (bounder){.width = m->n,
                           .lower = m->lower,
                           .upper = m->upper,
                           .dive = DIVE,
                           .create_workspace = create_workspace,
                           .free_workspace = free_workspace,
                           .visit = visit_box,
                           .work = work_done,
                           .settle = settle,
                           .free = free_bounder};
    if (product_graph_build(&self->g, m))
        return &self->base;
    free_bounder(&self->base);
    return NULL;
}
