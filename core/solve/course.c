/* Most solves take one pass. Another follows if the objective is near zero or very deep, or if the
 * constraints can be met only within tolerance. The status comes from the gap that is left. */
#include "solve/course.h"

#include "model/sizes.h"
#include "search/judge.h"
#include "solve/duals.h"
#include "solve/limit.h"
#include "solve/near_zero.h"
#include "solve/nearly_feasible.h"
#include "solve/pass.h"
#include "solve/snap.h"
#include "solve/unbounded.h"

static const double deeper_factor = 1e20;

static bool bounds_cross(solver *s) {
    const ratiod_problem *problem = s->watch.problem;
    for (const ratiod_variable *v = problem->variables;
         v < problem->variables + problem->variable_count; v++)
        if (interval_is_empty(variable_range(v))) {
            name_text(v->name, s->end.variable, sizeof s->end.variable);
            monitor_record_bound(&s->watch, HUGE_VAL);
            return true;
        }
    return false;
}

/* A start that leans on the tolerance is only a hint. Were it the value to beat, it could hide that
 * no point is feasible exactly. */
static void try_start(solver *s) {
    const double *start = archive_start(s->checkpoints);
    if (start && !judge_on_problem(s->watch.problem, start).leans_on_tolerance)
        solver_try_stated(s, start);
}

static bool prove_no_limit(solver *s) {
    s->end.has_no_limit = s->end.has_no_limit || ((s->end.is_open || s->end.has_pole) &&
                                                  is_proven_unbounded(s, s->end.is_open));
    return s->end.has_no_limit;
}

/* A pass gives up once the objective has fallen a long way. Unless it is then shown to have no
 * limit, it may just be deep. */
static void follow_fall(solver *s) {
    if (!(s->best.value <= s->enough) || s->watch.stopped || prove_no_limit(s))
        return;
    double value = s->best.value;
    s->enough = value - deeper_factor * fabs(value);
    solve_pass(s, s->watch.problem);
}

static void solve_in_passes(solver *s, bool exactly) {
    const ratiod_problem *problem = s->watch.problem;
    try_start(s);
    solve_pass(s, problem);
    follow_fall(s);
    if (exactly || !solve_within_tolerance(s))
        settle_near_zero(s, problem);
}

static ratiod_status final_status(solver *s) {
    s->watch.resigned_from = INT64_MAX; /* what was given up on is not optimal */
    if (s->watch.best.has_point ? solver_has_closed(s) : s->watch.bound == HUGE_VAL)
        return s->watch.best.has_point ? RATIOD_OPTIMAL : RATIOD_INFEASIBLE;
    if (s->watch.stopped)
        return s->watch.stop_reason;
    if (s->end.is_open)
        return RATIOD_UNBOUNDED_REGION;
    if (s->end.has_pole && !s->end.witness && s->watch.best.has_point &&
        is_beside_a_pole(s->watch.problem, s->watch.best.point))
        s->end.witness =
            ARENA_COPY(&s->memory, double, s->watch.best.point, s->watch.problem->variable_count);
    return s->end.has_pole && s->end.witness ? RATIOD_DENOMINATOR_ZERO : RATIOD_STALLED;
}

static void take_up_earlier(monitor *watch, const ratiod_progress *earlier) {
    watch->earlier_seconds = earlier->seconds;
    watch->earlier_nodes = earlier->nodes;
    if (isfinite(earlier->bound))
        monitor_record_bound(watch, watch->problem->sense == RATIOD_MAXIMIZE ? -earlier->bound
                                                                             : earlier->bound);
}

static void solve(solver *s, ratiod_run *run, bool exactly) {
    int n = s->watch.problem->variable_count;
    s->watch.run = run;
    if (run && run->continues)
        take_up_earlier(&s->watch, &run->earlier);
    s->checkpoints = archive_open(&s->watch);
    incumbent_start(&s->best, n, &s->memory);
    incumbent_start(&s->ordinary, n, &s->memory);
    if (run && run->is_aside)
        s->best.value = run->ceiling;
    s->stated = ARENA_NEW(&s->memory, double, n + 1);
    if (!solver_has_ended(s, s->checkpoints && !s->memory.failed) && !bounds_cross(s))
        solve_in_passes(s, exactly);
    if (run && run->earlier.solution)
        judge_stated_point(&s->watch, run->earlier.solution);
    archive_free(s->checkpoints);
    snap_to_sides(s);
    s->end.status = final_status(s);
    if (s->end.status == RATIOD_OPTIMAL)
        settle_limit(s);
    if (s->end.status == RATIOD_DENOMINATOR_ZERO || s->end.status == RATIOD_UNBOUNDED_REGION) {
        prove_no_limit(s);
        step_back_from_limit(s);
        if (run)
            run->has_no_limit = s->end.has_no_limit;
    } else if (!exactly || (run && run->is_aside)) {
        snap_solution(s);
    }
    if (run && !run->is_aside && s->end.status == RATIOD_OPTIMAL)
        find_duals(s, run);
    if (run && (s->end.is_nearly_feasible || (s->has_swapped_bounds && s->watch.best.has_point)))
        run_warn(run, "nearly_feasible",
                 "No point was found that meets the constraints exactly, so they are met within "
                 "1e-8. Check for rounded numbers.");
}

ratiod_error solve_course(const ratiod_problem *problem, const ratiod_options *options,
                          bool exactly, ratiod_run *run, ratiod_result *result) {
    solver s = {.steps = plan_steps(options->method), .enough = -HUGE_VAL};
    ratiod_error error = RATIOD_ERROR_MEMORY;
    ratiod_problem *uncrossed = exactly ? NULL : with_bounds_uncrossed(problem);
    s.has_swapped_bounds = uncrossed != NULL;
    if (monitor_init(&s.watch, uncrossed ? uncrossed : problem, options)) {
        solve(&s, run, exactly);
        monitor_report_last(&s.watch);
        if (run)
            run->was_cancelled = s.watch.stop_reason == RATIOD_CANCELLED;
        if (report_result(&s.watch, &s.end, result))
            error = s.lost_debug_point ? RATIOD_ERROR_DEBUG : RATIOD_OK;
    }
    arena_free(&s.memory);
    monitor_free(&s.watch);
    ratiod_problem_free(uncrossed);
    return error;
}
