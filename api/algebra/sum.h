/* The value of an expression, as a polynomial plus fractions, in variables and definitions.
 *
 * The operations keep what the solver can use: products of affine forms stay factored, constant
 * factors stay outside them, and every point where the expression is undefined stays undefined.
 * Each changes its first operand, uses up any other that is not const, and blames `place`. */
#ifndef API_SUM_H
#define API_SUM_H

#include "algebra/fraction.h"
#include "draft/draft.h"

/* scale * (whole + the fractions). */
typedef struct {
    ball scale;
    polynomial whole;
    LIST(fraction) fractions;
    pole_list poles;
} sum;

static inline sum sum_constant(ball value) {
    return (sum){.scale = ball_exact(1), .whole.constant = value};
}

static inline sum sum_variable(reader *r, int index) {
    monomial *only = reader_borrow(r, 1, sizeof *only);
    *only = (monomial){NO_VARIABLE, index, ball_exact(1)};
    return (sum){.scale = ball_exact(1), .whole.monomials = {only, 1, 1}};
}

sum sum_quadratic(reader *r, const ratiod_quadratic *f);
sum sum_copy(reader *r, const sum *s, span place);

/* Whether it is a number as it stands, poles aside; x - x is not, until collected. */
static inline bool sum_is_constant(const sum *s) {
    return s->fractions.count == 0 && polynomial_term_count(&s->whole) == 0;
}

static inline ball sum_constant_value(const sum *s) {
    return ball_times(s->scale, s->whole.constant);
}

static inline bool sum_is_one_fraction(const sum *s) {
    return s->fractions.count == 1 && polynomial_term_count(&s->whole) == 0 &&
           s->whole.constant.high == 0;
}

static inline void sum_negate(sum *s) {
    s->scale = ball_negate(s->scale);
}

/* Adds up like terms. */
void sum_collect(reader *r, sum *s, span place);
/* Multiplies the scale into the terms. */
void sum_apply_scale(reader *r, sum *s, span place);
void sum_take_poles(reader *r, sum *s, const sum *other, span place);
/* Replaces the sum by a number, which stays undefined where the sum was. */
void sum_become_constant(reader *r, sum *s, ball value, span place);
/* Adds a term, before the scale: to the polynomial if it can go there. */
void sum_add_fraction(reader *r, sum *s, const fraction *term, span place);
/* Adds `weight` times the other. */
void sum_add(reader *r, sum *s, const sum *other, ball weight, span place);
/* Gives back the memory of a sum that has been added to another. */
static inline void sum_release(reader *r, sum *s) {
    monomial_list *list = &s->whole.monomials;
    reader_release(r, list->items, (size_t)list->room * sizeof *list->items);
    *list = (monomial_list){0};
}
/* Makes every fraction a ratio of quadratics. */
void sum_lower(draft *d, sum *s, span place);

/* Notes that the sum is this text, which then labels it if it is one fraction. */
void sum_label(reader *r, sum *s, span text);

/* Reads a whole expression by `read`, which starts afresh each time it is called.
 *
 * What multiplies out and cancels to ratios of quadratics needs no definition, and solves fastest,
 * so that is tried first. An expression that needs definitions after all is read again compactly,
 * with its powers and sums kept whole. */
sum sum_read(draft *d, sum (*read)(void *context), void *context);

#endif
