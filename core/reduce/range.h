/* Proven ranges of the model's functions over a box, which may be infinite. */
#ifndef RATIOD_RANGE_H
#define RATIOD_RANGE_H

#include "model/model.h"
#include "support/interval.h"

interval affine_range(const affine *f, const double *lower, const double *upper);
interval quadratic_range(const quadratic *f, const double *lower, const double *upper);
/* Of curve * x^2 + slope * x. */
interval parabola_range(double curve, double slope, interval x);

#endif
