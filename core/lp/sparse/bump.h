/* Gaussian elimination of the part of a basis that is not triangular. */
#ifndef RATIOD_LP_SPARSE_BUMP_H
#define RATIOD_LP_SPARSE_BUMP_H

#include "lp/sparse/etas.h"
#include "lp/sparse/matrix.h"

/* Its rows and columns, and room to work in. Zero-initialise the latter. */
typedef struct {
    int row_count, column_count;
    int *rows, *columns; /* as limits */
    int *place;          /* by limit: its place among the bump's columns, or -1 */
    void *room;
    size_t room_bytes;
} bump;

/* Appends the steps that solve for the bump, and writes each pivot's row at its column in `active`.
 * Dependent rows get no pivot. Returns the work done, or -1 if it is too large or interrupted. */
int64_t bump_eliminate(bump *b, const sparse_matrix *a, eta_file *file, int *active,
                       const interrupt *stop);

#endif
