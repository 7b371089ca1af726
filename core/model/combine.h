/* Adding the model's quadratics. */
#ifndef RATIOD_COMBINE_H
#define RATIOD_COMBINE_H

#include "model/model.h"

/* A quadratic of the model that is at most f + weight * g throughout the box. Terms that cancel
 * lose digits, so its constant is lowered, by the amount put in `slack`. It shares the factors'
 * arrays. */
quadratic quadratic_below_sum(const model *m, const quadratic *f, const quadratic *g, double weight,
                              arena *memory, double *slack);

#endif
