#include "solve/limit.h"

#include "model/sizes.h"
#include "search/judge.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_AXES = 16 };

static const double pole_share = 2e-4, legible_share = 1e-6, far_factor = 50, push_factor = 4;

static bool sum_is_beside_a_pole(const ratiod_sum *sum, const double *x, const double *sizes,
                                 double share) {
    for (const ratiod_ratio *r = sum->ratios; r < sum->ratios + sum->ratio_count; r++)
        if (fabs(quadratic_value(&r->denominator, x)) <
            share * quadratic_term_size(&r->denominator, sizes))
            return true;
    return false;
}

static bool is_within_share_of_a_pole(const ratiod_problem *problem, const double *x,
                                      double share) {
    int width = problem_width(problem);
    double *point = calloc(2 * (size_t)width + 1, sizeof *point);
    if (!point)
        return false;
    double *sizes = point + width;
    ratiod_extend_point(problem, x, point);
    coordinate_sizes(problem, x, sizes);
    bool beside = false;
    problem_cursor cursor = {0};
    for (ratiod_sum sum; !beside && problem_next_sum(problem, &cursor, &sum);)
        beside = sum_is_beside_a_pole(&sum, point, sizes, share);
    for (int k = 0; k < problem->definition_count && !beside; k++) {
        const ratiod_definition *d = &problem->definitions[k];
        ratiod_constraint argument = {.linear = d->arguments->linear,
                                      .ratio_count = d->arguments->ratio_count,
                                      .ratios = d->arguments->ratios};
        beside = definition_has_pole(d) && fabs(ratiod_constraint_value(&argument, point)) <
                                               share * sum_term_size(d->arguments, sizes);
    }
    free(point);
    return beside;
}

bool is_beside_a_pole(const ratiod_problem *problem, const double *x) {
    return is_within_share_of_a_pole(problem, x, pole_share);
}

/* A variable with no bound on that side, which is far beyond where the modest point has it. */
static const ratiod_variable *far_variable(const solver *s, const double *point) {
    const ratiod_problem *problem = s->watch.problem;
    for (int j = 0; j < problem->variable_count; j++) {
        const ratiod_variable *v = &problem->variables[j];
        double x = point[j], modest = isfinite(s->modest.value) ? s->modest.x[j] : 0;
        if (isinf(x > 0 ? v->upper : v->lower) && fabs(x) > far_factor * greater(fabs(modest), 1))
            return v;
    }
    return NULL;
}

/* A variable with no bound on its side, such that going further out with all of those is better. */
static const ratiod_variable *rising_variable(solver *s) {
    const ratiod_problem *problem = s->watch.problem;
    double *x = ARENA_COPY(&s->memory, double, s->watch.solution, problem->variable_count);
    int farthest = -1;
    for (int j = 0; x && j < problem->variable_count; j++) {
        const ratiod_variable *v = &problem->variables[j];
        if (!isinf(x[j] > 0 ? v->upper : v->lower) ||
            fabs(x[j]) < 10 * push_factor * greater(fabs(clamp(0, v->lower, v->upper)), 1))
            continue;
        x[j] *= push_factor;
        farthest = farthest < 0 || fabs(x[j]) > fabs(x[farthest]) ? j : farthest;
    }
    double before = s->watch.value;
    bool better = farthest >= 0 &&
                  judge_stated_point(&s->watch, x).value < before - 4 * DBL_EPSILON * fabs(before);
    return better ? &problem->variables[farthest] : NULL;
}

static void warn(monitor *watch, const ratiod_variable *far) {
    char name[NAME_SIZE], message[RATIOD_MESSAGE_SIZE];
    name_text(far ? far->name : "", name, sizeof name);
    snprintf(
        message, sizeof message,
        "The best value may only be approached, as %s%s. The solution is within the gap of it.",
        name, far ? " grows without limit" : "a denominator or a function's argument nears zero");
    if (watch->run)
        run_warn(watch->run, "limit_not_attained", message);
}

static bool is_legible(const ratiod_problem *problem, const double *x) {
    return !is_within_share_of_a_pole(problem, x, legible_share) &&
           ratiod_max_violation(problem, x) <= 1e-8;
}

