/* A small convex QP: minimise g.u + u'Hu over the cube |u[j]| <= 1 and rows a.u >= b. */
#ifndef RATIOD_SMALL_QP_H
#define RATIOD_SMALL_QP_H

#include "support/arena.h"

typedef struct {
    int n, row_count;
    const double *gradient;
    double *hessian; /* n by n */
    double *factor;  /* as in support/cholesky.h */
    double *rows, *sides;

    /* The solver's answer, unchecked. */
    double *u, *multipliers;
    double *inverse_diagonal; /* of H */

    /* Its working state. Constraints are numbered: lower faces, upper faces, rows. */
    int active_count, *active;
    bool *is_active;
    double *duals, *basis, *triangle, *image, *step, *dual_step;
} small_qp;

bool small_qp_init(small_qp *qp, int n, int most_rows, arena *memory);

/* Factors H + diag(shift). False unless that is positive definite, to rounding. */
bool small_qp_factor(small_qp *qp, const double *shift);

/* H must be factored with no further shift. Stops once the value passes `enough`. False if the rows
 * seem to leave no point; the multipliers are then a ray. */
bool small_qp_solve(small_qp *qp, double enough);

/* From the answer in hand, however poor, and with every rounding covered: each feasible v has
 *
 *     objective >= result + the sum of (|slope[j]| + slope[j] v[j]) + (v - u)'H(v - u)
 *                         + the sum of multiplier * slack. */
double small_qp_proven_bound(const small_qp *qp, double *slope);
bool small_qp_ray_is_proven(const small_qp *qp, double *scratch);

#endif
