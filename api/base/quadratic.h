/* Questions about finished quadratics. */
#ifndef API_QUADRATIC_H
#define API_QUADRATIC_H

#include "ratiod.h"

static inline ratiod_quadratic quadratic_constant(double value) {
    return (ratiod_quadratic){.linear.constant = value};
}

int quadratic_degree(const ratiod_quadratic *f);
/* How many coefficients it stores. */
size_t quadratic_size(const ratiod_quadratic *f);
bool quadratic_is_finite(const ratiod_quadratic *f);

#endif
