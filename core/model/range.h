/* Proven ranges of the model's functions over a box, which may be infinite. */
#ifndef RATIOD_RANGE_H
#define RATIOD_RANGE_H

#include "model/model.h"
#include "support/interval.h"

/* The largest size that a coordinate has in the model's box. */
static inline double model_reach(const model *m, int j) {
    return interval_size((interval){m->lower[j], m->upper[j]});
}

interval affine_range(const affine *f, const double *lower, const double *upper);
interval quadratic_range(const quadratic *f, const double *lower, const double *upper);
/* Of curve * x^2 + slope * x. */
interval parabola_range(double curve, double slope, interval x);

/* The ratio with the floor and the sign that the box shows, once N and D are multiplied by `sign`.
 */
ratio ratio_in_box(const ratio *r, const double *lower, const double *upper, double *sign);

/* These hold the value at every feasible point of the box. Their ends cross if it has none. */
interval denominator_range(const ratio *r, const double *lower, const double *upper);
interval ratio_range(const ratio *r, const double *lower, const double *upper);
interval ratio_sum_range(const ratio_sum *sum, const double *lower, const double *upper);
interval definition_range(const model_definition *d, const double *lower, const double *upper);

/* The first function whose argument can reach its pole, or null. */
const model_definition *model_function_at_pole(const model *m, const double *lower,
                                               const double *upper);

#endif
