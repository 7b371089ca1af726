#include "support/vector.h"

#include "support/numeric.h"

VECTORISED double vector_dot(int count, const double *a, const double *b) {
    return dense_dot(count, a, b);
}

VECTORISED void vector_add(int count, double factor, const double *source, double *target) {
    dense_add(count, factor, source, target);
}
