/* Vector operations, inlined so that they take on the instruction set of their caller. */
#ifndef RATIOD_LOCAL_DENSE_H
#define RATIOD_LOCAL_DENSE_H

#include "support/numeric.h"
#include "support/vector.h"

#include <stddef.h>
#include <string.h>

/* matrix += weight * left * right' */
static inline void dense_add_outer_product(int count, double weight, const double *left,
                                           const double *right, double *matrix) {
    for (int c = 0; weight != 0 && c < count; c++)
        if (left[c] != 0)
            dense_add(count, weight * left[c], right, matrix + c * count);
}

static inline void dense_clear(int count, double *target) {
    memset(target, 0, (size_t)count * sizeof *target);
}

static inline void dense_copy(int count, const double *source, double *target) {
    memcpy(target, source, (size_t)count * sizeof *target);
}

static inline double distance_outside(double value, double lower, double upper) {
    return greater(0, greater(lower - value, value - upper));
}

#endif
