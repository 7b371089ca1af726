/* Making and adding sums. */
#include "algebra/sum.h"

#include <math.h>

sum sum_constant(double value) {
    return (sum){.scale = 1, .whole.constant = value};
}

sum sum_variable(reader *r, int index) {
    sum s = sum_constant(0);
    PUSH(r, s.whole.monomials, (monomial){NO_VARIABLE, index, 1});
    return s;
}

sum sum_quadratic(reader *r, const ratiod_quadratic *f) {
    sum s = sum_constant(0);
    polynomial_add_quadratic(r, &s.whole, f, 1);
    return s;
}

static size_t size_of(const sum *s) {
    return (size_t)polynomial_term_count(&s->whole) + (size_t)s->fractions.count +
           (size_t)s->poles.count;
}

sum sum_copy(reader *r, const sum *s, span place) {
    sum copy = sum_constant(0), unscaled = *s;
    unscaled.scale = 1;
    sum_add(r, &copy, &unscaled, 1, place);
    copy.scale = s->scale;
    return copy;
}

void sum_apply_scale(reader *r, sum *s, span place) {
    if (s->scale == 1)
        return;
    reader_spend(r, size_of(s), place);
    polynomial_scale(&s->whole, s->scale);
    for (int k = 0; k < s->fractions.count; k++)
        s->fractions.items[k].weight *= s->scale;
    s->scale = 1;
}

void sum_add(reader *r, sum *s, const sum *other, double weight, span place) {
    sum_apply_scale(r, s, place);
    reader_spend(r, size_of(other), place);
    weight *= other->scale;
    polynomial_add(r, &s->whole, &other->whole, weight);
    for (int k = 0; k < other->fractions.count; k++) {
        fraction term = other->fractions.items[k];
        term.weight *= weight;
        PUSH(r, s->fractions, term);
    }
    for (int k = 0; k < other->poles.count; k++)
        PUSH(r, s->poles, other->poles.items[k]);
    if (!isfinite(s->whole.constant))
        fail_overflow(r, place);
}

void sum_label(sum *s, span text) {
    if (s->fractions.count != 1 || polynomial_term_count(&s->whole) > 0 || s->whole.constant != 0)
        return;
    fraction *only = s->fractions.items;
    only->text = text;
    only->text_weight = s->scale * only->weight;
}
