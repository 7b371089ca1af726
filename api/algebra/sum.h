/* The value of an expression, as a polynomial plus fractions.
 *
 * The operations keep what the solver can use: products of affine forms stay factored, constant
 * factors stay outside them, and every point where the expression is undefined stays undefined.
 * Each changes its first operand, uses up any other that is not const, and blames `place`. */
#ifndef API_SUM_H
#define API_SUM_H

#include "algebra/fraction.h"
#include "read/draft.h"

/* scale * (whole + the fractions). */
typedef struct {
    double scale;
    polynomial whole;
    LIST(fraction) fractions;
    pole_list poles;
} sum;

sum sum_constant(double value);
sum sum_variable(reader *r, int index);
sum sum_quadratic(reader *r, const ratiod_quadratic *f);
sum sum_copy(reader *r, const sum *s, span place);

/* Whether it is a number as it stands, poles aside; x - x is not, until collected. */
static inline bool sum_is_constant(const sum *s) {
    return s->fractions.count == 0 && polynomial_term_count(&s->whole) == 0;
}

static inline double sum_constant_value(const sum *s) {
    return s->scale * s->whole.constant;
}

/* Multiplies the scale into the terms. */
void sum_apply_scale(reader *r, sum *s, span place);
/* Adds `weight` times the other. */
void sum_add(reader *r, sum *s, const sum *other, double weight, span place);
void sum_multiply(reader *r, sum *s, sum *other, span place);
void sum_divide(reader *r, sum *s, sum *divisor, span place);
void sum_power(reader *r, sum *s, sum *exponent, span place);

/* Notes that the sum is this text, which then labels it if it is one fraction. */
void sum_label(sum *s, span text);

/* Appends the sum's ratios, the polynomial part last. With `linear`, the affine part goes there
 * instead. `text` is the whole expression; it is no label if `written` is false. */
void sum_finish(reader *r, sum *s, span text, bool written, ratio_list *ratios,
                ratiod_affine *linear);

/* An expression's text on one line, without comments, cut to a label's length. */
const char *label_of_text(reader *r, const char *prefix, span text);

#endif
