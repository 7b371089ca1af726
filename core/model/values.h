/* What derivatives and the local solver need beyond the values that model.h declares: points that
 * are mostly zero, slopes along a few variables, and parts that are kept for a later gradient. */
#ifndef RATIOD_VALUES_H
#define RATIOD_VALUES_H

#include "model/model.h"

/* A point, and where it is not zero. */
typedef struct {
    double *x;
    int *support;
    int n, support_count;
} sparse_point;

/* Some of the variables, in any order. */
typedef struct {
    int n, count;
    int *members;
    int *place;            /* by variable: its position among the members, or -1 */
    const double *chained; /* by definition: its gradient in the members */
} subset;

/* The values of a sum's parts at one point. */
typedef struct {
    double *numerators, *denominators;
    /* Left and right of each product, from the polynomial's to the last denominator's. */
    double *factors;
    bool has_ratios_factors; /* or only the polynomial's */
} sum_parts;

void sparse_point_index(sparse_point *point, int n);

double affine_at_sparse(const affine *f, const sparse_point *point);
/* The sum of the sizes of the value's terms. */
double affine_size_sparse(const affine *f, const sparse_point *point);
/* Writes the values of its products' factors at the cursor, and moves that past them. */
double quadratic_at_sparse(const quadratic *f, const sparse_point *point, double **factors);

/* For a quadratic whose products are squares with positive weights: returns the size of its terms,
 * and adds that weight times the size of each slope's terms to `sizes`. */
double convex_add_slope_sizes(const quadratic *f, const double *x, double weight, double *sizes);
/* gradient += weight * f's coefficients. */
void affine_add_gradient(const affine *f, double weight, double *gradient);
/* gradient += weight * the gradient in all coordinates, each taken as independent. The parts at x
 * save work, and may be null. */
void ratio_sum_add_gradient(const ratio_sum *sum, const double *x, const sum_parts *known,
                            double weight, double *gradient);
/* Writes f's slope along each member, through the definitions too. False only if all are zero. */
bool affine_restrict(const affine *f, const subset *variables, double *coefficients);

#endif
