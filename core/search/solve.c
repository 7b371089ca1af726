/* The course of a solve: find a finite box, clear the denominators, search.
 *
 * Where the constraints leave a variable unbounded, short searches in growing trial boxes look for
 * a point whose value bounds the rest. What they prove holds only there, and is not kept.
 */
#include "model/problem.h"
#include "presolve/cross_multiply.h"
#include "presolve/denominators.h"
#include "presolve/dominance.h"
#include "presolve/region.h"
#include "reduce/range.h"
#include "search/judge.h"
#include "search/report.h"
#include "search/search.h"

#include <stdio.h>
#include <string.h>

enum { TRIAL_NODES = 20000, TRIAL_PATIENCE = 100, FAR_POLE_NODES = 2000 };

static const double trial_radii[] = {1e2, 1e4, 1e6, 1e9}, far_pole_radius = 1e6;

typedef struct {
    monitor watch;
    arena memory;
    model stated; /* neither shifted nor scaled */
    box region, trial;
    double *point, *start, *debug, *witness;
    bool *used;
    ending end;
    bool ended, lost_debug_point;
} solver;

static void finish(solver *s, ratiod_status status) {
    s->end.status = status;
    s->ended = true;
}

/* True if the solve has ended, for this reason or an earlier one. */
static bool has_ended(solver *s, bool enough_memory) {
    if (!enough_memory)
        monitor_stop(&s->watch, RATIOD_MEMORY_LIMIT);
    if (!s->ended && monitor_poll(&s->watch))
        finish(s, s->watch.stop_reason);
    return s->ended;
}

/* A point that is feasible only within tolerance outranks a proof that none is feasible exactly. */
static void finish_with_nothing_left(solver *s) {
    monitor_record_bound(&s->watch, HUGE_VAL);
    finish(s, isfinite(s->watch.value) ? RATIOD_OPTIMAL : RATIOD_INFEASIBLE);
}

static denominator_report check_denominators(solver *s, model *m, int64_t budget) {
    denominator_report report = denominators_check(m, &s->watch, budget, s->point);
    if (report.verdict == DENOMINATOR_VANISHES) {
        point_to_stated(m, s->watch.problem, s->point, s->witness);
        s->end.ratio = report.culprit;
        s->end.witness = s->witness;
        finish(s, RATIOD_DENOMINATOR_ZERO);
    } else if (report.verdict == DENOMINATORS_CLEAR &&
               has_ended(s, cross_multiply_constraints(m))) {
        report.verdict = DENOMINATOR_UNDECIDED;
    }
    return report;
}

/* Starts from the best point so far, or else from the user's. */
static search_goal goal_in(solver *s, const model *m) {
    search_goal goal = search_goal_for(m, &s->watch);
    const double *start = s->watch.options->start;
    if (isfinite(s->watch.value) && (!start || s->watch.nodes > 0))
        start = s->watch.solution;
    if (start) {
        point_to_model(m, start, s->start);
        goal.start = s->start;
    }
    return goal;
}

/* Cuts the region's loose ends, or only its infinite ones, at that distance from zero; or at that
 * many times the size of the end nearest to zero. */
static bool build_trial_model(solver *s, double radius, bool only_infinite, model *m) {
    const box *region = &s->region;
    for (int j = 0; j < s->stated.n; j++) {
        double lower = region->lower[j], upper = region->upper[j], origin = clamp(0, lower, upper);
        double reach = ceil(radius * greater(1, fabs(origin)));
        bool cut_lower =
            only_infinite ? isinf(lower) : region_end_is_loose(&s->stated, region, j, -1);
        bool cut_upper =
            only_infinite ? isinf(upper) : region_end_is_loose(&s->stated, region, j, 1);
        s->trial.lower[j] = cut_lower ? greater(origin - reach, lower) : lower;
        s->trial.upper[j] = cut_upper ? lesser(origin + reach, upper) : upper;
    }
    *m = (model){0};
    s->trial.empty = false;
    box_narrow_by_rows(&s->trial, &s->stated, 8);
    return !s->trial.empty &&
           !has_ended(s, model_build(m, s->watch.problem, s->trial.lower, s->trial.upper));
}

static void search_trial_box(solver *s, double radius) {
    /* With a finite box to fall back on, a failed trial should cost little. */
    int64_t budget =
        region_open_variable(&s->stated, &s->region) >= 0 ? TRIAL_NODES : TRIAL_PATIENCE;
    model m;
    if (build_trial_model(s, radius, false, &m) &&
        check_denominators(s, &m, budget).verdict == DENOMINATORS_CLEAR) {
        search_goal goal = goal_in(s, &m);
        goal.node_budget = budget;
        goal.patience = TRIAL_PATIENCE;
        search_run(&goal, s->point);
    }
    model_free(&m);
}

