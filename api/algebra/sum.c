/* Making and adding sums. */
#include "algebra/sum.h"

#include "algebra/define.h"
#include "reader/label.h"

sum sum_quadratic(reader *r, const ratiod_quadratic *f) {
    return (sum){.scale = ball_exact(1), .whole = polynomial_of_quadratic(r, f)};
}

static size_t size_of(const sum *s) {
    return (size_t)polynomial_term_count(&s->whole) + (size_t)s->fractions.count +
           (size_t)s->poles.count;
}

sum sum_copy(reader *r, const sum *s, span place) {
    sum copy = {.scale = ball_exact(1)}, unscaled = *s;
    unscaled.scale = ball_exact(1);
    sum_add(r, &copy, &unscaled, ball_exact(1), place);
    copy.scale = s->scale;
    return copy;
}

void sum_collect(reader *r, sum *s, span place) {
    reader_spend(r, (size_t)s->whole.monomials.count, place);
    monomials_collect(r, &s->whole.monomials);
}

void sum_apply_scale(reader *r, sum *s, span place) {
    if (ball_is(s->scale, 1))
        return;
    reader_spend(r, size_of(s), place);
    polynomial_scale(&s->whole, s->scale);
    for (int k = 0; k < s->fractions.count; k++)
        s->fractions.items[k].weight = ball_multiply(s->fractions.items[k].weight, s->scale);
    s->scale = ball_exact(1);
}

void sum_take_poles(reader *r, sum *s, const sum *other, span place) {
    reader_spend(r, (size_t)other->poles.count, place);
    for (int k = 0; k < other->poles.count; k++)
        PUSH(r, s->poles, other->poles.items[k]);
}

void sum_become_constant(reader *r, sum *s, ball value, span place) {
    if (!ball_is_finite(value))
        fail_overflow(r, place);
    pole_list poles = s->poles;
    for (int k = 0; k < s->fractions.count; k++)
        fraction_keep_poles(r, &s->fractions.items[k], &poles, place);
    *s = sum_constant(value);
    s->poles = poles;
}

void sum_add_fraction(reader *r, sum *s, const fraction *term, span place) {
    if (term->below.count == 0 && factors_degree(&term->above) <= 2)
        factors_add_to(r, &s->whole, &term->above, term->weight, place);
    else
        PUSH(r, s->fractions, *term);
}

void sum_add(reader *r, sum *s, const sum *other, ball weight, span place) {
    sum_apply_scale(r, s, place);
    reader_spend(r, size_of(other), place);
    weight = ball_times(weight, other->scale);
    polynomial_add(r, &s->whole, &other->whole, weight);
    for (int k = 0; k < other->fractions.count; k++) {
        fraction term = other->fractions.items[k];
        term.weight = ball_multiply(term.weight, weight);
        PUSH(r, s->fractions, term);
    }
    for (int k = 0; k < other->poles.count; k++)
        PUSH(r, s->poles, other->poles.items[k]);
    if (!ball_is_finite(s->whole.constant))
        fail_overflow(r, place);
}

/* The list never outgrows its room here, so it can be rewritten in place. */
void sum_lower(draft *d, sum *s, span place) {
    int count = s->fractions.count;
    s->fractions.count = 0;
    for (int k = 0; k < count; k++) {
        fraction term = s->fractions.items[k];
        if (!fraction_fits(&term))
            fraction_lower(d, &term);
        sum_add_fraction(d->reader, s, &term, place);
    }
}

void sum_label(reader *r, sum *s, span text) {
    if (!sum_is_one_fraction(s))
        return;
    fraction *only = s->fractions.items;
    quotation typed = {text_with_indices(r, text), ball_multiply(s->scale, only->weight)};
    only->place = text;
    only->typed = reader_copy(r, &typed, 1, sizeof typed);
}

static bool fits(const sum *s) {
    for (int k = 0; k < s->fractions.count; k++)
        if (!fraction_fits(&s->fractions.items[k]))
            return false;
    return true;
}

sum sum_read(draft *d, sum (*read)(void *context), void *context) {
    int definitions = d->definitions.count, met = d->met ? d->met->count : 0;
    struct choice *last_choice = d->last_choice;
    size_t terms_left = d->reader->terms_left;
    d->is_compact = d->is_tentative = false;
    d->hidden_squares = 0;
    sum value = read(context);
    if (!d->is_tentative || (!d->is_compact && fits(&value)))
        return value;
    definitions_truncate(d, definitions);
    if (d->met)
        d->met->count = met;
    d->last_choice = last_choice;
    d->reader->terms_left = terms_left;
    d->is_compact = true;
    return read(context);
}
