/* Products, quotients and powers of sums. */
#include "algebra/sum.h"

#include "base/number.h"

#include <math.h>

/* A fraction takes about as much memory as this many monomials. */
enum { FRACTION_COST = 8 };

static void collect(reader *r, sum *s, span place) {
    reader_spend(r, (size_t)s->whole.monomials.count, place);
    monomials_collect(&s->whole.monomials);
}

static void take_poles(reader *r, sum *s, const sum *other, span place) {
    reader_spend(r, (size_t)other->poles.count, place);
    for (int k = 0; k < other->poles.count; k++)
        PUSH(r, s->poles, other->poles.items[k]);
}

/* Replaces the sum by a number, which stays undefined where the sum was. */
static void become_constant(reader *r, sum *s, double value, span place) {
    sum constant = sum_constant(value);
    constant.poles = s->poles;
    for (int k = 0; k < s->fractions.count; k++)
        fraction_keep_poles(r, &s->fractions.items[k], &constant.poles, place);
    *s = constant;
}

static void set_scale(reader *r, sum *s, double scale, span place) {
    if (!isfinite(scale) || !isfinite(scale * s->whole.constant))
        fail_overflow(r, place);
    s->scale = scale;
    if (scale == 0 || sum_is_constant(s))
        become_constant(r, s, sum_constant_value(s), place);
}

static bool multiply_by_constant(reader *r, sum *s, sum *other, span place) {
    if (!sum_is_constant(other)) {
        if (!sum_is_constant(s))
            return false;
        sum constant = *s;
        *s = *other;
        *other = constant;
    }
    take_poles(r, s, other, place);
    set_scale(r, s, s->scale * sum_constant_value(other), place);
    return true;
}

/* Moves the polynomial part, if there is one, among the fractions. */
static void make_all_fractions(reader *r, sum *s, span place) {
    if (polynomial_term_count(&s->whole) == 0 && s->whole.constant == 0)
        return;
    fraction whole = fraction_of(r, &s->whole, place);
    PUSH(r, s->fractions, whole);
    s->whole = (polynomial){0};
}