/* The incumbent's value is about to hide most of the region, and any pole in it. */
static void look_for_far_poles(solver *s) {
    model m;
    if (build_trial_model(s, far_pole_radius, true, &m))
        check_denominators(s, &m, FAR_POLE_NODES);
    model_free(&m);
}

static bool region_is_open(solver *s) {
    return !has_ended(s, true) && !s->region.empty &&
           region_open_variable(&s->stated, &s->region) >= 0;
}

static bool region_is_loose(solver *s) {
    return !has_ended(s, true) && !s->region.empty && region_loose_ends(&s->stated, &s->region) > 0;
}

static void narrow_region(solver *s, double ceiling) {
    has_ended(s, region_narrow(&s->stated, ceiling, &s->region, monitor_interrupt(&s->watch)));
}

static void cap_region(solver *s) {
    if (region_is_open(s))
        has_ended(s, cap_idle_ends(&s->stated, &s->region, monitor_interrupt(&s->watch)));
}

static void close_region_by_incumbent(solver *s) {
    look_for_far_poles(s);
    for (size_t k = 0; k < sizeof trial_radii / sizeof *trial_radii && region_is_loose(s); k++) {
        double before = k == 0 ? HUGE_VAL : s->watch.value;
        search_trial_box(s, trial_radii[k]);
        double value = s->watch.value, slack = 1e-6 * (1 + fabs(value));
        if (value < before - slack && !s->ended) {
            narrow_region(s, value + slack);
            cap_region(s);
        } else if (isfinite(before)) {
            break;
        }
    }
}

/* A variable that nothing uses may take any one of its values. */
static void fix_unused_variables(solver *s) {
    const model *m = &s->stated;
    model_mark_used(m, s->used);
    for (int j = 0; j < m->n; j++) {
        if (s->used[j])
            continue;
        const double *debug = s->watch.options->debug_solution;
        s->region.lower[j] = s->region.upper[j] =
            clamp(debug ? debug[j] : 0, m->lower[j], m->upper[j]);
    }
}

static void try_start(solver *s) {
    const double *start = s->watch.options->start;
    if (start && judge_feasibility(&s->stated, s->watch.problem, start, s->point) == POINT_FEASIBLE)
        judge_objective(&s->watch, s->point);
}

static void check_debug_point(solver *s) {
    const double *x = s->watch.options->debug_solution;
    for (int j = 0; x && j < s->stated.n; j++) {
        double slack = 1e-7 * (1 + fabs(x[j]));
        s->lost_debug_point |= s->region.empty || x[j] < s->region.lower[j] - slack ||
                               x[j] > s->region.upper[j] + slack;
    }
}

static void find_region(solver *s) {
    for (int j = 0; j < s->stated.n; j++)
        if (s->region.lower[j] > s->region.upper[j]) {
            s->end.variable = j;
            finish(s, RATIOD_INFEASIBLE);
            return;
        }
    try_start(s);
    fix_unused_variables(s);
    narrow_region(s, HUGE_VAL);
    check_debug_point(s);
    cap_region(s);
    if (region_is_loose(s) && s->watch.options->method == RATIOD_METHOD_AUTO)
        close_region_by_incumbent(s);
    if (region_is_open(s)) {
        s->end.variable = region_open_variable(&s->stated, &s->region);
        s->end.lacks_upper = s->region.upper[s->end.variable] == HUGE_VAL;
        finish(s, RATIOD_UNBOUNDED_REGION);
    } else if (!s->ended && s->region.empty) {
        finish_with_nothing_left(s);
    }
}

static void search_region(solver *s, const model *m) {
    search_goal goal = goal_in(s, m);
    goal.is_main = true;
    if (s->watch.options->debug_solution) {
        point_to_model(m, s->watch.options->debug_solution, s->debug);
        goal.debug = s->debug;
    }
    search_outcome outcome = search_run(&goal, s->point);
    monitor_record_bound(&s->watch, outcome.bound);
    double value = s->watch.value;
    s->lost_debug_point |= outcome.end == SEARCH_LOST_DEBUG_POINT;
    if (outcome.bound == HUGE_VAL)
        finish_with_nothing_left(s);
    else if (isfinite(value) && value - outcome.bound <= goal_tolerance(&goal, value))
        finish(s, RATIOD_OPTIMAL);
    else
        finish(s, outcome.end == SEARCH_STOPPED ? s->watch.stop_reason : RATIOD_STALLED);
}

