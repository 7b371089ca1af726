/* The bound for many variables, integers and nonlinear constraints. A visit propagates the box,
 * bounds it by the LP, tightens it for as long as that pays, cuts it if it is the root of an
 * integer problem, and chooses a split. */
#include "bound/lifted/cuts.h"
#include "bound/lifted/formulate.h"
#include "bound/lifted/idle.h"
#include "bound/lifted/tangents.h"
#include "bound/lifted/workspace.h"

#include <stdlib.h>
#include <string.h>

enum { DIVE = 16, MOST_ROUNDS = 40, LONGEST_REST = 31 };

/* Shares of the gap: left by a round that earns another, and closed by one that counts as paying.
 */
static const double repeat_below = 0.87, hurried_repeat_below = 0.4;
static const double gain_for_each_bound = 0.02, always_worthy_gain = 0.4;

/* ---- A visit ---- */

int64_t lifted_work(const lifted_workspace *w) {
    return w->work + w->cutter.work + w->cutter.inside.work + lp_work(w->relaxed.program);
}

/* Cuts made on the way to this node still hold, and its parent's basis is the best start. */
void lifted_arrive(lifted_workspace *w, const lifted_memo *memo) {
    int depth = w->visit->depth;
    bool on_path = depth > 0 && depth <= PATH_LENGTH && w->path[depth - 1] == memo->serial;
    if (w->graph->remainder_count > 0)
        cutter_forget(&w->relaxed, on_path ? depth : 1);
    for (int d = on_path ? depth : 0; d < PATH_LENGTH && w->graph->remainder_count > 0; d++)
        w->path[d] = 0;
    w->cutter.of_costs.known = false;
    if (depth == 0 || memo->serial != w->serial) {
        w->cutter.of_node.known = false;
        w->cutter.renewed_at = HUGE_VAL;
    }
    load_cuts(w);
    if (depth > 0 && memo->serial != w->serial)
        lp_restore_basis(w->relaxed.program, memo + 1);
    if (depth == 0 || (memo->serial != w->serial && memo->split == 0))
        propagator_restart(&w->runner, &w->b);
    else if (memo->serial != w->serial)
        propagator_accept(&w->runner, &w->b, (memo->split - 1) / 2);
    w->serial = ++*w->visits;
    if (depth < PATH_LENGTH)
        w->path[depth] = w->serial;
}

static bool is_exact(const lifted_workspace *w) {
    for (int j = w->graph->m->n; j < w->graph->width; j++)
        if (!(fabs(w->miss[j]) <= 1e-9 * w->graph->columns[j].span) &&
            column_miss_matters(&w->graph->columns[j], w->miss[j]))
            return false;
    return true;
}

/* The LP's point, or else the box's centre. */
static void offer_point(lifted_workspace *w) {
    for (int j = 0; j < w->graph->m->n && !w->solved; j++)
        w->point[j] = (w->b.lower[j] + w->b.upper[j]) / 2;
    w->visit->is_exact = w->solved && w->graph->m->constraint_count > 0 && is_exact(w);
    w->visit->offer(w->visit, w->point);
    w->visit->is_exact = false;
}

static node_verdict propagate_and_bound(lifted_workspace *w) {
    lifted_propagate(w, &w->b);
    return w->b.empty ? NODE_EMPTY : lifted_bound(w);
}

/* After a first round that closed little for what it cost, more and more nodes go without. */
static void pace_tightening(lifted_workspace *w, double gap_left, double relative_cost) {
    if (1 - gap_left > lesser(gain_for_each_bound * relative_cost, always_worthy_gain))
        w->pseudocosts->rest /= 4;
    else if (w->pseudocosts->rest <
             LONGEST_REST + (w->graph->m->integer_count > 0 ? 4 * relative_cost : 0))
        w->pseudocosts->rest = 2 * w->pseudocosts->rest + 1;
    w->rest_left = w->pseudocosts->rest;
}

/* Tightening repeats while it closes a good part of the gap. The root's first round only finds the
 * ranges, which may not move the bound at all. */
static node_verdict close_gap(lifted_workspace *w, int64_t bounding_work) {
    node_visit *visit = w->visit;
    for (int round = 0; round < MOST_ROUNDS && !lifted_should_leave(w); round++) {
        double gap = lifted_gap(w);
        offer_point(w);
        if (visit->bound >= visit->cutoff)
            return NODE_BY_LP;
        if (!w->graph->needs_ranges && w->solved)
            break;
        if (round == 0 && w->rest_left > 0) {
            w->rest_left--;
            break;
        }
        bool first = visit->depth + round == 0;
        int64_t before = lifted_work(w);
        node_verdict verdict = lifted_tighten(w, first);
        if (verdict == NODE_OPEN)
            verdict = propagate_and_bound(w);
        double gap_left = verdict == NODE_OPEN ? lifted_gap(w) / gap : 0;
        if (round == 0 && !first)
            pace_tightening(w, gap_left, (double)(lifted_work(w) - before) / (double)bounding_work);
        if (verdict != NODE_OPEN)
            return verdict;
        if (!first &&
            !(gap_left < (*visit->idle_threads > 0 ? hurried_repeat_below : repeat_below)))
            break;
    }
    return NODE_OPEN;
}

