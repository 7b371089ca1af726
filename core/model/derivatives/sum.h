/* A sum of ratios, with exact first and second derivatives at the point last evaluated. */
#ifndef RATIOD_DERIVATIVES_SUM_H
#define RATIOD_DERIVATIVES_SUM_H

#include "model/derivatives/packed.h"
#include "model/shape.h"

#include <stdint.h>

enum { SUM_SCRATCH_VECTORS = 4 };

typedef struct {
    const ratio_sum *sum;
    packed_ratios *packed; /* or null */
    int64_t cost;          /* of one pass over the coefficients */
    double value, size;    /* size is the sum of the terms' sizes */
    double unit;           /* the polynomial's largest coefficient */
    sum_parts parts;
    double *anchors; /* the denominators when last anchored */
} tracked_sum;

/* Running out of memory shows in the arena. */
void sum_init(tracked_sum *f, const ratio_sum *sum, const model *m, arena *memory);

/* False if the value is not finite. */
bool sum_evaluate(tracked_sum *f, const sparse_point *point);
void sum_anchor(tracked_sum *f);
/* Whether a denominator's sign is not what it was at the anchor. */
bool sum_crossed_pole(const tracked_sum *f);

/* gradient += weight * the gradient in all coordinates, each taken as independent. */
static inline void sum_add_gradient(const tracked_sum *f, const double *x, double weight,
                                    double *gradient) {
    ratio_sum_add_gradient(f->sum, x, &f->parts, weight, gradient);
}

/* Appends those that it uses and that are not yet listed. */
void sum_list_coordinates(const tracked_sum *f, coordinate_list *list);
/* Writes the gradient in some variables. Unless half_hessian is null, adds to it a matrix M for
 * which M + M' is weight * the Hessian. The scratch vectors are as long as the subset. */
void sum_differentiate(tracked_sum *f, const double *x, const subset *variables, double *gradient,
                       double weight, double *half_hessian, double *scratch);

#endif
