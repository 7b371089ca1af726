#include "solve/limit.h"

#include "model/jumps.h"
#include "model/sizes.h"
#include "model/tolerances.h"
#include "search/judge.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_AXES = 16 };

static const double far_factor = 50, push_factor = 4;

/* The divisor that is the least share of its terms. */
typedef struct {
    double share, value;
    int number; /* among the denominators and the arguments of functions with poles */
} nearest_pole;

static void note_divisor(nearest_pole *nearest, int *number, int wanted, double value,
                         double size) {
    if (wanted < 0 ? fabs(value) < nearest->share * size : *number == wanted)
        *nearest = (nearest_pole){fabs(value) / size, value, *number};
    ++*number;
}

/* Or else that of a given number, if that is not negative. */
static nearest_pole find_pole(const ratiod_problem *problem, const double *x, int wanted) {
    nearest_pole nearest = {HUGE_VAL, NAN, -1};
    int width = problem_width(problem), number = 0;
    double *point = calloc(2 * (size_t)width + 1, sizeof *point);
    if (!point)
        return nearest;
    double *sizes = point + width;
    ratiod_extend_point(problem, x, point);
    coordinate_sizes(problem, x, sizes);
    problem_cursor cursor = {0};
    for (ratiod_sum sum; problem_next_sum(problem, &cursor, &sum);)
        for (const ratiod_ratio *r = sum.ratios; r < sum.ratios + sum.ratio_count; r++)
            note_divisor(&nearest, &number, wanted, quadratic_value(&r->denominator, point),
                         quadratic_term_size(&r->denominator, sizes));
    for (int k = 0; k < problem->definition_count; k++) {
        const ratiod_sum *u = problem->definitions[k].arguments;
        ratiod_constraint argument = {
            .linear = u->linear, .ratio_count = u->ratio_count, .ratios = u->ratios};
        const ratiod_definition *d = &problem->definitions[k];
        if (!definition_has_pole(d))
            continue;
        ball value = ball_exact(ratiod_constraint_value(&argument, point));
        note_divisor(&nearest, &number, wanted,
                     unary_clearance((unary){d->function, d->exponent}, value).high,
                     sum_term_size(u, sizes));
    }
    free(point);
    return nearest;
}

bool is_beside_a_pole(const ratiod_problem *problem, const double *x) {
    return find_pole(problem, x, -1).share < BESIDE_POLE_SHARE;
}

static bool is_better_and_nearer(const solver *s, const double *x, nearest_pole from) {
    return fabs(find_pole(s->watch.problem, x, from.number).value) < 0.7 * fabs(from.value) &&
           judge_on_problem(s->watch.problem, x).value <= s->watch.best.value;
}

/* Whether going most of the way to the pole does no harm: with all the coordinates that are nearly
 * at a bound or at zero, or with one alone. */
static bool gains_towards_pole(solver *s) {
    const ratiod_problem *problem = s->watch.problem;
    const double *from = s->watch.best.point;
    int n = problem->variable_count;
    nearest_pole pole = find_pole(problem, from, -1);
    double *x = ARENA_NEW(&s->memory, double, n);
    for (int j = 0; x && j < n; j++) {
        const ratiod_variable *v = &problem->variables[j];
        double end = from[j] - v->lower < v->upper - from[j] ? v->lower : v->upper;
        end = fabs(from[j]) < fabs(from[j] - end) ? 0 : end;
        x[j] = fabs(from[j] - end) < sqrt(BESIDE_POLE_SHARE) * greater(fabs(end), 1)
                   ? end + (from[j] - end) / push_factor
                   : from[j];
    }
    if (!x || is_better_and_nearer(s, x, pole))
        return x != NULL;
    for (int j = 0; j < n && j < MOST_AXES; j++) {
        memcpy(x, from, (size_t)n * sizeof *x);
        x[j] += 1e-7 * greater(fabs(from[j]), 1e-7);
        double rate = (find_pole(problem, x, pole.number).value - pole.value) / (x[j] - from[j]);
        x[j] = from[j] - (1 - 1 / push_factor) * pole.value / rate;
        if (is_better_and_nearer(s, x, pole))
            return true;
    }
    return false;
}

static bool is_open_beyond(const ratiod_variable *v, double x) {
    return isinf(x > 0 ? v->upper : v->lower);
}

/* A variable with no bound on that side, which is far beyond where the ordinary point has it. */
static const ratiod_variable *far_variable(const solver *s, const double *point) {
    const ratiod_problem *problem = s->watch.problem;
    for (int j = 0; j < problem->variable_count; j++) {
        const ratiod_variable *v = &problem->variables[j];
        double x = point[j], ordinary = s->ordinary.has_point ? s->ordinary.point[j] : 0;
        if (is_open_beyond(v, x) && fabs(x) > far_factor * greater(fabs(ordinary), 1))
            return v;
    }
    return NULL;
}

/* Judges the solution with that variable further out, or if it is null with all that are large and
 * have no bound there. Names the farthest in its place, and leaves the point in s->stated. */
