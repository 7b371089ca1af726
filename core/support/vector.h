/* Operations on dense vectors. */
#ifndef RATIOD_VECTOR_H
#define RATIOD_VECTOR_H

/* These two are inlined, so that they take on the instruction set of their caller. */
static inline double dense_dot(int count, const double *a, const double *b) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

/* target += weight * source */
static inline void dense_add(int count, double weight, const double *source, double *target) {
#pragma omp simd
    for (int k = 0; k < count; k++)
        target[k] += weight * source[k];
}

/* The same with the best instructions that the processor has, from any caller. */
double vector_dot(int count, const double *a, const double *b);
void vector_add(int count, double factor, const double *source, double *target);

#endif
