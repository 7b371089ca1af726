/* Dense and sparse matrices, with a column for each variable. Only nonzeros are kept. */
#ifndef API_MATRIX_H
#define API_MATRIX_H

#include "document/values.h"

typedef struct {
    int number;
    ratiod_affine entries;
} matrix_row;

typedef struct {
    int height; /* for a sparse matrix, one more than its highest row */
    bool sparse;
    LIST(matrix_row) rows; /* those that are not zero, in order */
} matrix;

/* What reading numbers by position needs. */
typedef struct {
    draft *draft;
    const int *every_column; /* 0, 1, 2, ...: the index of each row with no zeros */
} columns;

/* `name` is the field's. */
matrix read_matrix(columns *c, node n, const char *name);
ratiod_affine read_vector(columns *c, node n, const char *name);

#endif
