#include "presolve/rewrite/ends.h"

#include "model/compare.h"
#include "model/sizes.h"

static const ends no_ends = {{.high = -HUGE_VAL}, {.high = HUGE_VAL}};

static ends just(ball value) {
    return (ends){value, value};
}

static ends typed_ends(const ratiod_problem *problem, side_reading reading, interval range) {
    ends typed = {problem_number(problem, range.lower), problem_number(problem, range.upper)};
    if (reading == SIDES_AT_CENTRES)
        typed.lower.doubt = typed.upper.doubt = 0;
    return typed;
}

static bool is_below(ball a, ball b) {
    return a.high != b.high ? a.high < b.high : a.low < b.low;
}

/* Of two ends that overlap, either may be the outer. */
static ball outer(ball chosen, ball other) {
    if (ball_is_finite(chosen) && ball_is_finite(other))
        chosen.doubt = greater(other.doubt - fabs(chosen.high - other.high), chosen.doubt);
    return chosen;
}

static ends hull(ends a, ends b) {
    return (ends){is_below(a.lower, b.lower) ? outer(a.lower, b.lower) : outer(b.lower, a.lower),
                  is_below(a.upper, b.upper) ? outer(b.upper, a.upper) : outer(a.upper, b.upper)};
}

static ends meet(ends a, ends b) {
    return (ends){is_below(a.lower, b.lower) ? b.lower : a.lower,
                  is_below(a.upper, b.upper) ? a.upper : b.upper};
}

/* An end that overflowed, or has no value, says nothing. */
static ends checked(ends a) {
    return (ends){ball_is_finite(a.lower) ? a.lower : no_ends.lower,
                  ball_is_finite(a.upper) ? a.upper : no_ends.upper};
}

static ends plus(ends a, ends b) {
    return checked((ends){ball_add(a.lower, b.lower), ball_add(a.upper, b.upper)});
}

static ends corner(ball a, ball b) {
    if (ball_is(a, 0) || ball_is(b, 0))
        return just((ball){0});
    bool unsure =
        (ball_may_be_zero(a) && !ball_is_finite(b)) || (ball_may_be_zero(b) && !ball_is_finite(a));
    return unsure ? no_ends : just(ball_multiply(a, b));
}

static ends times(ends a, ends b) {
    return checked(hull(hull(corner(a.lower, b.lower), corner(a.lower, b.upper)),
                        hull(corner(a.upper, b.lower), corner(a.upper, b.upper))));
}

static ends squared(ends a) {
    return meet(times(a, a), (ends){{0}, no_ends.upper});
}

static ball inverse(ball a) {
    return ball_is_finite(a) ? ball_divide(ball_exact(1), a) : (ball){0};
}

static ends over(ends a, ends b) {
    bool has_sign = ball_lower(b.lower) > 0 || ball_upper(b.upper) < 0;
    return has_sign ? times(a, (ends){inverse(b.upper), inverse(b.lower)}) : no_ends;
}

static ends plus_multiple(const ratiod_problem *problem, ends total, double weight, ends term) {
    return plus(total, times(just(problem_number(problem, weight)), term));
}

static ends ends_of_affine(const ratiod_problem *problem, const ends *known,
                           const ratiod_affine *f) {
    ends total = just(problem_number(problem, f->constant));
    for (int k = 0; k < f->count; k++)
        total = plus_multiple(problem, total, f->value[k], known[f->index[k]]);
    return total;
}

ends ends_of_quadratic(const ratiod_problem *problem, const ends *known,
                       const ratiod_quadratic *f) {
    ends total = ends_of_affine(problem, known, &f->linear);
    for (int k = 0; k < f->entry_count; k++) {
        ends left = known[f->rows[k]];
        total = plus_multiple(problem, total, f->values[k],
                              f->rows[k] == f->cols[k] ? squared(left)
                                                       : times(left, known[f->cols[k]]));
    }
    for (const ratiod_product *p = f->products; p < f->products + f->product_count; p++) {
        ends left = ends_of_affine(problem, known, &p->left);
        total = plus_multiple(problem, total, p->weight,
                              affines_match(&p->left, &p->right)
                                  ? squared(left)
                                  : times(left, ends_of_affine(problem, known, &p->right)));
    }
    return total;
}

ends ends_of_sum(const ratiod_problem *problem, const ends *known, const ratiod_sum *sum) {
    ends total = ends_of_affine(problem, known, &sum->linear);
    for (const ratiod_ratio *r = sum->ratios; r < sum->ratios + sum->ratio_count; r++)
        total = plus_multiple(problem, total, r->weight,
                              over(ends_of_quadratic(problem, known, &r->numerator),
                                   ends_of_quadratic(problem, known, &r->denominator)));
    return total;
}

