/* Poles are kept as part of the region. Short searches that stay clear of them give a value, which
 * often moves the region off them: beside a pole, most ratios are large. What poles are left go to
 * the search, with each ratio's range. */
#include "solve/boxed.h"

#include "model/cross_multiply.h"
#include "model/range.h"
#include "presolve/domain/probing.h"
#include "presolve/floors.h"
#include "presolve/rewrite/rewrite.h"
#include "search/judge.h"
#include "solve/denominators.h"
#include "solve/enclose.h"

#include <string.h>

enum {
    SIDE_NODES = 2000,
    LARGE_SIDE_NODES = 100,
    LARGE = 64,
    MARGIN_NODES = 500,
    BLIND_NODES = 20000
};

static const double wide_margin = 1e-4, narrow_margin = 1e-10;

/* Beyond this, products of the model's values could overflow. */
static bool is_computable(const model *m) {
    sum_cursor cursor = {0};
    for (const ratio_sum *sum; m->definition_count == 0 && (sum = model_next_sum(m, &cursor));) {
        double size = interval_size(quadratic_range(&sum->polynomial, m->lower, m->upper));
        for (const ratio *r = sum->ratios; r < sum->ratios + sum->count; r++)
            size += interval_size(quadratic_range(&r->numerator, m->lower, m->upper)) +
                    interval_size(quadratic_range(&r->denominator, m->lower, m->upper));
        if (!(size < 1e100))
            return false;
    }
    return true;
}

static const model_definition *function_at_pole(const model *m) {
    return model_function_at_pole(m, m->lower, m->upper);
}

/* What a gap that stays open will be blamed on. */
static void note_pole(solver *s, const model *m, const ratio *culprit) {
    const model_definition *function = culprit ? NULL : function_at_pole(m);
    if (s->end.witness || (!culprit && !function))
        return;
    s->end.has_pole = s->end.met_pole = true;
    if (culprit)
        name_ratio(m->problem, culprit->source, s->end.pole, sizeof s->end.pole);
    else
        name_function(function->label, s->end.pole, sizeof s->end.pole);
}

static void note_witness(solver *s, subproblem *p, const model *m, const double *x) {
    double *witness = ARENA_NEW(&s->memory, double, s->watch.problem->variable_count + 1);
    point_to_stated(m, x, p->start);
    if (!s->end.witness && witness && problem_restore_point(m->problem, p->start, witness))
        s->end.witness = witness;
}

/* If the objective has no limit at the pole, points ever closer to it show that at once. */
static void probe_beside(solver *s, subproblem *p, const model *m, const ratio *r,
                         const double *pole) {
    double *gradient = ARENA_NEW(&p->memory, double, 2 * m->width), *x = gradient + m->width;
    if (!gradient)
        return;
    memcpy(x, pole, (size_t)m->n * sizeof *x);
    model_complete_point(m, x);
    quadratic_add_gradient(&r->denominator, x, 1, gradient);
    double steepest = 0;
    for (int j = 0; j < m->n; j++)
        steepest = greater(steepest, fabs(gradient[j]));
    for (int step = 4; step < 32 && s->best.value > s->enough && !monitor_poll(&s->watch); step++) {
        double distance = (step % 2 ? -1 : 1) * pow(10, -floor(step / 2.0));
        for (int j = 0; j < m->n; j++) {
            double slope = m->integer[j] ? 0 : steepest > 0 ? gradient[j] / steepest : 1;
            x[j] = clamp(pole[j] + distance * slope, m->lower[j], m->upper[j]);
        }
        solver_try(s, p, m, x);
    }
}

