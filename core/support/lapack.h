/* The BLAS and LAPACK routines in use, and two on small symmetric matrices stored by rows. */
#ifndef RATIOD_LAPACK_H
#define RATIOD_LAPACK_H

#include <stdbool.h>
#include <stddef.h>

/* Fortran passes each character argument's length after the others. It stores a matrix by columns,
 * so its upper triangle is our lower one. */
void dpotrf_(const char *triangle, const int *n, double *matrix, const int *stride, int *info,
             size_t);
void dsyev_(const char *job, const char *triangle, const int *n, double *matrix, const int *stride,
            double *values, double *work, const int *work_size, int *info, size_t, size_t);
void dsytrd_(const char *triangle, const int *n, double *matrix, const int *stride,
             double *diagonal, double *beside, double *reflectors, double *work,
             const int *work_size, int *info, size_t);
void dsterf_(const int *n, double *diagonal, double *beside, int *info);
void dstein_(const int *n, const double *diagonal, const double *beside, const int *count,
             const double *values, const int *blocks, const int *block_ends, double *vectors,
             const int *stride, double *work, int *whole_work, int *failures, int *info);
void dsyrk_(const char *triangle, const char *turn, const int *n, const int *k,
            const double *weight, const double *a, const int *a_stride, const double *keep,
            double *c, const int *c_stride, size_t, size_t);
void dgemm_(const char *turn_a, const char *turn_b, const int *m, const int *n, const int *k,
            const double *weight, const double *a, const int *a_stride, const double *b,
            const int *b_stride, const double *keep, double *c, const int *c_stride, size_t,
            size_t);
void dtrsm_(const char *side, const char *triangle, const char *turn, const char *unit,
            const int *m, const int *n, const double *weight, const double *a, const int *a_stride,
            double *b, const int *b_stride, size_t, size_t, size_t, size_t);
void dtrsv_(const char *triangle, const char *turn, const char *unit, const int *n, const double *a,
            const int *stride, double *x, const int *step, size_t, size_t, size_t);

/* Overwrites the lower triangle with its Cholesky factor. False if it is not positive definite. */
bool cholesky(int n, double *matrix);

/* Overwrites the matrix with its eigenvectors, one a row, by ascending eigenvalue. False if memory
 * runs out or the iteration fails. */
bool eigen_decompose(int n, double *matrix, double *values);

/* product = a b, where a is rows by inner and b is inner by columns, each after it is turned. */
void matrix_product(bool turn_a, bool turn_b, int rows, int columns, int inner, const double *a,
                    const double *b, double *product);

#endif
