/* Symmetric matrices whose pivots have known signs, factored many times with one pattern. */
#ifndef RATIOD_LINALG_LDL_H
#define RATIOD_LINALG_LDL_H

#include "linalg/blocks.h"
#include "linalg/partition.h"

typedef struct ldl ldl;

/* It lasts as long as the arena, and the pattern must too. Null if out of memory, or if one
 * factorisation would take more than that work, in the units of lp_work. */
ldl *ldl_create(const symmetric_pattern *pattern, double most_work, workforce crew, arena *memory);
double ldl_work(const ldl *self);
/* The most entries that a row of the factor and its mirror image have. */
int ldl_longest_row(const ldl *self);

/* The matrix is the diagonal plus the pattern's entries. False if a pivot has the wrong sign, or it
 * is interrupted. */
bool ldl_factor(ldl *self, const double *diagonal, const double *values);
/* x = the inverse of the matrix, times x. */
void ldl_solve(ldl *self, double *x);

#endif