static node_verdict visit_box(void *workspace, node_visit *visit) {
    lifted_workspace *w = workspace;
    lifted_memo *memo = visit->memo;
    w->visit = visit;
    w->b = (box){.lower = visit->lower, .upper = visit->upper, .integer = w->graph->integer};
    w->solved = false;
    visit->used_cutoff = true;
    int64_t before = lifted_work(w);
    lifted_arrive(w, memo);
    node_verdict verdict = propagate_and_bound(w);
    if (verdict == NODE_EMPTY)
        visit->bound = HUGE_VAL;
    lifted_learn_from_split(w, memo);
    if (verdict == NODE_OPEN)
        verdict = close_gap(w, lifted_work(w) - before);
    if (verdict == NODE_OPEN && visit->depth == 0 && w->relaxed.cut_room > 0)
        verdict = cut_root(w);
    while (verdict == NODE_OPEN) {
        memo->serial = w->serial;
        lp_save_basis(w->relaxed.program, memo + 1);
        split_outcome outcome = lifted_choose_split(w, memo);
        if (outcome == SPLIT_CHOSEN)
            break;
        verdict = outcome == SPLIT_NARROWED ? propagate_and_bound(w) : NODE_AT_PRECISION;
        if (verdict == NODE_OPEN || verdict == NODE_AT_PRECISION)
            offer_point(w);
    }
    return verdict;
}

/* ---- The search's interface ---- */

typedef struct {
    bounder base;
    graph graph;
    double *incumbent; /* in every column; or null */
    _Atomic int64_t *visits;
    cut_pool *pool;
} lifted_bounder;

static void lift(const bounder *self, double *point) {
    const graph *g = &((const lifted_bounder *)self)->graph;
    for (int j = g->m->n; j < g->width; j++)
        point[j] = column_value(g, j, point);
}

static void free_workspace(void *workspace) {
    lifted_workspace *w = workspace;
    relaxation_free(&w->relaxed);
    arena_free(&w->memory);
    free(w);
}

/* Tangents at the incumbent, and cuts that give each remainder a sensible range. */
static void add_first_cuts(lifted_workspace *w, const double *incumbent) {
    const graph *g = w->graph;
    box root = {.lower = g->lower, .upper = g->upper};
    const double *point = incumbent ? incumbent : g->lower;
    if (g->remainder_count > 0) {
        relaxation_load_bounds(&w->relaxed, &root);
        cutter_learn_rows(&w->cutter, &w->relaxed);
        cutter_aim(&w->cutter, g, &root, point);
    }
    for (int j = g->m->n; j < g->width && !lifted_stops_at(w, j); j++) {
        add_first_tangents(&w->relaxed, j, point);
        for (int side = -1;
             side <= 1 && g->columns[j].kind == COLUMN_REMAINDER && !interrupted(&w->stop);
             side += 2)
            cutter_cut(&w->cutter, &w->relaxed, (cut_order){j, side, 0, false}, point, NULL);
    }
}

static void *create_workspace(const bounder *base, interrupt stop) {
    const lifted_bounder *self = (const lifted_bounder *)base;
    const graph *g = &self->graph;
    lifted_workspace *w = calloc(1, sizeof *w);
    if (!w)
        return NULL;
    w->graph = g;
    w->stop = stop;
    w->visits = self->visits;
    w->pool = self->pool;
    w->trial.integer = g->integer;
    double **vectors[] = {&w->point,   &w->pressure,    &w->worth,      &w->slope,
                          &w->miss,    &w->blame,       &w->vertex,     &w->truth,
                          &w->penalty, &w->trial.lower, &w->trial.upper};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(&w->memory, double, g->width);
    w->at_end = ARENA_NEW(&w->memory, bool, 2 * g->width);
    w->ends = ARENA_NEW(&w->memory, int, 2 * g->width);
    w->pseudocosts = arena_allocate(&w->memory, 1, base->pseudocost_bytes);
    w->candidates = ARENA_NEW(&w->memory, split_candidate, g->m->integer_count);
    find_idle_integers(w);
    if (!propagator_init(&w->runner, network_of_graph(g, &w->memory), &w->memory, stop) ||
        !cutter_init(&w->cutter, g, &w->memory) ||
        !relaxation_init(&w->relaxed, g, &w->memory, stop)) {
        free_workspace(w);
        return NULL;
    }
    propagator_restart(&w->runner, &(box){.lower = g->lower, .upper = g->upper});
    add_first_cuts(w, self->incumbent);
    return w;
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
    graph_free(&self->graph);
    free(self);
}

bounder *lifted_bounder_create(const model *m, const double *incumbent, bool convex_whole,
                               interrupt stop) {
    lifted_bounder *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    graph *g = &self->graph;
    size_t basis_bytes = 0;
    if (formulate(g, m, incumbent, convex_whole, stop) && relaxation_basis_bytes(g, &basis_bytes)) {
        self->visits = ARENA_NEW(&g->memory, _Atomic int64_t, 1);
        cut_pool empty = {.cuts = ARENA_NEW(&g->memory, affine, relaxation_cut_room(g))};
        self->pool = ARENA_COPY(&g->memory, cut_pool, &empty, 1);
    }
    if (!self->pool || g->memory.failed) {
        free_bounder(&self->base);
        return NULL;
    }
    self->base = (bounder){.width = g->width,
                           .lower = g->lower,
                           .upper = g->upper,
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
                                               2 * (size_t)g->width * sizeof(split_history),
                           .free = free_bounder};
    self->incumbent = incumbent ? ARENA_NEW(&g->memory, double, g->width) : NULL;
    if (self->incumbent) {
        memcpy(self->incumbent, incumbent, (size_t)m->n * sizeof *incumbent);
        lift(&self->base, self->incumbent);
    }
    return &self->base;
}
