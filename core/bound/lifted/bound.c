/* A node's bound: the LP, and rounds of tangents and remainder cuts at its point. */
#include "bound/lifted/workspace.h"

#include "bound/lifted/blame.h"
#include "bound/lifted/idle.h"
#include "bound/lifted/tangents.h"

#include <string.h>

enum { MOST_ROUNDS = 30 };

/* As shares of the gap: what one tangent and a whole round of them must promise; likewise for the
 * remainders' cuts, and what their last round must have gained. */
static const double worthy_tangent = 0.03, worthy_round = 0.2;
static const double worthy_cut = 0.007, worthy_cuts = 0.1, worthy_rise = 0.05;
static const double worthy_at_root = 0.005, idle_pressure = 0.01;
/* Of its slope. Remainders whose misses cancel in their sum bear no multipliers, yet their products
 * with each other's misses hold the bound down. */
static const double hidden_pressure = 0.01;

double lifted_gap(const lifted_workspace *w) {
    double gap = w->visit->cutoff - w->visit->bound;
    double known = isfinite(w->visit->bound) ? w->visit->bound : w->visit->cutoff;
    return isfinite(gap)                   ? gap
           : isfinite(known) && known != 0 ? 0.1 * fabs(known)
                                           : w->graph->objective_span;
}

/* While the planes are loose the multipliers miss much that matters; the chain rule does not. */
static void find_slopes(lifted_workspace *w) {
    const graph *g = w->graph;
    memset(w->slope, 0, (size_t)g->width * sizeof(double));
    for (int k = 0; k < g->objective.count; k++)
        w->slope[g->objective.index[k]] = g->objective.value[k];
    const affine *setter = g->objective_row >= 0 ? &g->rows[g->objective_row].f : NULL;
    for (int k = 0; setter && k < setter->count; k++)
        w->slope[setter->index[k]] = g->objective_rate * setter->value[k];
    chain_slopes(g, w->point, w->slope);
}

static void keep_solution(lifted_workspace *w, const lp_solution *solution) {
    const graph *g = w->graph;
    memcpy(w->point, solution->x, (size_t)g->width * sizeof(double));
    round_idle_integers(w);
    for (int j = g->m->n; j < g->width; j++)
        if (column_row_count(&g->columns[j]) == 0) {
            w->pressure[j] = relaxation_pressure(&w->relaxed, j, solution);
            w->miss[j] = column_value(g, j, w->point) - w->point[j];
        }
    find_slopes(w);
    for (int j = g->m->n; j < g->width && g->remainder_count > 0; j++) {
        double least = hidden_pressure * fabs(w->slope[j]), side = copysign(1, w->miss[j]);
        if (g->columns[j].kind == COLUMN_REMAINDER && side * w->pressure[j] < least)
            w->pressure[j] = side * least;
    }
}

/* The LP's objective lacks the constant. */
static double lp_ceiling(const lifted_workspace *w) {
    return nudge_up(w->visit->cutoff - w->graph->objective.constant);
}

const lp_solution *lifted_solve(lifted_workspace *w, double *bound) {
    double ceiling = lp_ceiling(w);
    const lp_solution *solution = lp_solve(w->relaxed.program, ceiling);
    *bound = solution->leak == 0 ? nudge_down(solution->bound + w->graph->objective.constant)
                                 : -HUGE_VAL;
    *bound = isnan(*bound) ? solution->bound : *bound;
    if (solution->leak == 0 && solution->bound >= ceiling)
        *bound = greater(*bound, w->visit->cutoff);
    return solution;
}

static node_verdict solve_once(lifted_workspace *w, const lp_solution **result) {
    node_visit *visit = w->visit;
    double ceiling = lp_ceiling(w);
    const lp_solution *solution = *result = lifted_solve(w, &w->lp_bound);
    w->solved = solution->status == LP_OPTIMAL;
    if (solution->status == LP_INFEASIBLE)
        return NODE_EMPTY;
    visit->bound = greater(w->lp_bound, visit->bound);
    if (visit->bound >= visit->cutoff)
        return NODE_BY_LP;
    box_narrow_by_proof(&w->b, w->graph->width, &w->relaxed.loaded, solution, ceiling);
    if (w->b.empty)
        return NODE_EMPTY;
    if (w->solved)
        keep_solution(w, solution);
    if (w->graph->remainder_count > 0)
        cutter_learn_costs(&w->cutter, &w->relaxed, solution, nudge_up(ceiling - solution->bound));
    return NODE_OPEN;
}

/* Roughly how far a tangent at the LP's point could raise the LP's value. */
static double tangent_worth(const lifted_workspace *w, int j, const lp_solution *solution,
                            double scale) {
    const column *c = &w->graph->columns[j];
    if (!column_takes_tangents(c) || column_is_polyline(c))
        return 0;
    double miss = tangent_value(w->graph, j, solution->x) - solution->x[j],
           side = miss > 0 ? 1 : -1;
    if (side == -c->curvature || (c->pull | c->covered) == 0 ||
        !(fabs(miss) > 1e-11 * fabs(solution->x[j]) + 1e-14 * lesser(c->span, 1)))
        return 0;
    /* With no pressure on it yet, its share of its range stands in. */
    double idle =
        column_miss_matters(c, miss) ? idle_pressure * scale / lesser(width_of(w, j), c->span) : 0;
    double pressure = greater(side * relaxation_pressure(&w->relaxed, j, solution), idle);
    return lesser(end_product(fabs(miss), pressure), 1e6 * scale);
}

