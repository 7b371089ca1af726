#include "solve/nearly_feasible.h"

#include "model/sizes.h"
#include "rewrite/lattice.h"
#include "rewrite/rewriter.h"
#include "search/judge.h"
#include "solve/near_zero.h"
#include "solve/pass.h"

enum { FEWEST_NODES = 500, SEEKING_NODES = 50 };

/* The best point tends to lie on the moved sides, and must still pass the judge. */
static const double used_share = 0.9;

static double moved_side(const ratiod_constraint *c, double side, double outward,
                         const double *sizes) {
    return isfinite(side) ? side + outward * used_share * side_tolerance(c, side, sizes) : side;
}

/* Null if it allows nothing more, as where all constraints are whole-valued. */
static ratiod_problem *loosened(const ratiod_problem *problem) {
    rewriter w;
    if (!rewriter_start(&w, problem, (interrupt){0}))
        return NULL;
    double *sizes = ARENA_NEW(&w.scratch, double, problem_width(problem) + 1);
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
        rewriter_constrain(&w, constraint_sum(&moved), moved.lower, moved.upper, moved.label);
    }
    rewriter_keep_objective(&w);
    w.failed |= !any;
    return rewriter_finish(&w);
}

bool is_infeasible_exactly(solver *s) {
    monitor *watch = &s->watch;
    if (watch->bound == HUGE_VAL || watch->has_exact_point || !solver_has_closed(s) ||
        watch->stopped)
        return watch->bound == HUGE_VAL;
    solver before = {.enough = s->enough, .end = s->end};
    s->best.value = HUGE_VAL;
    s->enough = DBL_MAX;
    s->seeking_budget = SEEKING_NODES;
    watch->wants_exact_point = true;
    solve_pass(s, watch->problem);
    watch->wants_exact_point = false;
    s->seeking_budget = 0;
    s->enough = before.enough;
    s->end = before.end;
    s->best.value = HUGE_VAL;
    solver_try_stated(s, watch->solution);
    return watch->bound == HUGE_VAL;
}

void solve_within_tolerance(solver *s) {
    monitor *watch = &s->watch;
    ratiod_problem *loose = loosened(watch->problem);
    if (!loose)
        return;
    watch->bound = -HUGE_VAL;
    watch->zero_rule = ZERO_IS_WIDE;
    /* Beside a pole the judge tolerates nothing, so such a sliver could be searched for ever. */
    s->seeking_budget = 2 * watch->nodes + FEWEST_NODES;
    solve_pass(s, loose);
    s->seeking_budget = 0;
    settle_near_zero(s, loose);
    ratiod_problem_free(loose);
    s->end.is_nearly_feasible = isfinite(watch->value);
    if (!s->end.is_nearly_feasible && !watch->stopped) {
        s->end.is_only_exactly_infeasible = watch->bound < HUGE_VAL;
        watch->bound = HUGE_VAL;
    }
}
