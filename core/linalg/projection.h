/* The nearest semidefinite matrix, where that has a low rank. */
#ifndef RATIOD_LINALG_PROJECTION_H
#define RATIOD_LINALG_PROJECTION_H

#include "support/arena.h"

typedef struct {
    double *vectors, *numbers;
    int *indices;
} projector;

/* False if out of memory. */
bool projector_init(projector *p, int largest_order, arena *memory);
/* Drops the negative eigenvalues of a symmetric matrix. False if that fails. */
bool project_semidefinite(projector *p, int n, double *matrix);

#endif
