/* Operations on dense vectors. */
#ifndef RATIOD_VECTOR_H
#define RATIOD_VECTOR_H

#include <math.h>
#include <stddef.h>
#include <string.h>

/* These are inlined, so that they take on the instruction set of their caller. */
static inline double dense_dot(int count, const double *a, const double *b) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

/* In order, which costs less than setting up vectors if the terms are few. */
static inline double short_dot(int count, const double *a, const double *b) {
    double sum = 0;
    for (int k = 0; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

/* The sum of the entries' sizes. */
static inline double dense_size(int count, const double *a) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int k = 0; k < count; k++)
        sum += fabs(a[k]);
    return sum;
}

/* target += weight * source */
static inline void dense_add(int count, double weight, const double *source, double *target) {
#pragma omp simd
    for (int k = 0; k < count; k++)
        target[k] += weight * source[k];
}

static inline double dense_dot_of_sizes(int count, const double *a, const double *b) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int k = 0; k < count; k++)
        sum += fabs(a[k] * b[k]);
    return sum;
}

/* target += weight * |source| */
static inline void dense_add_sizes(int count, double weight, const double *source, double *target) {
#pragma omp simd
    for (int k = 0; k < count; k++)
        target[k] += weight * fabs(source[k]);
}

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

static inline void rotate_pair(double cosine, double sine, double *a, double *b) {
    double first = *a;
    *a = cosine * first + sine * *b;
    *b = cosine * *b - sine * first;
}

/* dense_dot and dense_add with the best instructions that the processor has, from any caller. */
double vector_dot(int count, const double *a, const double *b);
void vector_add(int count, double factor, const double *source, double *target);

#endif
