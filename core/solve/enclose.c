/* Where the constraints leave a variable unbounded, short searches in growing trial boxes look for
 * a point whose value bounds the rest. What they prove holds only there, and is not kept. */
#include "solve/enclose.h"

#include "model/cross_multiply.h"
#include "model/range.h"
#include "presolve/domain/dominance.h"
#include "presolve/domain/growth.h"
#include "presolve/domain/propagate.h"
#include "presolve/domain/region.h"
#include "presolve/floors.h"

enum { TRIAL_NODES = 20000, TRIAL_PATIENCE = 100, FIRST_POINT = -TRIAL_NODES };

static const double trial_radii[] = {1e2, 1e4, 1e6, 1e9}, trial_margin = 1e-4;

/* A negative budget is for a first point alone. */
void subproblem_explore(solver *s, subproblem *p, const box *b, double margin, int64_t budget) {
    model m;
    if (subproblem_build(s, p, b, &m) &&
        !solver_has_ended(s, floors_impose(&m, margin) && cross_multiply_constraints(&m, false))) {
        search_goal goal = solver_goal(s, p, &m);
        goal.node_budget = budget > 0 ? budget : -budget;
        goal.enough = budget > 0 ? goal.enough : DBL_MAX;
        goal.patience = TRIAL_PATIENCE;
        solver_search(s, p, &goal);
    }
    model_free(&m);
}

void subproblem_seek_point(solver *s, subproblem *p, const box *b, int64_t budget) {
    subproblem_explore(s, p, b, trial_margin, -budget);
}

/* Cuts the region's loose ends at that distance from zero, or at that many times the size of the
 * end nearest to zero. */
static void search_trial_box(solver *s, subproblem *p, double radius, int64_t budget) {
    const model *m = &p->stated;
    const box *region = &p->region;
    for (int j = 0; j < m->width; j++) {
        double lower = region->lower[j], upper = region->upper[j], origin = clamp(0, lower, upper);
        double reach = j < m->n ? ceil(radius * greater(1, fabs(origin))) : HUGE_VAL;
        p->trial.lower[j] =
            region_end_is_loose(m, region, j, -1) ? greater(origin - reach, lower) : lower;
        p->trial.upper[j] =
            region_end_is_loose(m, region, j, 1) ? lesser(origin + reach, upper) : upper;
    }
    p->trial.empty = false;
    bool curved = m->constraint_count + m->definition_count > 0;
    propagate_once(curved ? network_of_model(m) : network_of_rows(m), &p->trial, HUGE_VAL, 8,
                   monitor_interrupt(&s->watch));
    if (!p->trial.empty)
        subproblem_explore(s, p, &p->trial, trial_margin, budget);
}

double subproblem_bound(const subproblem *p) {
    if (p->region.empty)
        return HUGE_VAL;
    return greater(ratio_sum_range(&p->stated.objective, p->region.lower, p->region.upper).lower,
                   -HUGE_VAL);
}

/* A little above the best value, so that the best point stays well inside the region. */
static double ceiling_of(const solver *s) {
    double value = s->best.value;
    if (!isfinite(value))
        return value;
    double gap =
        s->watch.zero_rule == ZERO_IS_WIDE ? HUGE_VAL : monitor_tolerance(&s->watch, value);
    return value + 1e-6 * fabs(value) + 100 * lesser(gap, s->watch.abs_gap);
}

/* A variable that nothing uses may take any one of its values. */
static void fix_unused_variables(subproblem *p) {
    const model *m = &p->stated;
    bool *used = ARENA_NEW(&p->memory, bool, m->width + 1);
    if (used)
        model_mark_used(m, used);
    for (int j = 0; used && j < m->n; j++)
        if (!used[j])
            p->region.lower[j] = p->region.upper[j] = clamp(p->has_debug ? p->debug_stated[j] : 0,
                                                            p->region.lower[j], p->region.upper[j]);
}

