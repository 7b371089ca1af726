/* Making a QP over the cube convex. Since u[j]^2 <= 1, adding shift[j] (u[j]^2 - 1) only lowers it.
 */
#ifndef RATIOD_CONVEXIFY_H
#define RATIOD_CONVEXIFY_H

#include "bound/taylor/qp.h"

/* Finds a small shift, adds it to H's diagonal and factors H. No entry is below `floor`. `scratch`
 * has room for n numbers. False if H or the gradient is not finite. */
bool convexify(small_qp *qp, double *shift, double *floor, double *scratch);

/* Improving the diagonal shift towards the best one, which gives Shor's semidefinite bound. */

typedef struct {
    int stride;
    double *inverse, *column;
} shift_refiner;

bool refiner_init(shift_refiner *refiner, int n, arena *memory);

/* The QP has been solved with `shift` on its diagonal, which costs its bound about `loss`. Gives in
 * `change` what to add to each entry. A shift may become negative only where `two_valued` says that
 * u[j] is -1 or 1. Nothing here needs to be exact. False if it broke down. */
bool refine_shift(shift_refiner *refiner, const small_qp *qp, const double *shift,
                  const bool *two_valued, double loss, double *change);

#endif
