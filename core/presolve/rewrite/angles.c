/* Two rewritings for sin, cos and tan.
 *
 * A variable that only turns angles, at rates that are in the ratios of whole numbers, repeats
 * everything after some period. One period of its range is then enough.
 *
 * An angle that ends at pi()/2 ends, in doubles, a little beyond it, where cos is negative and tan
 * has passed its pole. So where only the exact ends show a sign, a constraint states it. */
#include "presolve/rewrite/ends.h"
#include "presolve/rewrite/lattice.h"
#include "presolve/rewrite/rewrite.h"
#include "presolve/rewrite/rewriter.h"

static bool repeats(const ratiod_definition *d) {
    unary f = {d->function, d->exponent};
    return unary_period(f) > 0 && unary_drift(f) == 0;
}

static bool has_angles(const ratiod_problem *problem) {
    for (int k = 0; k < problem->definition_count; k++)
        if (repeats(&problem->definitions[k]))
            return true;
    return false;
}

/* ---- Periods ---- */

/* Of a period: the width that is kept, which leaves room for rounding. */
static const double kept_share = 1.01;

typedef struct {
    const ratiod_problem *problem;
    bool *used; /* by coordinate: in some other way */
    /* By variable: its first angle's turns per unit, times pi; and how many of those turns make a
     * period of every angle. */
    ball *rates;
    double *turns;
} angle_uses;

/* Rates in doubt drift apart, unless they are the same number. */
static void note_rate(angle_uses *c, int j, ball rate) {
    if (c->turns[j] == 0) {
        c->rates[j] = rate;
        c->turns[j] = 1;
    } else if (fabs(rate.high) != fabs(c->rates[j].high) ||
               fabs(rate.low) != fabs(c->rates[j].low)) {
        ball ratio = ball_divide(rate, c->rates[j]);
        c->turns[j] = ratio.doubt > 0 ? HUGE_VAL : common_denominator(c->turns[j], ratio);
    }
}

static void note_angle(angle_uses *c, const ratiod_definition *d, term_sum *terms) {
    const ratiod_sum *angle = d->arguments;
    for (const ratiod_ratio *r = angle->ratios; r < angle->ratios + angle->ratio_count; r++) {
        quadratic_mark_used(&r->denominator, c->used);
        (ratio_is_polynomial(r) ? quadratic_mark_curved : quadratic_mark_used)(&r->numerator,
                                                                               c->used);
    }
    terms_clear(terms);
    terms_add_polynomial(terms, angle,
                         ball_exact(M_PI / unary_period((unary){d->function, d->exponent})));
    terms_merge(terms);
    for (const monomial *t = terms->terms; t < terms->terms + terms->count; t++)
        if (t->first == NO_VARIABLE && t->second != NO_VARIABLE &&
            t->second < c->problem->variable_count)
            note_rate(c, t->second, t->value);
}

/* By variable, or 0 where nothing is gained. Null if that is everywhere. */
static const double *find_periods(const ratiod_problem *problem, arena *memory) {
    int n = problem->variable_count;
    angle_uses c = {problem, ARENA_NEW(memory, bool, problem_width(problem)),
                    ARENA_NEW(memory, ball, n), ARENA_NEW(memory, double, n)};
    if (memory->failed)
        return NULL;
    term_sum terms = {.memory = memory, .problem = problem};
    problem_cursor cursor = {0};
    int place = 0;
    for (ratiod_sum sum; problem_next_sum(problem, &cursor, &sum); place = cursor.place)
        if (place < problem->definition_count && repeats(&problem->definitions[place]))
            note_angle(&c, &problem->definitions[place], &terms);
        else
            sum_mark_used(&sum, c.used);
    terms_free(&terms);
    bool any = false;
    for (int j = 0; j < n; j++) {
        const ratiod_variable *v = &problem->variables[j];
        double period = c.turns[j] * M_PI / fabs(c.rates[j].high);
        bool gains = !c.used[j] && v->type == RATIOD_CONTINUOUS && ball_fits_double(c.rates[j]) &&
                     v->upper - v->lower > 1.5 * period &&
                     fabs(clamp(0, v->lower, v->upper)) < 1e9 * period;
        c.turns[j] = gains ? period : 0;
        any |= gains;
    }
    return any && !memory->failed ? c.turns : NULL;
}

