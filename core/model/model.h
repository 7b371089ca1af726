/* The problem in the form the solver works on: minimised, centred, scaled and tidied.
 *
 * Indices in an affine function ascend and do not repeat. Entries have row <= col, ascend by
 * (row, col) and do not repeat. A square's left and right share their arrays. No coefficient is
 * zero. Each coefficient and side is within 2 ulps of its exact value, which every rounding margin
 * covers (see rounding_share).
 */
#ifndef RATIOD_MODEL_H
#define RATIOD_MODEL_H

#include "model/function.h"
#include "support/arena.h"
#include "support/interrupt.h"

typedef ratiod_affine affine;
typedef ratiod_product product;
typedef ratiod_quadratic quadratic;

typedef struct {
    quadratic numerator, denominator; /* the denominator is not constant */
    /* Proven: |denominator| >= floor at every feasible point. With a floor of zero the box may
     * hold a pole, whose points are not feasible. */
    double floor;
    bool positive;              /* the denominator is above zero at every feasible point */
    interval range;             /* of the ratio at every feasible point; its ends may be infinite */
    const ratiod_ratio *source; /* as stated, for messages */
} ratio;

/* polynomial + the sum of ratios; as a constraint, held between lower and upper. */
typedef struct {
    quadratic polynomial;
    int count;
    ratio *ratios;
    double lower, upper;
    bool is_domain; /* it only says that a definition is defined */
} ratio_sum;

/* lower <= f <= upper, where f has no constant and its largest coefficient is near 1. */
typedef struct {
    affine f;
    double lower, upper;
    double typed_factor; /* f is this power of two times numbers as they were typed; or else 0 */
} linear_row;

/* A function of earlier coordinates. The arguments' sides have no meaning. */
typedef struct {
    unary function; /* or a min or max of all the arguments */
    int count;
    ratio_sum *arguments;
    const char *label; /* may be null */
} model_definition;

typedef struct {
    arena memory;
    const ratiod_problem *problem; /* from which it was built */
    /* A point has `width` coordinates: n variables, which are searched, and then the definitions,
     * which are computed. Rows use only variables; sums may use any coordinate. */
    int n, definition_count, width;
    model_definition *definitions;
    /* The stated variable is shift + scale * x. Scales are powers of two, and 1 for integers, whose
     * shifts are whole. Where the box is finite, a continuous x is of order 1 or less. Definitions
     * are neither shifted nor scaled. */
    double *shift, *scale;
    double *lower, *upper; /* may be equal; a variable's are finite in a search, but for a fit's */
    bool *integer;
    int integer_count;
    ratio_sum objective; /* in the stated units, negated if the problem maximises */
    int row_count;
    linear_row *rows;
    int *row_sources;     /* by row that model_build made: its constraint, or NO_CONSTRAINT */
    int constraint_count; /* the nonlinear ones, in their stated units */
    ratio_sum *constraints;
} model;

/* The model of a problem within a box of its variables and definitions, which may be infinite. With
 * a null box it takes the stated bounds and neither shifts nor scales. False if out of memory or
 * interrupted. Free it either way. */
bool model_build(model *m, const ratiod_problem *problem, const double *lower, const double *upper,
                 interrupt stop);
void model_free(model *m);

/* The row lower <= f <= upper, without f's constant. It scales f's coefficients in place. */
linear_row normalised_row(affine f, double lower, double upper);

/* Each sets the flags of the coordinates that it uses. */
void ratio_sum_mark_used(const ratio_sum *sum, bool *used);
void model_mark_used(const model *m, bool *used);

static inline bool product_is_square(const product *p) {
    return p->left.value == p->right.value;
}

/* Whether a variable has an infinite end. */
static inline bool model_is_open(const model *m) {
    for (int j = 0; j < m->n; j++)
        if (isinf(m->lower[j]) || isinf(m->upper[j]))
            return true;
    return false;
}

/* Every sum of the model in turn: the definitions' arguments, the constraints, the objective. Start
 * with a zeroed cursor; null after the last. */
typedef struct {
    int place, argument;
} sum_cursor;
ratio_sum *model_next_sum(const model *m, sum_cursor *cursor);

/* Computes a point's definitions from its variables. False if one is not finite. An argument just
 * below the edge of its domain is taken to be on it: the constraints answer for domains. */
bool model_complete_point(const model *m, double *x);
/* Whether it has a definition, or a denominator with no floor. */
bool may_be_undefined(const model *m);

/* Values in working precision, at a completed point. */
double affine_at(const affine *f, const double *x);
double quadratic_at(const quadratic *f, const double *x);
double ratio_sum_at(const ratio_sum *sum, const double *x);
/* gradient += weight * the gradient of f at x. */
void quadratic_add_gradient(const quadratic *f, const double *x, double weight, double *gradient);

#endif
