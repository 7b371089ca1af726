/* Range reduction by LP: with the objective held below the cutoff, each chosen column is minimised
 * and maximised. The planes then fit the smaller box more closely. */
#include "bound/lifted/blame.h"
#include "bound/lifted/share.h"

#include <string.h>

enum { FEW_VARIABLES = 24, MANY_COLUMNS = 150, TANGENT_ROUNDS = 3, DINKELBACH_ROUNDS = 4 };

/* As shares of the gap: the error that earns a column its LPs, and the remainders their variables'.
 */
static const double worthy_blame = 0.02, worthy_remainder = 0.3;
/* The chain rule overstates what the LP will gain, so it counts for less than the multipliers. */
static const double slope_weight = 0.3;
/* As shares of a column's width: how near an end is near enough, and what more tangents must
 * promise. */
static const double near_end = 0.08, near_quotient = 0.05, worthy_tangents = 0.1;
/* A quotient is ranged exactly once its denominator varies by these factors. */
static const double pressed_spread = 1.2, free_spread = 4;

static double scale_of(const lifted_workspace *w, int j) {
    return lesser(width_of(w, j), w->graph->columns[j].span);
}

static void nominate(lifted_workspace *w, int j, double error) {
    w->blame[j] += greater(error, 0);
}

/* Blames each operand for the error that its terms could cause. */
static void nominate_operands(lifted_workspace *w, double gap, bool everything) {
    const graph *g = w->graph;
    memset(w->blame, 0, (size_t)g->width * sizeof(double));
    double remainder_error = 0;
    for (int j = g->m->n; j < g->width; j++) {
        const column *c = &g->columns[j];
        if (c->kind == COLUMN_REMAINDER)
            remainder_error += greater(w->pressure[j] * w->miss[j], 0);
        /* A few splits make a polyline exact, for less than its LPs would cost. */
        if (!column_has_operands(c) || c->kind == COLUMN_CONE || column_is_polyline(c))
            continue;
        double down = greater(w->pressure[j], slope_weight * w->slope[j]);
        double up = greater(-w->pressure[j], -slope_weight * w->slope[j]);
        double pull = greater(c->curvature <= 0 && !(c->covered & PULL_DOWN) ? down : 0,
                              c->curvature >= 0 ? up : 0);
        double error = c->pull != 0 && pull > 0 ? pull * worst_miss(w, j) : 0;
        bool unlimited = !isfinite(width_of(w, j));
        bool hard = c->curvature == 0 ? c->pull != 0 : column_miss_matters(c, -c->curvature);
        bool cheap = g->width - g->m->n < MANY_COLUMNS && g->m->integer_count == 0;
        if (everything && (c->a >= g->m->n || g->m->n <= FEW_VARIABLES || unlimited) &&
            (hard || (c->pull != 0 && (cheap || unlimited))))
            error = gap;
        nominate(w, c->kind == COLUMN_QUOTIENT ? j : c->a, error);
        if (c->kind != COLUMN_PERSPECTIVE)
            nominate(w, c->b, error);
    }
    for (int k = 0; k < g->dense_count && remainder_error > worthy_remainder * gap; k++) {
        int j = g->dense_variables[k];
        if (w->point[j] > w->b.lower[j] && w->point[j] < w->b.upper[j])
            nominate(w, j, remainder_error);
    }
}

static void note_ends_reached(lifted_workspace *w, const double *x) {
    for (int j = 0; j < w->graph->width; j++) {
        if (w->blame[j] == 0)
            continue;
        double near = isfinite(width_of(w, j)) ? near_end * width_of(w, j) : 0;
        w->at_end[2 * j] |= x[j] - w->b.lower[j] <= near;
        w->at_end[2 * j + 1] |= w->b.upper[j] - x[j] <= near;
    }
}

/* Minimises the LP's present objective, with a few rounds of tangents. Null if it is infeasible. */
static const lp_solution *minimise(lifted_workspace *w, double scale) {
    for (int round = 0;; round++) {
        const lp_solution *solution = lp_solve(w->relaxed.program, HUGE_VAL);
        if (solution->status == LP_INFEASIBLE)
            return NULL;
        if (solution->status != LP_OPTIMAL)
            return solution;
        if (round >= TANGENT_ROUNDS || !lifted_add_tangents(w, solution, scale, worthy_tangents)) {
            note_ends_reached(w, solution->x);
            memcpy(w->vertex, solution->x, (size_t)w->graph->width * sizeof(double));
            return solution;
        }
    }
}

