#include "algebra/multiply.h"

#include "algebra/define.h"
#include "algebra/finish.h"

/* A fraction takes about as much memory as this many monomials. */
enum { FRACTION_COST = 8 };
/* The most terms that two sums are multiplied out to: if all fit, and in the hope that they will.
 */
enum { MOST_PAIRS = 250000, MOST_HOPEFUL_PAIRS = 64, MOST_HIDDEN_SQUARES = 5 };

static void set_scale(reader *r, sum *s, ball scale, span place) {
    if (!isfinite(scale.high * s->whole.constant.high))
        fail_overflow(r, place);
    s->scale = scale;
    if (scale.high == 0 || sum_is_constant(s))
        sum_become_constant(r, s, sum_constant_value(s), place);
}

void sum_scale(reader *r, sum *s, ball multiple, span place) {
    set_scale(r, s, ball_times(s->scale, multiple), place);
}

static bool multiply_by_constant(reader *r, sum *s, sum *other, span place) {
    if (!sum_is_constant(other)) {
        if (!sum_is_constant(s))
            return false;
        sum constant = *s;
        *s = *other;
        *other = constant;
    }
    sum_take_poles(r, s, other, place);
    sum_scale(r, s, sum_constant_value(other), place);
    return true;
}

/* Moves the polynomial part, if there is one or nothing else, among the fractions. */
static void make_all_fractions(reader *r, sum *s, span place) {
    if (polynomial_term_count(&s->whole) == 0 && s->whole.constant.high == 0 &&
        s->fractions.count > 0)
        return;
    fraction whole = fraction_of(r, &s->whole, place);
    PUSH(r, s->fractions, whole);
    s->whole = (polynomial){0};
}

/* Appends to `out` the factors of `all` that `some` lacks; false if they do not fit. */
static bool append_missing(reader *r, factors *out, factors all, factors some, span place) {
    for (int k = 0; k < all.count; k++) {
        int match = factors_find(r, &some, all.items[k], place);
        if (match >= 0)
            factors_remove(&some, match);
        else if (out->count == MOST_FACTORS)
            return false;
        else
            out->items[out->count++] = all.items[k];
    }
    return true;
}

/* The sum's fractions as one, over their common denominator; false if the numerator's degree would
 * pass `most`. */
static bool combine(reader *r, const sum *s, int most, fraction *result, span place) {
    const fraction *terms = s->fractions.items;
    if (s->fractions.count == 1) {
        *result = terms[0];
        return true;
    }
    factors common = {0};
    for (int k = 0; k < s->fractions.count; k++)
        if (!append_missing(r, &common, terms[k].below, common, place))
            return false;
    polynomial numerator = {0};
    for (int k = 0; k < s->fractions.count; k++) {
        factors above = terms[k].above;
        if (!append_missing(r, &above, common, terms[k].below, place) ||
            factors_degree(&above) > most)
            return false;
        factors_add_to(r, &numerator, &above, terms[k].weight, place);
    }
    *result = fraction_of(r, &numerator, place);
    result->below = common;
    return true;
}

static bool as_linear_ratio(reader *r, const sum *s, fraction *ratio, span place) {
    return combine(r, s, 1, ratio, place) && factors_degree(&ratio->above) <= 1 &&
           factors_degree(&ratio->below) == 1;
}

static void add_product(draft *d, sum *total, fraction a, fraction b, double times, span place) {
    fraction term;
    while (!fraction_multiply(d->reader, &a, &b, &term, &total->poles, place)) {
        fraction_lower(d, &a);
        fraction_lower(d, &b);
    }
    term.weight = ball_multiply(term.weight, ball_exact(times));
    sum_add_fraction(d->reader, total, &term, place);
}

static bool all_pairs_fit(reader *r, const sum *a, const sum *b, span place) {
    for (int i = 0; i < a->fractions.count; i++)
        for (int j = 0; j < b->fractions.count; j++) {
            fraction term;
            if (fraction_multiply(r, &a->fractions.items[i], &b->fractions.items[j], &term, NULL,
                                  place) &&
                fraction_fits(&term))
                continue;
            reader_spend(r, (size_t)i * (size_t)b->fractions.count + (size_t)j, place);
            return false;
        }
    return true;
}

static bool has_denominator(const sum *s) {
    for (int i = 0; i < s->fractions.count; i++)
        if (factors_degree(&s->fractions.items[i].below) > 0)
            return true;
    return false;
}

static bool may_distribute(draft *d, const sum *a, const sum *b, size_t pairs, span place) {
    bool by_one_term = a->fractions.count == 1 || b->fractions.count == 1;
    if (pairs == 1 && a != b)
        return true;
    if (pairs > MOST_PAIRS && !by_one_term)
        return false;
    /* Multiplied out, a square no longer shows that it is one. */
    bool hides_square = a == b && pairs > 1;
    bool fits = all_pairs_fit(d->reader, a, b, place);
    if (fits && !hides_square)
        return true;
    /* Many such squares are a fit, whose bound needs them whole. */
    if (hides_square && has_denominator(a) && ++d->hidden_squares > MOST_HIDDEN_SQUARES)
        d->is_compact = true;
    if (d->is_compact || !(fits || by_one_term || pairs <= MOST_HOPEFUL_PAIRS))
        return false;
    d->is_tentative = true;
    return true;
}