static void keep_if_legible(const solver *s, const double *x, attained *kept) {
    const ratiod_problem *problem = s->watch.problem;
    double value = judge_on_problem(problem, x).value;
    if (!(value < kept->value) || !is_legible(problem, x))
        return;
    kept->value = value;
    memcpy(kept->x, x, (size_t)problem->variable_count * sizeof *x);
}

static bool is_extreme(const solver *s, const double *x) {
    return (s->end.went_far && far_variable(s, x)) ||
           (s->end.met_pole && is_beside_a_pole(s->watch.problem, x));
}

static void keep_if_ordinary(const solver *s, const double *x, attained *kept) {
    double value = judge_on_problem(s->watch.problem, x).value;
    if (!(value < kept->value) || is_extreme(s, x))
        return;
    kept->value = value;
    memcpy(kept->x, x, (size_t)s->watch.problem->variable_count * sizeof *x);
}

/* The best that `keep` takes of steps of every length from the solution: towards the modest point,
 * and along the first few axes. */
static attained best_step_back(solver *s,
                               void (*keep)(const solver *, const double *, attained *)) {
    const double *from = s->watch.solution;
    int n = s->watch.problem->variable_count;
    double *x = ARENA_NEW(&s->memory, double, n);
    attained kept = {HUGE_VAL, ARENA_NEW(&s->memory, double, n)};
    for (int digits = 0; x && kept.x && digits <= 6 && !monitor_poll(&s->watch); digits++) {
        double step = pow(10, -digits);
        for (int j = 0; j < n && isfinite(s->modest.value); j++)
            x[j] = s->modest.x[j] + (1 - step) * (from[j] - s->modest.x[j]);
        if (isfinite(s->modest.value))
            keep(s, x, &kept);
        for (int end = 0; end < 2 * n && end < 2 * MOST_AXES && !monitor_poll(&s->watch); end++) {
            memcpy(x, from, (size_t)n * sizeof *x);
            x[end / 2] += (end % 2 ? step : -step) * greater(fabs(x[end / 2]), 1);
            keep(s, x, &kept);
        }
    }
    return kept;
}

void step_back_from_limit(solver *s) {
    if (!isfinite(s->watch.value) || is_legible(s->watch.problem, s->watch.solution))
        return;
    attained kept = best_step_back(s, keep_if_legible);
    if (isfinite(kept.value))
        solver_replace_solution(s, kept);
}

bool is_at_a_limit(solver *s) {
    return is_extreme(s, s->watch.solution) || (s->end.went_far && rising_variable(s));
}

/* A quadratic that is bounded on a polyhedron has a best point there (Frank and Wolfe). */
static bool is_quadratic_program(const ratiod_problem *problem) {
    bool plain = problem->definition_count == 0;
    for (int i = 0; i < problem->constraint_count && plain; i++)
        plain = problem->constraints[i].ratio_count == 0;
    for (int i = 0; i < problem->ratio_count && plain; i++)
        plain = quadratic_is_constant(&problem->ratios[i].denominator);
    return plain;
}

static bool is_optimal(const monitor *watch, double value) {
    return isfinite(value) && value - watch->bound <= monitor_tolerance(watch, value);
}

void settle_limit(solver *s) {
    monitor *watch = &s->watch;
    const ratiod_variable *rising = s->end.went_far ? rising_variable(s) : NULL;
    bool extreme = rising || is_extreme(s, watch->solution);
    if (!extreme && !s->end.went_far)
        return;
    if (!rising && is_optimal(watch, s->modest.value) && !is_extreme(s, s->modest.x) &&
        (extreme || s->modest.value <= watch->value + watch->rounding || !watch->is_zero)) {
        solver_replace_solution(s, s->modest);
        return;
    }
    if (!extreme || is_quadratic_program(watch->problem))
        return;
    attained ordinary = rising ? (attained){HUGE_VAL, NULL} : best_step_back(s, keep_if_ordinary);
    if (ordinary.value <= watch->value + watch->rounding && is_optimal(watch, ordinary.value))
        solver_replace_solution(s, ordinary);
    else if (rising || watch->value > watch->bound)
        warn(watch, rising || !s->end.went_far ? rising : far_variable(s, watch->solution));
}