static judgement push_out(solver *s, const ratiod_variable **which) {
    const ratiod_problem *problem = s->watch.problem;
    const ratiod_variable *only = *which;
    double farthest = 0;
    for (int j = 0; j < problem->variable_count; j++) {
        const ratiod_variable *v = &problem->variables[j];
        double x = s->watch.best.point[j];
        double large = 10 * push_factor * greater(fabs(clamp(0, v->lower, v->upper)), 1);
        bool goes = only ? v == only : is_open_beyond(v, x) && fabs(x) >= large;
        s->stated[j] = goes ? push_factor * x : x;
        if (goes && fabs(x) > farthest) {
            farthest = fabs(x);
            *which = v;
        }
    }
    return *which ? judge_on_problem(problem, s->stated) : REFUSED;
}

/* The farthest of the large variables, if going further out with them is better. */
static const ratiod_variable *rising_variable(solver *s) {
    const ratiod_variable *farthest = NULL;
    double before = s->watch.best.value;
    judgement found = push_out(s, &farthest);
    if (found.verdict == POINT_FEASIBLE)
        monitor_record_point(&s->watch, s->stated, found);
    return found.value < before - 4 * DBL_EPSILON * fabs(before) ? farthest : NULL;
}

/* With no ordinary point to go by, a large value is far only if a larger one is as good. */
static const ratiod_variable *escaping_variable(solver *s) {
    const ratiod_variable *far = s->end.went_far ? far_variable(s, s->watch.best.point) : NULL;
    if (!far || s->ordinary.has_point)
        return far;
    return monitor_gap_is_closed(&s->watch, push_out(s, &far).value, s->watch.bound) ? far : NULL;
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

static bool is_legible(const solver *s, const double *x) {
    const ratiod_problem *problem = s->watch.problem;
    return !(find_pole(problem, x, -1).share < LEGIBLE_SHARE) &&
           ratiod_max_violation(problem, x) <= 1e-8;
}

static bool is_extreme(const solver *s, const double *x) {
    return (s->end.went_far && far_variable(s, x)) ||
           (s->end.met_pole && is_beside_a_pole(s->watch.problem, x));
}

static bool is_ordinary(const solver *s, const double *x) {
    return !is_extreme(s, x);
}

typedef bool (*point_test)(const solver *s, const double *x);

static void keep_if(const solver *s, point_test suits, const double *x, incumbent *kept) {
    double value = judge_on_problem(s->watch.problem, x).value;
    if (value < kept->value && suits(s, x))
        incumbent_improve(kept, x, value);
}

/* The best that suits, of steps of every length from the solution: towards the ordinary point, and
 * along the first few axes. False if none does. */
static bool step_back(solver *s, point_test suits, incumbent *kept) {
    const double *from = s->watch.best.point;
    int n = s->watch.problem->variable_count;
    double *x = ARENA_NEW(&s->memory, double, n);
    if (!x || !incumbent_start(kept, n, &s->memory))
        return false;
    for (int digits = 0; digits <= 6 && !monitor_poll(&s->watch); digits++) {
        double step = pow(10, -digits);
        for (int j = 0; j < n && s->ordinary.has_point; j++)
            x[j] = s->ordinary.point[j] + (1 - step) * (from[j] - s->ordinary.point[j]);
        if (s->ordinary.has_point)
            keep_if(s, suits, x, kept);
        for (int end = 0; end < 2 * n && end < 2 * MOST_AXES && !monitor_poll(&s->watch); end++) {
            memcpy(x, from, (size_t)n * sizeof *x);
            x[end / 2] += (end % 2 ? step : -step) * greater(fabs(x[end / 2]), 1);
            keep_if(s, suits, x, kept);
        }
    }
    return kept->has_point;
}

void step_back_from_limit(solver *s) {
    incumbent back;
    if (s->watch.best.has_point && !is_legible(s, s->watch.best.point) &&
        step_back(s, is_legible, &back))
        solver_replace_solution(s, &back);
}

bool is_at_a_limit(solver *s) {
    return is_extreme(s, s->watch.best.point) || (s->end.went_far && rising_variable(s));
}

void settle_limit(solver *s) {
    monitor *watch = &s->watch;
    if (watch->run && gains_towards_jump(watch->problem, watch->best.point))
        run_warn(watch->run, "limit_not_attained",
                 "The best value may only be approached, as the argument of a floor, a ceil or a "
                 "sign nears a jump. The solution is within the gap of it.");
    const ratiod_variable *rising = s->end.went_far ? rising_variable(s) : NULL;
    bool extreme = rising || is_extreme(s, watch->best.point);
    if (!extreme && !s->end.went_far)
        return;
    if (!rising && monitor_gap_is_closed(watch, s->ordinary.value, watch->bound) &&
        !is_extreme(s, s->ordinary.point) &&
        (extreme || s->ordinary.value <= watch->best.value + watch->rounding || !watch->is_zero)) {
        solver_replace_solution(s, &s->ordinary);
        return;
    }
    /* A quadratic that is bounded on a polyhedron has a best point there (Frank and Wolfe). */
    if (!extreme || problem_polyhedral_degree(watch->problem) <= 2)
        return;
    const ratiod_variable *far = escaping_variable(s);
    incumbent back;
    if (!rising && step_back(s, is_ordinary, &back) &&
        back.value <= watch->best.value + watch->rounding &&
        monitor_gap_is_closed(watch, back.value, watch->bound))
        solver_replace_solution(s, &back);
    else if (rising || (watch->best.value > watch->bound && (far || gains_towards_pole(s))))
        warn(watch, rising ? rising : far);
}