static bool carry(const ratiod_problem *self, const double *before, double *x) {
    for (int j = 0; j < self->variable_count; j++) {
        const ratiod_variable *v = &self->variables[j], *old = &self->edit.before->variables[j];
        double middle = (v->lower + v->upper) / 2;
        bool wraps = (v->lower > old->lower || v->upper < old->upper) &&
                     (before[j] < v->lower || before[j] > v->upper);
        x[j] = wraps ? middle + remainder(before[j] - middle, (v->upper - v->lower) / kept_share)
                     : before[j];
    }
    return true;
}

static ratiod_problem *keep_one_period(const ratiod_problem *problem, const double *periods,
                                       interrupt stop) {
    rewriter w;
    if (!rewriter_start(&w, problem, stop))
        return NULL;
    for (int j = 0; j < problem->variable_count; j++) {
        ratiod_variable v = problem->variables[j];
        double width = kept_share * periods[j];
        if (width > 0) {
            v.lower = clamp(-width / 2, v.lower, v.upper - width);
            v.upper = lesser(v.lower + width, v.upper);
        }
        rewriter_keep_variable(&w, j, v);
    }
    rewriter_keep_definitions(&w);
    ratiod_problem *made = rewriter_keep_rest(&w, NULL);
    if (made)
        made->edit.carry = carry;
    return made;
}

ratiod_problem *rewrite_periods(const ratiod_problem *problem, interrupt stop) {
    arena memory = {0};
    const double *periods = has_angles(problem) ? find_periods(problem, &memory) : NULL;
    ratiod_problem *made = periods ? keep_one_period(problem, periods, stop) : NULL;
    arena_free(&memory);
    return made;
}

/* ---- Signs ---- */

/* Of an angle's size: more than rounding, and too little to hold two zeros or poles. */
static const double rim = 1e-9, largest_angle = 1e6;

static int sign_over(unary f, interval u) {
    interval values = unary_enclose(f, 0, u);
    return values.lower > 0 ? 1 : values.upper < 0 ? -1 : 0;
}

/* An end within its doubt of a zero or a pole counts as on it, unless its centre is beyond. */
static bool ends_with_sign(unary f, ball end, int sign) {
    end.doubt = end.doubt <= 4 * DBL_EPSILON * fabs(end.high) ? 0 : end.doubt;
    ball value = unary_precise_value(f, end, (ball){0});
    return ball_is(value, 0) || (unary_has_pole(f) && ball_is(unary_clearance(f, end), 0)) ||
           sign * value.high > ball_radius(value);
}

/* 1 or -1, or 0 if there is none or intervals see it. */
static int hidden_sign(const ratiod_problem *problem, const ends *known,
                       const ratiod_definition *d) {
    unary f = {d->function, d->exponent};
    if (!repeats(d))
        return 0;
    ends u = ends_of_sum(problem, known, d->arguments);
    double size = greater(-u.lower.high, u.upper.high), margin = rim * size;
    if (!(size < largest_angle && u.upper.high - u.lower.high > 2 * margin))
        return 0;
    int sign = sign_over(f, (interval){u.lower.high + margin, u.upper.high - margin});
    bool hidden =
        sign != 0 && sign_over(f, (interval){u.lower.high - margin, u.upper.high + margin}) == 0;
    return hidden && ends_with_sign(f, u.lower, sign) && ends_with_sign(f, u.upper, sign) ? sign
                                                                                          : 0;
}

static ratiod_problem *state_signs(const ratiod_problem *problem, const ends *known,
                                   interrupt stop) {
    rewriter w;
    if (!rewriter_start(&w, problem, stop))
        return NULL;
    rewriter_keep_variables(&w);
    rewriter_keep_definitions(&w);
    rewriter_keep_constraints(&w, NULL);
    for (int k = 0; k < problem->definition_count; k++) {
        int sign = hidden_sign(problem, known, &problem->definitions[k]),
            j = problem->variable_count + k;
        if (sign != 0)
            rewriter_constrain(&w, (ratiod_sum){.linear = rewriter_coordinate(&w, j)},
                               sign > 0 ? 0 : -HUGE_VAL, sign > 0 ? HUGE_VAL : 0);
    }
    rewriter_keep_objective(&w);
    return rewriter_finish(&w);
}

ratiod_problem *rewrite_quadrants(const ratiod_problem *problem, interrupt stop) {
    arena memory = {0};
    const ends *known =
        has_angles(problem) ? ends_of_coordinates(problem, SIDES_IN_DOUBT, &memory) : NULL;
    bool any = false;
    for (int k = 0; known && k < problem->definition_count && !any; k++)
        any = hidden_sign(problem, known, &problem->definitions[k]) != 0;
    ratiod_problem *made = any ? state_signs(problem, known, stop) : NULL;
    arena_free(&memory);
    return made;
}
