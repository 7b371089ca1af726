/* The part of a basis that is not triangular, factorised. */
#ifndef RATIOD_LP_SPARSE_BUMP_H
#define RATIOD_LP_SPARSE_BUMP_H

#include "lp/sparse/factors.h"
#include "lp/sparse/matrix.h"

enum { SMALL_BUMP = 128 };

/* Set the first six, and zero the rest. */
typedef struct {
    int row_count, column_count;
    int *rows, *columns; /* as limits */
    int *place;          /* by limit: NO_SLOT, but during a call */
    double *full;        /* room for a small bump as a full matrix */
    /* By column and over the bump's own places. The diagonal ends each of U's. */
    packed_lines lower, upper;
    arena memory; /* holds those two, and is the caller's to free */
    int64_t work;
} bump;

/* Puts the rows and columns in the order of their pivots. Dependent ones are left out of the lists.
 * False if out of memory or interrupted. */
bool bump_factorise(bump *b, const sparse_matrix *a, const interrupt *stop);

#endif
