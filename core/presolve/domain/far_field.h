/* Lower bounds over boxes that reach to infinity, where plain intervals often say nothing. */
#ifndef RATIOD_FAR_FIELD_H
#define RATIOD_FAR_FIELD_H

#include "model/model.h"

typedef struct far_field far_field;

/* Null if out of memory. */
far_field *far_field_create(int n, arena *memory);

/* Proven for sign * f, or -INFINITY. */
double far_quadratic_least(far_field *work, const quadratic *f, double sign, const double *lower,
                           const double *upper);
/* Proven for the sum of sign * each ratio, where they are defined. It tries hardest to show that
 * the sum passes `target`. */
double far_ratios_least(far_field *work, const ratio_sum *sum, double sign, double target,
                        const double *lower, const double *upper);
/* Proven where the ratio is defined. It is finite at a 0/0 such as a share's. */
interval far_ratio_range(far_field *work, const ratio *r, const double *lower, const double *upper);

#endif