/* Fills `worth`, and returns its total. Tangents below `least` are nearly parallel to others, and
 * would cost the LP many pivots. */
static double weigh_tangents(lifted_workspace *w, const lp_solution *solution, double scale,
                             double *least) {
    double total = 0, most = 0, count = 0;
    for (int j = w->graph->m->n; j < w->graph->width; j++) {
        w->worth[j] = tangent_worth(w, j, solution, scale);
        total += w->worth[j];
        count += w->worth[j] > 0;
        most = greater(w->worth[j], most);
    }
    *least = lesser(most / 2, worthy_tangent * scale);
    if (w->graph->m->integer_count > 0 || !w->graph->needs_ranges)
        *least = lesser(total / (4 * count), *least);
    return total;
}

static bool add_weighed_tangents(lifted_workspace *w, const lp_solution *solution, double least) {
    bool added = false;
    for (int j = w->graph->m->n; j < w->graph->width; j++)
        if (w->worth[j] > 0 && w->worth[j] >= least && !lifted_stops_at(w, j))
            added |= add_tangent(&w->relaxed, j, solution->x, solution->multipliers);
    return added;
}

bool lifted_add_tangents(lifted_workspace *w, const lp_solution *solution, double scale,
                         double share) {
    double least = 0;
    return weigh_tangents(w, solution, scale, &least) > share * scale &&
           add_weighed_tangents(w, solution, least);
}

static bool any_fractional(const lifted_workspace *w) {
    for (int j = 0; j < w->graph->m->n && w->graph->m->integer_count > 0; j++)
        if (is_fractional(w, j))
            return true;
    return false;
}

/* What no tangent can mend. */
static double hard_error(const lifted_workspace *w, double gap) {
    double total = 0;
    for (int j = w->graph->m->n; j < w->graph->width && w->graph->needs_ranges; j++)
        if (!(w->graph->columns[j].curvature * w->miss[j] > 0))
            total += column_error(w, j, gap);
    return total;
}

/* Whether the LP should be solved again. Tangents that are not worth that are left to the children
 * of an integer, and are added in any case where they promise more than a split. */
static bool renew_tangents(lifted_workspace *w, const lp_solution *solution, double gap) {
    double least = 0, total = weigh_tangents(w, solution, gap, &least);
    if (total == 0)
        return false;
    bool fractional = any_fractional(w);
    double enough = fractional && w->visit->depth == 0 ? worthy_at_root : worthy_round;
    bool again = total > enough * gap || (!fractional && total > 3 * hard_error(w, gap));
    return (again || (fractional && total > worthy_at_root * gap)) &&
           add_weighed_tangents(w, solution, least) && again;
}

/* Whether the LP should be solved again. Both sides of every remainder are renewed each time the
 * gap halves, for the box has then changed much. Where a side had no cut, or the LP has lost those
 * that gave the parent's bound, its point meant little. */
static bool add_remainder_cuts(lifted_workspace *w, const double *multipliers, double gap,
                               int round, double rise) {
    const graph *g = w->graph;
    double promise = 0;
    bool renew = round == 0 && !(gap > w->cutter.renewed_at / 2), any_bare = false;
    w->cutter.renewed_at = renew ? gap : w->cutter.renewed_at;
    cutter_aim(&w->cutter, g, &w->b, w->point);
    for (int j = g->m->n; j < g->width && !interrupted(&w->stop); j++)
        for (int side = -1; side <= 1 && g->columns[j].kind == COLUMN_REMAINDER; side += 2) {
            double pressure = greater(side * w->pressure[j], 0);
            cut_order order = {j, side, w->visit->depth,
                               side * w->miss[j] * pressure > worthy_cut * gap};
            bool bare = round == 0 && !cutter_has_cut(&w->relaxed, j, side);
            any_bare |= bare;
            if (renew || bare || order.fine)
                promise +=
                    pressure *
                    greater(cutter_cut(&w->cutter, &w->relaxed, order, w->point, multipliers), 0);
        }
    bool behind = renew && w->visit->bound - w->lp_bound > worthy_cuts * gap;
    return any_bare || behind ||
           (promise > worthy_cuts * gap && (round < 2 || rise > worthy_rise * gap));
}

node_verdict lifted_bound(lifted_workspace *w) {
    const affine *objective = &w->graph->objective;
    relaxation_load(&w->relaxed, &w->b);
    relaxation_set_cutoff(&w->relaxed, HUGE_VAL);
    lp_set_objective(w->relaxed.program, objective->count, objective->index, objective->value);
    for (int round = 0;; round++) {
        const lp_solution *solution = NULL;
        double before = w->lp_bound;
        node_verdict verdict = solve_once(w, &solution);
        if (verdict != NODE_OPEN || !w->solved || round == MOST_ROUNDS)
            return verdict;
        double gap = lifted_gap(w);
        bool again = renew_tangents(w, solution, gap);
        again |= add_hull_sides(&w->relaxed, solution->x, solution->multipliers);
        if (w->graph->remainder_count > 0)
            again |= add_remainder_cuts(w, solution->multipliers, gap, round, w->lp_bound - before);
        if (!again)
            return NODE_OPEN;
        relaxation_load_bounds(&w->relaxed, &w->b);
    }
}
