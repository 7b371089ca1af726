/* The LAPACK routines in use, for symmetric matrices stored by rows. */
#ifndef RATIOD_LAPACK_H
#define RATIOD_LAPACK_H

#include <stdbool.h>

/* Overwrites the lower triangle with its Cholesky factor. False if it is not positive definite. */
bool cholesky(int n, double *matrix);

/* Overwrites the matrix with its eigenvectors, one a row, by ascending eigenvalue. False if memory
 * runs out or the iteration fails. */
bool eigen_decompose(int n, double *matrix, double *values);

#endif
