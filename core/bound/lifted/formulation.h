/* The model rewritten as linear rows over more columns. The first n columns are the variables; each
 * later one is a simple function of earlier ones. */
#ifndef RATIOD_FORMULATION_H
#define RATIOD_FORMULATION_H

#include "model/model.h"
#include "support/interrupt.h"
#include "support/interval.h"

typedef enum {
    COLUMN_VARIABLE,
    COLUMN_LINEAR,     /* defined by the row numbered a, in which it comes last, times -1 */
    COLUMN_SQUARE,     /* a * a */
    COLUMN_PRODUCT,    /* a * b */
    COLUMN_QUOTIENT,   /* a / b */
    COLUMN_RECIPROCAL, /* 1 / b, with b positive */
    COLUMN_REMAINDER,  /* the remainder numbered a */
    COLUMN_CONVEX      /* the convex part numbered a */
} column_kind;

typedef struct {
    column_kind kind;
    int a, b;
    double hole; /* its size is at least this */
    bool divides;
} column;

/* Whether a and b are columns; they are equal if there is only one operand. */
static inline bool column_has_operands(const column *c) {
    return c->kind >= COLUMN_SQUARE && c->kind <= COLUMN_RECIPROCAL;
}

/* x'Ex over the formulation's dense variables: what is left of a large quadratic once its dominant
 * directions have columns of their own. */
typedef struct {
    const double *matrix;
    double size; /* of its terms, anywhere in the box */
} remainder_form;

typedef struct {
    arena memory;
    const model *m;
    int width;
    column *columns;
    double *lower, *upper;
    bool *integer;
    int row_count; /* the model's rows come first; these may have constants */
    linear_row *rows;
    affine objective; /* no more than the model's, anywhere in the box */

    int dense_count;
    const int *dense_variables;
    int remainder_count;
    remainder_form *remainders;
    int convex_count;
    quadratic *convex_parts; /* sums of squares, with no linear part */
} formulation;

/* Free it whatever is returned. The incumbent may be null. False if out of memory or interrupted.
 */
bool formulate(formulation *f, const model *m, const double *incumbent, bool convex_whole,
               interrupt stop);
void formulation_free(formulation *f);

/* What column j is defined to be, given the earlier columns. */
double column_value(const formulation *f, int j, const double *point);
/* The same over a box; the whole line for a variable, a remainder or a convex part. */
interval column_range(const formulation *f, int j, const double *lower, const double *upper);

#endif
