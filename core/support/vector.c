#include "support/vector.h"

#include "support/numeric.h"

VECTORISED double vector_dot(int count, const double *a, const double *b) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

VECTORISED void vector_add(int count, double factor, const double *source, double *target) {
#pragma omp simd
    for (int k = 0; k < count; k++)
        target[k] += factor * source[k];
}