ends ends_of_terms(const ratiod_problem *problem, const ends *known, int count,
                   const monomial *terms, const ratiod_sum *rest) {
    ends total = ends_of_sum(problem, known, rest);
    for (int k = 0; k < count; k++)
        total = plus(total, times(just(terms[k].value), known[terms[k].second]));
    return total;
}

/* A monotone function's are its values at the ends. Another's are often just as plain: 0 or 1. */
static ends ends_of_function(const ratiod_problem *problem, unary f, ends u) {
    interval around = {ball_lower(u.lower), ball_upper(u.upper)};
    interval values = unary_enclose(f, 0, around);
    if (interval_is_empty(values))
        return no_ends;
    ends range = checked((ends){ball_exact(values.lower), ball_exact(values.upper)});
    int direction = unary_direction(f, around);
    if (direction == 0 || unary_worst_break(f, around, 0).kind == BREAK_POLE)
        return range;
    ball exponent = problem_number(problem, f.exponent), at[2] = {u.lower, u.upper};
    for (int end = 0; end < 2; end++) {
        bool inside = ball_is_finite(at[end]) && (at[end].high >= 0 || !unary_needs_nonnegative(f));
        at[end] = inside ? unary_precise_value(f, at[end], exponent) : ball_exact(NAN);
    }
    return meet(range, checked((ends){at[direction < 0], at[direction > 0]}));
}

static ends ends_of_definition(const ratiod_problem *problem, const ends *known,
                               const ratiod_definition *d) {
    ends range = ends_of_sum(problem, known, d->arguments);
    if (function_is_unary(d->function))
        return ends_of_function(problem, (unary){d->function, d->exponent}, range);
    for (int a = 1; a < d->argument_count; a++) {
        ends next = ends_of_sum(problem, known, &d->arguments[a]);
        ends wide = hull(range, next), narrow = meet(range, next);
        range = d->function == RATIOD_MAX ? (ends){narrow.lower, wide.upper}
                                          : (ends){wide.lower, narrow.upper};
    }
    return range;
}

/* What a linear constraint says of the terms, or nothing if it is not on a multiple of them. */
static ends ends_by_row(const ratiod_problem *problem, side_reading reading,
                        const ratiod_constraint *c, int count, const monomial *terms) {
    const ratiod_affine *row = &c->linear;
    if (c->ratio_count > 0 || row->count != count || row->index[0] != terms->second ||
        row->value[0] == 0)
        return no_ends;
    ball multiple = ball_divide(terms->value, problem_number(problem, row->value[0]));
    for (int k = 1; k < count; k++) {
        ball own = ball_multiply(multiple, problem_number(problem, row->value[k]));
        if (row->index[k] != terms[k].second || !ball_is(ball_subtract(own, terms[k].value), 0))
            return no_ends;
    }
    return times(just(multiple), plus(typed_ends(problem, reading, (interval){c->lower, c->upper}),
                                      just(ball_negate(problem_number(problem, row->constant)))));
}

ends ends_within_rows(const term_sum *f, side_reading reading, ends range) {
    const ratiod_problem *problem = f->problem;
    if (f->count == 0 || f->product_count > 0 || f->terms[f->count - 1].first != NO_VARIABLE)
        return range;
    int offset = f->terms->second == NO_VARIABLE;
    ends constant = just(offset ? f->terms->value : (ball){0});
    for (int i = 0; i < problem->constraint_count && f->count > offset; i++) {
        ends own = ends_by_row(problem, reading, &problem->constraints[i], f->count - offset,
                               f->terms + offset);
        range = meet(range, plus(own, constant));
    }
    return range;
}

ends *ends_of_variables(const ratiod_problem *problem, side_reading reading, arena *memory) {
    int n = problem->variable_count;
    ends *known = ARENA_NEW(memory, ends, problem_width(problem));
    if (!known)
        return NULL;
    for (int j = 0; j < n; j++)
        known[j] = typed_ends(problem, reading, variable_range(&problem->variables[j]));
    for (const ratiod_constraint *c = problem->constraints;
         c < problem->constraints + problem->constraint_count; c++)
        if (c->linear.count == 1 && *c->linear.index < n)
            known[*c->linear.index] =
                meet(known[*c->linear.index],
                     ends_by_row(problem, reading, c, 1,
                                 &(monomial){NO_VARIABLE, *c->linear.index, ball_exact(1)}));
    for (int j = n; j < problem_width(problem); j++)
        known[j] = no_ends;
    return known;
}

const ends *ends_of_coordinates(const ratiod_problem *problem, side_reading reading,
                                arena *memory) {
    ends *known = ends_of_variables(problem, reading, memory);
    for (int k = 0; known && k < problem->definition_count; k++)
        known[problem->variable_count + k] =
            ends_of_definition(problem, known, &problem->definitions[k]);
    return known;
}
