/* Making a QP over the cube convex. Since u[j]^2 <= 1, adding shift[j] (u[j]^2 - 1) only lowers it.
 */
#ifndef RATIOD_CONVEXIFY_H
#define RATIOD_CONVEXIFY_H

#include "bound/taylor/qp.h"

/* Finds a small shift, adds it to H's diagonal and factors H. No entry is below `floor`. `scratch`
 * has room for n numbers. False if H or the gradient is not finite. */
bool convexify(small_qp *qp, double *shift, double *floor, double *scratch);

#endif