static void check_debug_point(solver *s, const subproblem *p) {
    const double *x = p->debug_stated;
    for (int j = 0; p->has_debug && j < p->stated.n; j++) {
        double slack = 1e-7 * (1 + fabs(x[j]));
        s->lost_debug_point |= p->region.empty || x[j] < p->region.lower[j] - slack ||
                               x[j] > p->region.upper[j] + slack;
    }
}

static bool is_open(const subproblem *p) {
    return !p->region.empty && region_open_variable(&p->stated, &p->region) >= 0;
}

static void narrow_below(solver *s, subproblem *p, double ceiling) {
    s->watch.ceiling = lesser(ceiling, s->watch.ceiling);
    interrupt stop = monitor_interrupt(&s->watch);
    if (p->region.empty ||
        solver_has_ended(s, region_narrow(&p->stated, ceiling, &p->region, stop)))
        return;
    if (ceiling == HUGE_VAL)
        check_debug_point(s, p);
    else if (p->has_debug && model_complete_point(&p->stated, p->debug_stated) &&
             ratio_sum_at(&p->stated.objective, p->debug_stated) > ceiling)
        p->has_debug = false; /* the definitions' ranges need no longer hold it */
    if (is_open(p))
        solver_has_ended(s, cap_idle_ends(&p->stated, &p->region, stop));
    if (is_open(p) && (isfinite(ceiling) || p->stated.definition_count > 0) &&
        !solver_has_ended(s, growth_close(&p->stated, ceiling, &p->region, stop)) && !is_open(p) &&
        !p->region.empty)
        solver_has_ended(s, region_narrow(&p->stated, ceiling, &p->region, stop));
}

void subproblem_narrow(solver *s, subproblem *p) {
    if (!p->region.empty)
        fix_unused_variables(p);
    narrow_below(s, p, ceiling_of(s));
}

static bool needs_trials(solver *s, const subproblem *p) {
    return !solver_has_ended(s, true) && !p->region.empty && !s->watch.wants_exact_point &&
           region_loose_ends(&p->stated, &p->region) > 0 &&
           !solver_is_closed_by(s, subproblem_bound(p));
}

static bool is_too_large(interval range) {
    return !interval_is_empty(range) && fabs(clamp(0, range.lower, range.upper)) > DBL_MAX / 2;
}

/* No such point could be returned, so there is nothing to search for. */
static bool overflows_everywhere(const subproblem *p) {
    const model *m = &p->stated;
    for (int j = m->n; j < m->width; j++)
        if (is_too_large(box_side(&p->region, j)))
            return true;
    return is_too_large(ratio_sum_range(&m->objective, p->region.lower, p->region.upper));
}

void subproblem_enclose(solver *s, subproblem *p) {
    if (!p->region.empty)
        fix_unused_variables(p);
    narrow_below(s, p, HUGE_VAL);
    if (!p->region.empty && overflows_everywhere(p)) {
        s->end.overflows = true;
        solver_finish(s, RATIOD_STALLED);
    }
    if (s->ended || !s->steps.seeks_points)
        return;
    /* Any point's value may be all that it takes. */
    if (is_open(p) && s->best.value == HUGE_VAL && needs_trials(s, p))
        search_trial_box(s, p, trial_radii[0], FIRST_POINT);
    bool tried = is_open(p) && s->best.value == HUGE_VAL;
    /* If that value has given the choices their M, the box needs it too. */
    if ((is_open(p) || s->watch.ceiling < HUGE_VAL) && s->best.value < HUGE_VAL)
        narrow_below(s, p, ceiling_of(s));
    for (size_t k = tried; k < sizeof trial_radii / sizeof *trial_radii && needs_trials(s, p);
         k++) {
        double before = k == 0 ? HUGE_VAL : s->best.value;
        /* With a finite box to fall back on, a failed trial should cost little. */
        search_trial_box(s, p, trial_radii[k], is_open(p) ? TRIAL_NODES : TRIAL_PATIENCE);
        solver_note_ordinary(s);
        if (ceiling_of(s) < before && !s->ended)
            narrow_below(s, p, ceiling_of(s));
        else if (isfinite(before))
            break;
    }
}
