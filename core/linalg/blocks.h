/* Large dense algebra, by BLAS and LAPACK, in blocks that threads share and an interrupt can end.
 *
 * A symmetric matrix is stored by rows, and only its entries from the diagonal on are used. */
#ifndef RATIOD_LINALG_BLOCKS_H
#define RATIOD_LINALG_BLOCKS_H

#include "support/interrupt.h"

typedef struct {
    interrupt stop;
    int threads; /* 0 is 1 */
} workforce;

/* matrix += weight * the sum of the outer products of `count` rows, each of n numbers. False if
 * interrupted. */
bool blocks_add_gram(int n, int count, double weight, const double *rows, double *matrix,
                     workforce crew);
/* Overwrites the matrix with L', where it is L S L' and S has that many ones and then minus ones.
 * False if there is no such L, or it is interrupted. */
bool blocks_factor(int n, int positives, double *matrix, workforce crew);
/* x = the inverse of the factored matrix, times x. */
void blocks_solve(int n, int positives, const double *factor, double *x);

#endif
