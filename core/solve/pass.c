/* Give the choices binaries, simplify the problem, and solve it outright if it is linear or convex.
 * Otherwise narrow its region, and search that as a box or as a box and charts. */
#include "solve/pass.h"

#include "presolve/domain/exact_dual.h"
#include "presolve/domain/region.h"
#include "presolve/rewrite/rewrite.h"
#include "search/appraisal.h"
#include "solve/boxed.h"
#include "solve/choices.h"
#include "solve/convex.h"
#include "solve/enclose.h"
#include "solve/linear.h"
#include "solve/open.h"

/* Of an interior-point step, in multiplications: some seconds. */
static const double most_step_work = 2e10;

/* The debug point is known only to rounding. */
static bool cuts_off_debug_point(subproblem *p, double bound) {
    if (!p->has_debug || !model_complete_point(&p->stated, p->debug_stated))
        return false;
    appraisal own = appraise_objective(&p->stated, p->debug_stated);
    return bound > own.value + own.error + 1e-7 * (fabs(own.value) + own.size);
}

static double solve_without_search(solver *s, subproblem *p) {
    double bound = solve_linear(s, p);
    if (!s->ended && !solver_is_closed_by(s, bound) && s->steps.rewrites)
        bound = greater(solve_convex(s, p, most_step_work), bound);
    s->lost_debug_point |= cuts_off_debug_point(p, bound);
    monitor_record_bound(&s->watch, bound);
    return bound;
}

static double solve_subproblem(solver *s, subproblem *p) {
    double direct = solve_without_search(s, p);
    if (s->ended || solver_is_closed_by(s, direct))
        return direct;
    subproblem_enclose(s, p);
    if (s->ended || p->region.empty)
        return p->region.empty ? HUGE_VAL : -HUGE_VAL;
    bool open = region_open_variable(&p->stated, &p->region) >= 0;
    s->end.went_far = open;
    double bound = subproblem_bound(p);
    if (open && !solver_is_closed_by(s, bound))
        bound =
            greater(exact_dual_bound(&p->stated, &p->region, monitor_interrupt(&s->watch)), bound);
    monitor_record_bound(&s->watch, bound);
    if (solver_is_closed_by(s, bound))
        return bound;
    if (open && s->watch.wants_exact_point)
        return bound;
    return open ? solve_open(s, p) : solve_boxed(s, p, 0);
}

double solve_simplified(solver *s, const ratiod_problem *problem) {
    const ratiod_problem *simple =
        s->steps.rewrites ? rewrite_simply(problem, monitor_interrupt(&s->watch)) : problem;
    subproblem whole;
    double bound = subproblem_open(s, &whole, simple) ? solve_subproblem(s, &whole) : -HUGE_VAL;
    subproblem_free(&whole);
    edit_log_free(simple, problem);
    return bound;
}

void solve_pass(solver *s, const ratiod_problem *problem) {
    s->end.is_open = false;
    monitor_record_bound(&s->watch, solve_with_choices(s, problem));
    s->watch.ceiling = HUGE_VAL;
}
