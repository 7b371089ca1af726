#include "solve/nearly_feasible.h"

#include "model/sizes.h"
#include "model/tolerances.h"
#include "presolve/rewrite/lattice.h"
#include "presolve/rewrite/rewriter.h"
#include "search/judge.h"
#include "solve/near_zero.h"
#include "solve/pass.h"

enum { FEWEST_NODES = 500, SEEKING_NODES = 50 };

static double moved_side(const ratiod_constraint *c, double side, double outward,
                         const double *sizes) {
    return isfinite(side) ? side + outward * LOOSENED_SHARE * side_tolerance(c, side, sizes) : side;
}

/* Null if it allows nothing more, as where all constraints are whole-valued. */
static ratiod_problem *loosened(const ratiod_problem *problem) {
    rewriter w;
    if (!rewriter_start(&w, problem, (interrupt){0}))
        return NULL;
    double *sizes = ARENA_NEW(w.memory, double, problem_width(problem) + 1);
    if (sizes)
        coordinate_sizes(problem, NULL, sizes);
    rewriter_keep_variables(&w);
    rewriter_keep_definitions(&w);
    bool any = false;
    for (int i = 0; sizes && i < problem->constraint_count; i++) {
        ratiod_constraint c = problem->constraints[i], moved = c;
        moved.lower = moved_side(&c, c.lower, -1, sizes);
        moved.upper = moved_side(&c, c.upper, 1, sizes);
        lattice_round_sides(problem, &c);
        lattice_round_sides(problem, &moved);
        any |= moved.lower < c.lower || moved.upper > c.upper;
        rewriter_restate(&w, same_as(i), constraint_sum(&moved), moved.lower, moved.upper);
    }
    rewriter_keep_objective(&w);
    w.failed |= !any;
    return rewriter_finish(&w);
}

static bool barely_crosses(const ratiod_variable *v) {
    static const double one = 1;
    static const int first = 0;
    ratiod_constraint bound = {.linear = {1, &first, &one, 0}};
    return v->type == RATIOD_CONTINUOUS && v->lower > v->upper &&
           v->lower - v->upper <= side_tolerance(&bound, v->upper, &one);
}

ratiod_problem *with_bounds_uncrossed(const ratiod_problem *problem) {
    bool any = false;
    for (int j = 0; j < problem->variable_count; j++)
        any |= barely_crosses(&problem->variables[j]);
    rewriter w;
    if (!any || !rewriter_start(&w, problem, (interrupt){0}))
        return NULL;
    for (int j = 0; j < problem->variable_count; j++) {
        ratiod_variable v = problem->variables[j];
        if (barely_crosses(&v))
            v = (ratiod_variable){v.name, v.upper, v.lower, v.type};
        rewriter_keep_variable(&w, j, v);
    }
    rewriter_keep_definitions(&w);
    ratiod_problem *made = rewriter_keep_rest(&w, NULL);
    if (made)
        made->edit = (problem_edit){0}; /* it is judged by itself */
    return made;
}

/* A short search that takes no point that leans on the tolerance. It may prove that none is left.
 */
static void seek_exact_point(solver *s) {
    monitor *watch = &s->watch;
    solver before = {.enough = s->enough, .end = s->end};
    incumbent_forget(&s->best);
    s->enough = DBL_MAX;
    s->seeking_budget = SEEKING_NODES;
    watch->wants_exact_point = true;
    solve_pass(s, watch->problem);
    watch->wants_exact_point = false;
    s->seeking_budget = 0;
    s->enough = before.enough;
    s->end = before.end;
    incumbent_forget(&s->best);
    solver_try_stated(s, watch->best.point);
}

static void solve_loosened(solver *s, const ratiod_problem *loose, bool is_budgeted) {
    monitor *watch = &s->watch;
    watch->bound = -HUGE_VAL;
    watch->zero_rule = ZERO_IS_WIDE;
    /* Beside a pole the judge tolerates nothing, so such a sliver could be searched for ever. */
    s->seeking_budget = 2 * watch->nodes + FEWEST_NODES;
    s->patience = is_budgeted ? s->seeking_budget : 0;
    solve_pass(s, loose);
    s->seeking_budget = s->patience = 0;
}

/* The exact problem may have points, as where constraints only touch. Its answer then stands,
 * unless the loosened one has a better point than the tolerance itself explains. */
static bool is_much_better_loosened(solver *s, const ratiod_problem *loose) {
    monitor *watch = &s->watch;
    incumbent first;
    double bound = watch->bound;
    ending end = s->end;
    if (!solver_copy_solution(s, &first))
        return false;
    solve_loosened(s, loose, true);
    if (first.value - watch->best.value >
        TOUCHING_GAIN * (fabs((double)first.value) + objective_size(watch->problem, first.point)))
        return true;
    solver_replace_solution(s, &first);
    incumbent_forget(&s->best);
    solver_try_stated(s, first.point);
    watch->bound = bound;
    s->end = end;
    return false;
}

bool solve_within_tolerance(solver *s) {
    monitor *watch = &s->watch;
    if (watch->bound < HUGE_VAL && !watch->has_exact_point && solver_has_closed(s) &&
        !watch->stopped)
        seek_exact_point(s);
    bool is_proven = watch->bound == HUGE_VAL;
    if (!is_proven && (watch->has_exact_point || !solver_has_closed(s) || watch->stopped))
        return false;
    ratiod_problem *loose = loosened(watch->problem);
    bool is_taken = loose && (is_proven || is_much_better_loosened(s, loose));
    if (is_taken && (is_proven || !solver_has_closed(s)))
        solve_loosened(s, loose, false);
    if (is_taken)
        settle_near_zero(s, loose);
    ratiod_problem_free(loose);
    s->end.is_nearly_feasible = is_taken && watch->best.has_point;
    if (is_taken && !s->end.is_nearly_feasible && !watch->stopped) {
        s->end.is_only_exactly_infeasible = watch->bound < HUGE_VAL;
        watch->bound = HUGE_VAL;
    }
    return is_taken || is_proven;
}
