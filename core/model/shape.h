/* What can be told about a function from the way it is written. */
#ifndef RATIOD_SHAPE_H
#define RATIOD_SHAPE_H

#include "ratiod.h"

bool quadratic_is_affine(const ratiod_quadratic *f);
bool quadratic_is_constant(const ratiod_quadratic *f);
/* sign * f is a linear part and squares with positive weights. */
bool quadratic_is_plainly_convex(const ratiod_quadratic *f, double sign);

/* 1 if f seems to have a convex part of very many terms, -1 if a concave one, or else 0. A guess.
 */
double quadratic_large_convex_sign(const ratiod_quadratic *f);

/* Sets the flag of each variable in its entries and products. */
void quadratic_mark_curved(const ratiod_quadratic *f, bool *used);
/* And of those in its linear part. */
void quadratic_mark_used(const ratiod_quadratic *f, bool *used);
void sum_mark_used(const ratiod_sum *sum, bool *used);

/* Calls `visit` on each list of the coordinates that it uses. They may repeat. */
typedef void (*index_visitor)(int count, const int *index, void *context);
void quadratic_each_index(const ratiod_quadratic *f, index_visitor visit, void *context);
void sum_each_index(const ratiod_sum *sum, index_visitor visit, void *context);

typedef struct {
    int count, *index;
    bool *is_listed; /* by coordinate */
} coordinate_list;

/* A visitor that appends to a coordinate_list those that it lacks. */
void list_indices(int count, const int *index, void *context);

/* The sum of the sizes of its terms at x, against which rounding is measured. */
double affine_size(const ratiod_affine *f, const double *x);

#endif