/* Records sign * column j >= least. A bound just outside the LP's own keeps the next LP from being
 * degenerate. */
static void raise_end(lifted_workspace *w, int j, double sign, double least) {
    least -= 1e-6 * lesser(scale_of(w, j), fabs(least) + 1);
    box_narrow(&w->b, j, sign > 0 ? (interval){least, HUGE_VAL} : (interval){-HUGE_VAL, -least});
}

static void tighten_end(lifted_workspace *w, int j, double sign) {
    double ceiling = sign > 0 ? w->b.upper[j] : -w->b.lower[j];
    lp_set_objective(w->relaxed.program, 1, &j, &sign);
    const lp_solution *solution = minimise(w, scale_of(w, j));
    w->b.empty |= !solution;
    if (!solution || solution->leak > 0)
        return;
    box_narrow_by_proof(&w->b, w->graph->width, &w->relaxed.loaded, solution, ceiling);
    raise_end(w, j, sign, solution->bound);
}

/* Dinkelbach's iteration ranges a / b itself, free of the planes' error: where sign * a - level * b
 * is at least v, the quotient times sign is at least level + v / b. */
static void tighten_quotient(lifted_workspace *w, int j, double sign) {
    const column *c = &w->graph->columns[j];
    double level = sign * w->point[c->a] / w->point[c->b];
    for (int round = 0; round < DINKELBACH_ROUNDS && isfinite(level); round++) {
        lp_set_objective(w->relaxed.program, 2, (int[]){c->a, c->b}, (double[]){sign, -level});
        const lp_solution *solution = minimise(w, scale_of(w, j) * w->point[c->b]);
        w->b.empty |= !solution;
        if (!solution || solution->leak > 0)
            return;
        double step = nudge_down(solution->bound /
                                 (solution->bound < 0 ? w->b.lower[c->b] : w->b.upper[c->b]));
        raise_end(w, j, sign, nudge_down(level + step));
        if (solution->status != LP_OPTIMAL || w->b.empty)
            return;
        level = sign * solution->x[c->a] / solution->x[c->b];
        double proven = sign > 0 ? w->b.lower[j] : -w->b.upper[j];
        if (level - proven < near_quotient * scale_of(w, j))
            return;
    }
}

static void tighten_column(lifted_workspace *w, int j, int end) {
    const column *c = &w->graph->columns[j];
    bool quotient = c->kind == COLUMN_QUOTIENT && w->solved && w->b.lower[c->b] > 0;
    double sign = end ? -1 : 1, spread = quotient ? w->b.upper[c->b] / w->b.lower[c->b] : 0;
    /* The cutoff holds the column itself on the side that the objective dislikes. */
    bool pressed = sign * w->pressure[j] > 0;
    bool exact = spread > (pressed ? pressed_spread : free_spread);
    if (exact)
        tighten_quotient(w, j, sign);
    if (!(exact && pressed) && !w->at_end[2 * j + end] && !w->b.empty)
        tighten_end(w, j, sign);
}

node_verdict lifted_tighten(lifted_workspace *w, bool everything) {
    const graph *g = w->graph;
    double gap = lifted_gap(w);
    everything |= !w->solved;
    nominate_operands(w, gap, everything);
    memset(w->at_end, 0, 2 * (size_t)g->width * sizeof(bool));
    if (w->solved)
        note_ends_reached(w, w->point);
    bool nested = everything && g->m->definition_count > 0;
    node_verdict verdict = share_columns(w, worthy_blame * gap, nested, tighten_column);
    if (verdict == NODE_OPEN && g->remainder_count > 0) {
        relaxation_load(&w->relaxed, &w->b);
        cutter_learn_node(&w->cutter, &w->relaxed);
        w->cutter.renewed_at = everything ? HUGE_VAL : w->cutter.renewed_at;
    }
    return verdict;
}