static void add_fraction(reader *r, sum *s, const fraction *term, span place) {
    if (term->below.count == 0 && factors_degree(&term->above) <= 2)
        factors_add_to(r, &s->whole, &term->above, term->weight, place);
    else
        PUSH(r, s->fractions, *term);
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

/* Multiplies two sums of fractions into `product`. They are the same object in a square. */
static void distribute(reader *r, sum *product, const sum *a, const sum *b, span place) {
    /* (x/y - 1.5)^2 is best kept as the one ratio (x - 1.5y)^2/y^2. */
    fraction left, right;
    if (as_linear_ratio(r, a, &left, place) && as_linear_ratio(r, b, &right, place)) {
        fraction term = fraction_multiply(r, &left, &right, &product->poles, place);
        add_fraction(r, product, &term, place);
        return;
    }
    size_t pairs = (size_t)a->fractions.count * (size_t)b->fractions.count;
    reader_spend(r, pairs > 1 ? pairs * FRACTION_COST : pairs, place);
    for (int i = 0; i < a->fractions.count; i++)
        for (int j = a == b ? i : 0; j < b->fractions.count; j++) {
            fraction term = fraction_multiply(r, &a->fractions.items[i], &b->fractions.items[j],
                                              &product->poles, place);
            term.weight *= a == b && i != j ? 2 : 1;
            add_fraction(r, product, &term, place);
        }
}

static bool is_plain_linear_term(const sum *s) {
    return s->fractions.count == 0 && s->whole.constant == 0 &&
           polynomial_term_count(&s->whole) == 1 && polynomial_degree(&s->whole) == 1;
}

/* Multiplies collected sums that are not constant. They are the same object in a square. */
static void multiply_terms(reader *r, sum *s, sum *other, span place) {
    double scale = s->scale * other->scale;
    if (other != s)
        take_poles(r, s, other, place);
    if (is_plain_linear_term(s) && is_plain_linear_term(other)) {
        monomial a = s->whole.monomials.items[0], b = other->whole.monomials.items[0];
        int low = a.second < b.second ? a.second : b.second;
        s->whole.monomials.items[0] = (monomial){low, a.second + b.second - low, a.value * b.value};
    } else {
        sum product = {.poles = s->poles};
        make_all_fractions(r, s, place);
        make_all_fractions(r, other, place);
        distribute(r, &product, s, other, place);
        *s = product;
    }
    set_scale(r, s, scale, place);
}

void sum_multiply(reader *r, sum *s, sum *other, span place) {
    if (multiply_by_constant(r, s, other, place))
        return;
    collect(r, s, place);
    collect(r, other, place);
    if (!multiply_by_constant(r, s, other, place))
        multiply_terms(r, s, other, place);
}

static _Noreturn void fail_zero_divisor(reader *r, span place) {
    REJECT(r, place, "This divides by zero whatever the variables are.");
}

static void invert(reader *r, sum *s, span place) {
    make_all_fractions(r, s, place);
    fraction whole;
    if (!combine(r, s, 2, &whole, place))
        REJECT(r, place,
               "Over a common denominator, this divisor passes the limit of degree 2. Give it a "
               "variable of its own, tied to it by a constraint such as t == 1/x + 1/y.");
    if (whole.weight == 0)
        fail_zero_divisor(r, place);
    double scale = 1 / (s->scale * whole.weight);
    if (scale == 0)
        fail_overflow(r, place);
    sum inverse = {.poles = s->poles};
    fraction_keep_poles(r, &whole, &inverse.poles, place);
    add_fraction(r, &inverse, &(fraction){1, whole.below, whole.above, place, NAN}, place);
    *s = inverse;
    set_scale(r, s, scale, place);
}

void sum_divide(reader *r, sum *s, sum *divisor, span place) {
    collect(r, divisor, place);
    if (!sum_is_constant(divisor)) {
        invert(r, divisor, place);
        sum_multiply(r, s, divisor, place);
        return;
    }
    double value = sum_constant_value(divisor);
    if (value == 0)
        fail_zero_divisor(r, place);
    take_poles(r, s, divisor, place);
    if (sum_is_constant(s))
        *s = (sum){.scale = sum_constant_value(s), .whole.constant = 1, .poles = s->poles};
    set_scale(r, s, s->scale / value, place);
}

static void raise_constant(reader *r, sum *s, double power, span place) {
    double base = sum_constant_value(s), value = pow(base, power);
    if (base == 0 && power < 0)
        fail_zero_divisor(r, place);
    if (isnan(value))
        REJECT(r, place, "A negative number has no fractional power.");
    become_constant(r, s, value, place);
    set_scale(r, s, 1, place);
}

static _Noreturn void fail_power(reader *r, const sum *s, double power, span place) {
    int above = polynomial_degree(&s->whole), below = 0;
    for (int k = 0; k < s->fractions.count; k++) {
        const fraction *term = &s->fractions.items[k];
        above = factors_degree(&term->above) > above ? factors_degree(&term->above) : above;
        below = factors_degree(&term->below) > below ? factors_degree(&term->below) : below;
    }
    fail_degree(r, place, (below > above) == (power > 0), fabs(power) * fmax(above, below));
}

static void raise_terms(reader *r, sum *s, int power, span place) {
    if (power == 2) {
        multiply_terms(r, s, s, place);
        return;
    }
    sum base = sum_copy(r, s, place);
    for (int k = 1; k < power; k++) {
        sum factor = sum_copy(r, &base, place);
        sum_multiply(r, s, &factor, place);
    }
}

void sum_power(reader *r, sum *s, sum *exponent, span place) {
    collect(r, s, place);
    collect(r, exponent, place);
    if (!sum_is_constant(exponent))
        REJECT(r, place,
               "An exponent must be a number: a variable there is not a ratio of "
               "quadratics.");
    take_poles(r, s, exponent, place);
    double power = sum_constant_value(exponent);
    if (sum_is_constant(s)) {
        raise_constant(r, s, power, place);
    } else if (power != floor(power)) {
        REJECT(r, place,
               "The power %s is not a whole number, so this is not a ratio of quadratics. For a "
               "square root, add a variable t >= 0 and the constraint t^2 == x.",
               number_to_text(power).text);
    } else if (fabs(power) > MOST_FACTORS) {
        fail_power(r, s, power, place);
    } else if (power == 0) {
        become_constant(r, s, 1, place);
    } else {
        if (power < 0)
            invert(r, s, place);
        raise_terms(r, s, (int)fabs(power), place);
    }
}
