/* The first pass takes any value within the automatic abs_gap for zero. Such a value is either a
 * true zero that the local solver has not quite reached, or just small, as a product of chances is.
 * Rounding the point shows the first. For the second the search runs again, to the relative gap.
 *
 * At a true zero, or one that is only approached, no bound can close a relative gap. There the
 * second pass only looks for a better point, for a few nodes. */
#include "solve/near_zero.h"

#include "model/sizes.h"
#include "search/judge.h"
#include "solve/limit.h"
#include "solve/pass.h"

enum { MOST_PLACES = 12, PATIENT_NODES = 100 };

/* To that many decimal places of the variable's unit. */
static double rounded(const ratiod_variable *v, double x, int places) {
    double unit = variable_unit(v);
    if (v->type != RATIOD_CONTINUOUS || unit == 0)
        return x;
    double power = pow(10, places - floor(log10(unit)));
    return clamp(rint(x * power) / power, v->lower, v->upper) + 0.0;
}

/* Tries the point with all its coordinates rounded, and with only those that are all but round. */
static void round_solution(solver *s) {
    const ratiod_problem *problem = s->watch.problem;
    int n = problem->variable_count;
    double *found = ARENA_COPY(&s->memory, double, s->watch.best.point, n);
    double *x = ARENA_NEW(&s->memory, double, n);
    for (int attempt = 0;
         found && x && attempt < 2 * MOST_PLACES && !s->watch.is_zero && !monitor_poll(&s->watch);
         attempt++) {
        int places = MOST_PLACES - 1 - attempt / 2;
        for (int j = 0; j < n; j++) {
            const ratiod_variable *v = &problem->variables[j];
            double fine = rounded(v, found[j], places);
            x[j] = attempt % 2 || fine == rounded(v, found[j], places / 3) ? fine : found[j];
        }
        solver_try_stated(s, x);
    }
}

static void look_closer(solver *s, const ratiod_problem *problem, zero_rule rule) {
    monitor *watch = &s->watch;
    watch->zero_rule = rule;
    watch->strict_until = watch->nodes + PATIENT_NODES;
    solver_try_stated(s, watch->best.point);
    solve_pass(s, problem);
    if (!watch->stopped && !solver_has_closed(s))
        round_solution(s);
    watch->strict_until = 0;
}

/* Neither the bound nor the best point shows that the best value is other than zero. */
static bool may_be_zero(const monitor *watch) {
    return watch->bound <= 0 && (watch->best.value >= 0 || watch->is_zero);
}

void settle_near_zero(solver *s, const ratiod_problem *problem) {
    monitor *watch = &s->watch;
    if (!isnan(watch->options->abs_gap) || watch->stopped || !watch->best.has_point ||
        !(watch->best.value - watch->bound <= watch->abs_gap ||
          (s->end.is_open && fabs((double)watch->best.value) <= watch->abs_gap)))
        return;
    watch->zero_rule = ZERO_IS_STRICT;
    if (!solver_has_closed(s))
        round_solution(s);
    if (solver_has_closed(s))
        return;
    incumbent first;
    if (solver_copy_solution(s, &first) && may_be_zero(watch) && is_at_a_limit(s)) {
        look_closer(s, problem, ZERO_IS_APPROACHED);
        bool underflows = judge_on_problem(watch->problem, watch->best.point).underflows;
        /* To have gone further towards the same limit gains nothing. */
        if (may_be_zero(watch) && (underflows || is_at_a_limit(s))) {
            solver_replace_solution(s, &first);
            return;
        }
        watch->zero_rule = ZERO_IS_STRICT;
    }
    bool was_zero = watch->is_zero;
    if (!solver_has_closed(s) && !watch->stopped)
        look_closer(s, problem, ZERO_IS_REACHED);
    /* A value other than zero may be what it takes to close an open region. */
    if (was_zero && !watch->is_zero && s->end.is_open && !watch->stopped)
        look_closer(s, problem, ZERO_IS_REACHED);
}
