/* Proving that a symmetric matrix is positive definite, or nearly so. */
#ifndef RATIOD_LINALG_DEFINITE_H
#define RATIOD_LINALG_DEFINITE_H

#include "linalg/ldl.h"

/* The matrix M is the pattern's entries, which are all of positive rows. `diagonal` is positive and
 * at least about M's own. Each sum of entries may be off by `doubt` times the root of the product
 * of its two diagonals.
 *
 * Tries each share in turn. Returns the first s for which M - s * diagonal is proven to be
 * semidefinite, or NAN. A share of zero stands for the greatest negative one that a singular M can
 * be expected to get. */
double prove_definite(const symmetric_pattern *pattern, const double *values,
                      const double *diagonal, double doubt, int share_count, const double *shares,
                      double most_work, workforce crew);

/* True only if the dense matrix, with `shift` added to its diagonal, is semidefinite. It reads the
 * lower triangle, and overwrites it. */
bool prove_dense_definite(int n, double *matrix, double shift);
/* A shift with which that succeeds for a semidefinite matrix whose entries are of this size. */
double dense_definite_margin(int n, double size);

#endif
