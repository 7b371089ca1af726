/* Taking the denominator out of a constraint on one ratio. */
#ifndef RATIOD_CROSS_MULTIPLY_H
#define RATIOD_CROSS_MULTIPLY_H

#include "model/model.h"

/* Where D is known to be positive, N/D <= c becomes N - cD <= 0: a plain row if both are linear, as
 * in a blend. The box is finite. False if out of memory. */
bool cross_multiply_constraints(model *m);

#endif