/* Multiplies two sums into `total`, if they may be. They are the same object in a square. */
static bool distribute(draft *d, sum *total, sum *a, sum *b, span place) {
    reader *r = d->reader;
    make_all_fractions(r, a, place);
    make_all_fractions(r, b, place);
    /* (x/y - 1.5)^2 is best kept as the one ratio (x - 1.5y)^2/y^2. */
    fraction left, right;
    if (as_linear_ratio(r, a, &left, place) && as_linear_ratio(r, b, &right, place)) {
        add_product(d, total, left, right, 1, place);
        return true;
    }
    size_t pairs = (size_t)a->fractions.count * (size_t)b->fractions.count;
    if (!may_distribute(d, a, b, pairs, place))
        return false;
    reader_spend(r, pairs > 1 ? pairs * FRACTION_COST : pairs, place);
    for (int i = 0; i < a->fractions.count; i++)
        for (int j = a == b ? i : 0; j < b->fractions.count; j++)
            add_product(d, total, a->fractions.items[i], b->fractions.items[j],
                        a == b && i != j ? 2 : 1, place);
    return true;
}

/* Each step makes the operands simpler, at the price of definitions, and the last always serves. */
static sum product_of(draft *d, sum *a, sum *b, span place) {
    sum total = {.poles = a->poles};
    a->poles = b->poles = (pole_list){0};
    a->scale = b->scale = ball_exact(1);
    if (distribute(d, &total, a, b, place))
        return total;
    sum_lower(d, a, place);
    sum_lower(d, b, place);
    if (distribute(d, &total, a, b, place))
        return total;
    if (a == b || a->fractions.count > 1)
        sum_name(d, a, place);
    if (a != b && b->fractions.count > 1)
        sum_name(d, b, place);
    distribute(d, &total, a, b, place);
    return total;
}

static bool is_plain_linear_term(const sum *s) {
    return s->fractions.count == 0 && s->whole.constant.high == 0 &&
           polynomial_term_count(&s->whole) == 1 && polynomial_degree(&s->whole) == 1;
}

/* Multiplies collected sums that are not constant. They are the same object in a square. */
static void multiply_terms(draft *d, sum *s, sum *other, span place) {
    ball scale = ball_times(s->scale, other->scale);
    if (other != s)
        sum_take_poles(d->reader, s, other, place);
    if (is_plain_linear_term(s) && is_plain_linear_term(other)) {
        monomial a = s->whole.monomials.items[0], b = other->whole.monomials.items[0];
        int low = a.second < b.second ? a.second : b.second;
        s->whole.monomials.items[0] =
            (monomial){low, a.second + b.second - low, ball_times(a.value, b.value)};
        if (other != s)
            sum_release(d->reader, other);
    } else {
        *s = product_of(d, s, other, place);
    }
    set_scale(d->reader, s, scale, place);
}

void sum_square(draft *d, sum *s, span place) {
    multiply_terms(d, s, s, place);
}

void sum_multiply(draft *d, sum *s, sum *other, span place) {
    reader *r = d->reader;
    if (multiply_by_constant(r, s, other, place))
        return;
    sum_collect(r, s, place);
    sum_collect(r, other, place);
    if (!multiply_by_constant(r, s, other, place))
        multiply_terms(d, s, other, place);
}

void fail_zero_divisor(reader *r, span place) {
    REJECT(r, place, "This divides by zero whatever the variables are.");
}

static bool as_one_fraction(draft *d, sum *s, fraction *whole, span place) {
    make_all_fractions(d->reader, s, place);
    if (!combine(d->reader, s, 2, whole, place))
        return false;
    if (s->fractions.count == 1 || fraction_fits(whole))
        return true;
    d->is_tentative |= !d->is_compact;
    return !d->is_compact;
}

void sum_invert(draft *d, sum *s, span place) {
    reader *r = d->reader;
    ball scale = s->scale;
    s->scale = ball_exact(1);
    fraction whole;
    for (int attempt = 0; !as_one_fraction(d, s, &whole, place); attempt++)
        (attempt == 0 ? sum_lower : sum_name)(d, s, place);
    if (whole.weight.high == 0)
        fail_zero_divisor(r, place);
    scale = ball_divide(ball_exact(1), ball_multiply(scale, whole.weight));
    if (scale.high == 0)
        fail_overflow(r, place);
    sum inverse = {.poles = s->poles};
    fraction_keep_poles(r, &whole, &inverse.poles, place);
    sum_add_fraction(r, &inverse, &(fraction){ball_exact(1), whole.below, whole.above, place, NULL},
                     place);
    *s = inverse;
    set_scale(r, s, scale, place);
}

void sum_divide(draft *d, sum *s, sum *divisor, span place) {
    reader *r = d->reader;
    sum_collect(r, divisor, place);
    if (!sum_is_constant(divisor)) {
        sum_invert(d, divisor, place);
        sum_multiply(d, s, divisor, place);
        return;
    }
    ball value = sum_constant_value(divisor);
    if (value.high == 0)
        fail_zero_divisor(r, place);
    sum_take_poles(r, s, divisor, place);
    if (sum_is_constant(s))
        sum_become_constant(r, s, ball_divide(sum_constant_value(s), value), place);
    else
        set_scale(r, s, ball_divide(s->scale, value), place);
}