static double search_model(solver *s, subproblem *p, model *m, int64_t budget) {
    bool singular = first_pole(m) || function_at_pole(m);
    if (solver_has_ended(s, cross_multiply_constraints(m, false) &&
                                probe_rows(m, monitor_interrupt(&s->watch)) &&
                                (!singular || floors_find_ranges(m, monitor_interrupt(&s->watch)))))
        return -HUGE_VAL;
    search_goal goal = solver_proving_goal(s, p, m, budget == 0);
    goal.node_budget = budget;
    goal.seeking_budget = s->seeking_budget;
    goal.patience = s->patience;
    if (singular || s->watch.wants_exact_point)
        goal.enough = s->enough;
    if (singular || m->problem->has_logarithm)
        goal.blind_budget = BLIND_NODES;
    if (goal.is_main && singular) {
        note_pole(s, m, first_pole(m));
    } else if (goal.is_main) {
        s->end.has_pole = false;
        s->end.witness = NULL;
    }
    return solver_search(s, p, &goal).bound;
}

static int64_t side_budget(const solver *s, const model *m) {
    if (!s->steps.seeks_points)
        return 0;
    return m->n > LARGE ? LARGE_SIDE_NODES : SIDE_NODES;
}

/* Narrows the region by the best value, and searches what is left. */
static double search_narrowed(solver *s, subproblem *p, int64_t budget) {
    subproblem_narrow(s, p);
    double bound = subproblem_bound(p);
    model m = {0};
    if (!solver_is_closed_by(s, bound) && subproblem_build(s, p, &p->region, &m) &&
        is_computable(&m))
        bound = greater(search_model(s, p, &m, budget), bound);
    model_free(&m);
    return bound;
}

static double search_with_shares(solver *s, subproblem *p, int64_t budget) {
    ratiod_problem *shared = rewrite_shares(p->stated.problem, monitor_interrupt(&s->watch));
    if (!shared)
        return search_narrowed(s, p, budget);
    subproblem own;
    double bound = -HUGE_VAL;
    if (subproblem_open(s, &own, shared)) {
        for (int j = 0; j < p->stated.n; j++)
            box_narrow(&own.region, j, box_side(&p->region, j));
        bound = search_narrowed(s, &own, budget);
    }
    subproblem_free(&own);
    ratiod_problem_free(shared);
    return bound;
}

static bool seems_limitless(const solver *s) {
    return s->best.value <= s->enough;
}

static double solve_with_poles(solver *s, subproblem *p, const model *m, denominator_report report,
                               const double *witness) {
    note_pole(s, m, report.culprit);
    if (report.verdict == DENOMINATOR_VANISHES)
        note_witness(s, p, m, witness);
    if (!s->steps.follows_limits)
        return -HUGE_VAL;
    subproblem_explore(s, p, &p->region, wide_margin, MARGIN_NODES);
    solver_note_ordinary(s);
    solver_expect_limit(s);
    if (report.verdict == DENOMINATOR_VANISHES)
        probe_beside(s, p, m, report.culprit, witness);
    if (seems_limitless(s) || s->ended)
        return -HUGE_VAL;
    subproblem_narrow(s, p);
    if (solver_is_closed_by(s, subproblem_bound(p)))
        return subproblem_bound(p);
    model narrowed;
    bool still = subproblem_build(s, p, &p->region, &narrowed) && first_pole(&narrowed);
    model_free(&narrowed);
    if (!still)
        return search_narrowed(s, p, 0);
    subproblem_explore(s, p, &p->region, narrow_margin, MARGIN_NODES);
    return seems_limitless(s) ? -HUGE_VAL : search_with_shares(s, p, 0);
}

double solve_boxed(solver *s, subproblem *p, int64_t budget) {
    if (budget > 0 || p->region.empty)
        return search_narrowed(s, p, budget);
    model m;
    double bound = -HUGE_VAL, *witness = ARENA_NEW(&p->memory, double, p->stated.width + 1);
    if (subproblem_build(s, p, &p->region, &m) && !solver_has_ended(s, witness != NULL) &&
        is_computable(&m)) {
        denominator_report report = denominators_search(&m, &s->watch, side_budget(s, &m), witness);
        if (report.verdict == DENOMINATORS_NO_FEASIBLE_POINT)
            bound = HUGE_VAL;
        else if (report.verdict == DENOMINATORS_CLEAR && !function_at_pole(&m))
            bound = search_model(s, p, &m, 0);
        else if (!solver_has_ended(s, true))
            bound = solve_with_poles(s, p, &m, report, witness);
    }
    model_free(&m);
    return bound;
}