/* Beyond this, products of the model's values could overflow. */
static bool is_computable(const ratio_sum *sum, const model *m) {
    double size = interval_size(quadratic_range(&sum->polynomial, m->lower, m->upper));
    for (int i = 0; i < sum->count; i++)
        size += interval_size(quadratic_range(&sum->ratios[i].numerator, m->lower, m->upper)) +
                interval_size(quadratic_range(&sum->ratios[i].denominator, m->lower, m->upper));
    return size < 1e100;
}

static bool build_final_model(solver *s, model *m) {
    if (has_ended(s, model_build(m, s->watch.problem, s->region.lower, s->region.upper)))
        return false;
    for (int c = 0; c <= m->constraint_count; c++)
        if (!is_computable(c < m->constraint_count ? &m->constraints[c] : &m->objective, m))
            finish(s, RATIOD_STALLED);
    return !s->ended;
}

static void solve_in_region(solver *s) {
    model m;
    if (build_final_model(s, &m)) {
        denominator_report report = check_denominators(s, &m, 0);
        if (report.verdict == DENOMINATORS_CLEAR) {
            search_region(s, &m);
        } else if (report.verdict == DENOMINATORS_NO_FEASIBLE_POINT) {
            finish_with_nothing_left(s);
        } else if (!has_ended(s, true)) {
            s->end.ratio = report.culprit;
            finish(s, RATIOD_STALLED);
        }
    }
    model_free(&m);
}

static bool prepare(solver *s) {
    model *m = &s->stated;
    if (!model_build(m, s->watch.problem, NULL, NULL))
        return false;
    double **vectors[] = {&s->point,   &s->start,       &s->debug,
                          &s->witness, &s->trial.lower, &s->trial.upper};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(&s->memory, double, m->n);
    s->region = (box){.lower = ARENA_COPY(&s->memory, double, m->lower, m->n),
                      .upper = ARENA_COPY(&s->memory, double, m->upper, m->n),
                      .integer = m->integer};
    s->trial.integer = m->integer;
    s->used = ARENA_NEW(&s->memory, bool, m->n);
    return !s->memory.failed;
}

static ratiod_error run(const ratiod_problem *problem, const ratiod_options *options,
                        ratiod_result *result) {
    solver s = {.end.variable = -1};
    ratiod_error error = RATIOD_ERROR_MEMORY;
    if (monitor_init(&s.watch, problem, options)) {
        if (!has_ended(&s, prepare(&s)))
            find_region(&s);
        if (!s.ended)
            solve_in_region(&s);
        monitor_report_last(&s.watch);
        if (report_result(&s.watch, &s.end, result))
            error = s.lost_debug_point ? RATIOD_ERROR_DEBUG : RATIOD_OK;
    }
    model_free(&s.stated);
    arena_free(&s.memory);
    monitor_free(&s.watch);
    return error;
}

static const char *fault_in(const ratiod_options *options) {
    if (!(options->abs_gap >= 0 && options->rel_gap >= 0 &&
          isfinite(options->abs_gap + options->rel_gap)))
        return "abs_gap and rel_gap must be finite and not negative";
    if (!(options->time_limit >= 0) || options->node_limit < 0)
        return "time_limit and node_limit must not be negative";
    if (options->threads < 1)
        return "threads must be at least 1";
    return (unsigned)options->method > RATIOD_METHOD_PAPER ? "unknown method" : NULL;
}

ratiod_error ratiod_solve(const ratiod_problem *problem, const ratiod_options *options,
                          ratiod_result *result) {
    if (!result)
        return RATIOD_ERROR_ARGUMENT;
    ratiod_options chosen = options ? *options : ratiod_default_options();
    *result = (ratiod_result){.status = RATIOD_STALLED,
                              .method = chosen.method,
                              .objective = NAN,
                              .bound = NAN,
                              .gap = NAN,
                              .max_violation = NAN};
    ratiod_error error = RATIOD_ERROR_ARGUMENT;
    const char *fault = problem ? fault_in(&chosen) : "the problem is null";
    if (!fault) {
        fault = ratiod_method_refusal(problem, chosen.method);
        error = fault ? RATIOD_ERROR_UNSUPPORTED : run(problem, &chosen, result);
    }
    if (error != RATIOD_OK)
        snprintf(result->message, sizeof result->message, "%s",
                 fault ? fault : ratiod_error_text(error));
    return error;
}
