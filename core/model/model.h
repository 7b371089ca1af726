/* The problem in the form the solver works on: minimised, centred, scaled and tidied.
 *
 * Indices in an affine function ascend and do not repeat. Entries have row <= col, ascend by
 * (row, col) and do not repeat. A square's left and right share their arrays. No coefficient is
 * zero. Each coefficient and side is within 2 ulps of its exact value, which every rounding margin
 * covers (see rounding_share).
 */
#ifndef RATIOD_MODEL_H
#define RATIOD_MODEL_H

#include "ratiod.h"
#include "support/arena.h"
#include "support/interrupt.h"

typedef ratiod_affine affine;
typedef ratiod_product product;
typedef ratiod_quadratic quadratic;

typedef struct {
    quadratic numerator, denominator; /* the denominator is not constant */
    /* Proven: |denominator| >= floor at every feasible point. Zero until that is known. */
    double floor;
    /* The denominator is also positive there. Always so once floors are known, unless the feasible
     * set has separate parts in which its sign differs. */
    bool positive;
    const ratiod_ratio *source; /* as stated, for messages */
} ratio;

/* polynomial + the sum of ratios; as a constraint, held between lower and upper. */
typedef struct {
    quadratic polynomial;
    int count;
    ratio *ratios;
    double lower, upper;
} ratio_sum;

/* lower <= f <= upper, where f has no constant and its largest coefficient is near 1. */
typedef struct {
    affine f;
    double lower, upper;
} linear_row;

typedef struct {
    arena memory;
    int n;
    /* The stated variable is shift + scale * x. Scales are powers of two, and 1 for integers, whose
     * shifts are whole. Where the box is finite, a continuous x is of order 1 or less. */
    double *shift, *scale;
    double *lower, *upper; /* finite by the time a search starts; may be equal */
    bool *integer;
    int integer_count;
    ratio_sum objective; /* in the stated units, negated if the problem maximises */
    int row_count;
    linear_row *rows;
    int constraint_count; /* the nonlinear ones, in their stated units */
    ratio_sum *constraints;
} model;

/* The model of a problem within a box of the stated variables, which may be infinite. With a null
 * box it takes the stated bounds and neither shifts nor scales. False if out of memory or
 * interrupted. Free it either way. */
bool model_build(model *m, const ratiod_problem *problem, const double *lower, const double *upper,
                 interrupt stop);
void model_free(model *m);

/* The row lower <= f <= upper, without f's constant. It scales f's coefficients in place. */
linear_row normalised_row(affine f, double lower, double upper);

/* Sets the flag of each variable that the objective or a constraint depends on. */
void model_mark_used(const model *m, bool *used);

static inline bool product_is_square(const product *p) {
    return p->left.value == p->right.value;
}

/* Values in working precision. */
double affine_at(const affine *f, const double *x);
double quadratic_at(const quadratic *f, const double *x);
double ratio_sum_at(const ratio_sum *sum, const double *x);
/* gradient += weight * the gradient of f at x. */
void quadratic_add_gradient(const quadratic *f, const double *x, double weight, double *gradient);

#endif
