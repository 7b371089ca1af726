#include "model/jumps.h"

#include "model/sizes.h"
#include "model/verdict.h"
#include "support/sorted.h"

#include <stdlib.h>

enum {
    MOST_MOVES = 4,
    MOST_TRIALS = 64,
    FEWEST_TRIES = 16,
    TRIED_TERMS = 20000,
    SHORT_DIGITS = 10
};

/* The constraints are taken to magnify a miss no more than this, on its way to an argument. */
static const double most_leverage = 1e4;
/* Of an argument's terms: how far it may be moved, and how far into an open side it is put. */
static const double farthest_move = 1e-6, open_margin = 1e-9;

bool problem_has_jumps(const ratiod_problem *problem) {
    for (int k = 0; k < problem->definition_count; k++)
        if (definition_has_jump(&problem->definitions[k]))
            return true;
    return false;
}

/* Of an argument, from the nearest jump. */
typedef struct {
    double past, size;
    double value, value_at_jump;
} position;

static position position_of(evaluation *at, const ratiod_definition *d) {
    unary f = {d->function, d->exponent};
    measured u = measure_precisely(at, d->arguments);
    ball past = unary_clearance(f, u.value);
    return (position){past.high, u.size, unary_precise_value(f, u.value, (ball){0}).high,
                      unary_precise_value(f, ball_subtract(u.value, past), (ball){0}).high};
}

bool jump_is_bought(evaluation *at) {
    const ratiod_problem *problem = at->problem;
    double distance = HUGE_VAL, share = HUGE_VAL;
    for (int k = 0; k < problem->definition_count && problem->constraint_count > 0; k++) {
        if (!definition_has_jump(&problem->definitions[k]))
            continue;
        position u = position_of(at, &problem->definitions[k]);
        if (u.value != u.value_at_jump) {
            distance = lesser(fabs(u.past), distance);
            share = lesser(fabs(u.past) / u.size, share);
        }
    }
    for (int i = 0; i < problem->constraint_count && distance < HUGE_VAL; i++) {
        const ratiod_constraint *c = &problem->constraints[i];
        ratiod_sum sum = constraint_sum(c);
        measured own = measure_roughly(at, &sum);
        double allowed = lesser(distance, end_product(share, own.size > 0 ? own.size : HUGE_VAL)) /
                         most_leverage;
        if (!(constraint_miss(at, c, own.value) + ball_radius(own.value) <= allowed) &&
            constraint_miss(at, c, measure_precisely(at, &sum).value) > allowed)
            return true;
    }
    return false;
}

/* ---- Settling a point ---- */

typedef struct {
    const ratiod_problem *problem;
    double *x;
    evaluation at;
    coordinate_list beneath; /* what the argument in hand rests on */
    int trials_left;         /* of those that go through other definitions */
} settler;

/* Most vertices are short decimals, which the judge reads exactly, but for an LP's rounding. */
static void round_to_short_decimals(settler *s) {
    for (int j = 0; j < s->problem->variable_count; j++) {
        const ratiod_variable *v = &s->problem->variables[j];
        double size = greater(fabs(s->x[j]), variable_unit(v));
        if (!(size > 1e-100 && size < 1e100))
            continue;
        int shift = SHORT_DIGITS - (int)ceil(log10(size));
        double digits = rint(ball_times_power_of_ten(ball_exact(s->x[j]), shift).high);
        double rounded = ball_times_power_of_ten(ball_exact(digits), -shift).high + 0.0;
        if (fabs(rounded - s->x[j]) <= 1e-13 * size && rounded >= v->lower && rounded <= v->upper)
            s->x[j] = rounded;
    }
    evaluation_sharpen(&s->at);
}

/* In ascending order. True if it rests on another definition. */
static bool list_beneath(settler *s, const ratiod_definition *d) {
    coordinate_list *list = &s->beneath;
    int n = s->problem->variable_count;
    while (list->count > 0)
        list->is_listed[list->index[--list->count]] = false;
    sum_each_index(d->arguments, list_indices, list);
    for (int at = 0; at < list->count; at++) {
        const ratiod_definition *own = ratiod_get_definition(s->problem, list->index[at] - n);
        for (int a = 0; own && a < own->argument_count; a++)
            sum_each_index(&own->arguments[a], list_indices, list);
    }
    qsort(list->index, (size_t)list->count, sizeof *list->index, by_index);
    return list->count > 0 && list->index[list->count - 1] >= n;
}

static position try_value(settler *s, const ratiod_definition *d, bool nested, int j,
                          double value) {
    s->x[j] = value;
    if (nested) {
        s->trials_left--;
        evaluation_sharpen(&s->at);
    }
    return position_of(&s->at, d);
}

/* By the secant method in variable j, towards `aim` past the jump. A last digit too few is made up
 * by aiming further. */
static bool move_variable(settler *s, const ratiod_definition *d, bool nested, int j, position u,
                          double wanted, double aim) {
    const ratiod_variable *v = &s->problem->variables[j];
    double start = s->x[j], size = greater(fabs(start), variable_unit(v));
    double step = (start + 1e-7 * size <= v->upper ? 1e-7 : -1e-7) * size;
    double slope = (try_value(s, d, nested, j, start + step).past - u.past) / step, x = start;
    for (int move = 0; move < MOST_MOVES; move++) {
        double next = ball_add(ball_of(x), ball_exact((aim - u.past) / slope)).high;
        if (next == x)
            next = nextafter(x, (wanted - u.value) * slope * HUGE_VAL);
        x = fabs(next) < 1e-6 * fabs(x) ? 0 : next;
        if (!(x >= v->lower && x <= v->upper && fabs(x - start) <= farthest_move * size))
            break;
        u = try_value(s, d, nested, j, x);
        if (u.value == wanted)
            return true;
    }
    try_value(s, d, nested, j, start);
    return false;
}

/* Each try reads the whole argument, so in a long one only some variables get one. */
static void move_argument(settler *s, int k, position u, double wanted) {
    const ratiod_definition *d = &s->problem->definitions[k];
    bool nested = list_beneath(s, d);
    s->trials_left -= nested;
    double aim = wanted == u.value_at_jump
                     ? 0
                     : copysign(open_margin * greater(u.size, 1), wanted - u.value_at_jump);
    int tries = FEWEST_TRIES + TRIED_TERMS / (s->beneath.count + 1);
    int tries_left[2] = {tries, tries}; /* for variables at a bound, and for the others */
    for (int at = 0; at < s->beneath.count && s->trials_left > 0; at++) {
        int j = s->beneath.index[at];
        const ratiod_variable *v = ratiod_get_variable(s->problem, j);
        if (v && v->type == RATIOD_CONTINUOUS && v->lower < v->upper &&
            tries_left[v->lower < s->x[j] && s->x[j] < v->upper]-- > 0 &&
            move_variable(s, d, nested, j, u, wanted, aim))
            return;
    }
}

static bool settle(settler *s, const double *wanted, bool closed_only) {
    bool rounded = false, any_open = false;
    for (int k = 0; k < s->problem->definition_count; k++) {
        const ratiod_definition *d = &s->problem->definitions[k];
        if (!definition_has_jump(d))
            continue;
        position u = position_of(&s->at, d);
        if (!(fabs(u.past) <= farthest_move * greater(u.size, 1)))
            continue;
        any_open |= wanted[k] != u.value_at_jump;
        double target = closed_only ? u.value_at_jump : wanted[k];
        if (u.value != target && !rounded) {
            rounded = true;
            round_to_short_decimals(s);
            u = position_of(&s->at, d);
        }
        if (u.value != target && s->trials_left > 0)
            move_argument(s, k, u, target);
    }
    return any_open;
}

bool jumps_settle_point(const ratiod_problem *problem, const double *wanted, bool closed_only,
                        double *x) {
    arena memory = {0};
    settler s = {problem, x,
                 .beneath = {.index = ARENA_NEW(&memory, int, problem_width(problem)),
                             .is_listed = ARENA_NEW(&memory, bool, problem_width(problem))},
                 .trials_left = MOST_TRIALS};
    ball *defined = ARENA_NEW(&memory, ball, problem->definition_count);
    bool any_open = false;
    if (!memory.failed) {
        evaluation_start(&s.at, problem, x, NULL, defined);
        any_open = settle(&s, wanted, closed_only);
    }
    arena_free(&memory);
    return any_open;
}

bool gains_towards_jump(const ratiod_problem *problem, const double *x) {
    double *closed =
        problem_has_jumps(problem) ? calloc((size_t)problem_width(problem), sizeof *closed) : NULL;
    if (!closed)
        return false;
    ratiod_extend_point(problem, x, closed);
    judgement own = judge_on_problem(problem, x);
    bool gains = jumps_settle_point(problem, closed + problem->variable_count, true, closed) &&
                 judge_on_problem(problem, closed).value > own.value + 1e-5 * fabs(own.value);
    for (int j = 0; j < problem->variable_count; j++)
        closed[j] = x[j] + 1e3 * (x[j] - closed[j]);
    gains = gains && judge_on_problem(problem, closed).value > own.value;
    free(closed);
    return gains;
}
