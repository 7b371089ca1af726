/* The routines of matrix.h, for a file that has defined LANES and TARGET. The vectors are explicit
 * because, left to itself, the compiler vectorises these loops the other way, by gathering. */
#include "lp/dense/matrix.h"

#define INLINED static inline __attribute__((always_inline))

/* A strip is as many blocks as eight registers hold. Its width is a constant at each call, so that
 * the partial sums stay in them. */
enum { PER_BLOCK = BLOCK / LANES, REGISTERS = 8, STRIP = REGISTERS / PER_BLOCK };
typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

/* Calls call(blocks) with `start` at each strip in turn. */
#define FOR_EACH_STRIP(length, widest, call)                                                       \
    do {                                                                                           \
        int start = 0, left = padded(length) / BLOCK;                                              \
        for (; left >= (widest); left -= (widest), start += (widest)*BLOCK)                        \
            call(widest);                                                                          \
        switch (left) {                                                                            \
        case 1:                                                                                    \
            call(1);                                                                               \
            break;                                                                                 \
        case 2:                                                                                    \
            call(2);                                                                               \
            break;                                                                                 \
        case 3:                                                                                    \
            call(3);                                                                               \
            break;                                                                                 \
        case 4:                                                                                    \
            if ((widest) > 4)                                                                      \
                call(4);                                                                           \
            break;                                                                                 \
        case 5:                                                                                    \
            if ((widest) > 5)                                                                      \
                call(5);                                                                           \
            break;                                                                                 \
        case 6:                                                                                    \
            if ((widest) > 6)                                                                      \
                call(6);                                                                           \
            break;                                                                                 \
        case 7:                                                                                    \
            if ((widest) > 7)                                                                      \
                call(7);                                                                           \
            break;                                                                                 \
        default:                                                                                   \
            break;                                                                                 \
        }                                                                                          \
    } while (0)

INLINED void combine_strip(const combination *c, const double *base, double *sum, int start,
                           int width) {
    lanes total[2 * REGISTERS];
    for (int j = 0; j < width; j++)
        total[j] = ((const lanes *)(base + start))[j];
    for (int v = 0; v < c->count; v++) {
        const lanes *vector = (const lanes *)(c->vector[v] + start);
        for (int j = 0; j < width; j++)
            total[j] += c->weight[v] * vector[j];
    }
    for (int j = 0; j < width; j++)
        ((lanes *)(sum + start))[j] = total[j];
}

TARGET static void combine(const combination *c, const double *base, int length, double *sum) {
#define CALL(blocks) combine_strip(c, base, sum, start, (blocks)*PER_BLOCK)
    FOR_EACH_STRIP(length, STRIP, CALL);
#undef CALL
}

INLINED void combine_strip_twice(const combination *c, const double *other_weight,
                                 const double *base, double *sum, double *other, int start,
                                 int width) {
    lanes first[2 * REGISTERS], second[2 * REGISTERS];
    for (int j = 0; j < width; j++) {
        first[j] = ((const lanes *)(base + start))[j];
        second[j] = (lanes){0};
    }
    for (int v = 0; v < c->count; v++) {
        const lanes *vector = (const lanes *)(c->vector[v] + start);
        for (int j = 0; j < width; j++) {
            first[j] += c->weight[v] * vector[j];
            second[j] += other_weight[v] * vector[j];
        }
    }
    for (int j = 0; j < width; j++) {
        ((lanes *)(sum + start))[j] = first[j];
        ((lanes *)(other + start))[j] = second[j];
    }
}

TARGET static void combine_twice(const combination *c, const double *other_weight,
                                 const double *base, int length, double *sum, double *other) {
#define CALL(blocks)                                                                               \
    combine_strip_twice(c, other_weight, base, sum, other, start, (blocks)*PER_BLOCK)
    FOR_EACH_STRIP(length, 3 * STRIP / 4, CALL);
#undef CALL
}

INLINED double sum_of(const lanes *v) {
    double half[LANES / 2], sum = 0;
    for (int j = 0; j < LANES / 2; j++)
        half[j] = (*v)[j] + (*v)[j + LANES / 2];
    for (int j = 0; j < LANES / 4; j++)
        sum += half[j] + half[j + LANES / 4];
    return sum;
}

/* Several rows at a time hide the latency of each one's sum. */
INLINED void multiply_rows(const double *matrix, int rows, size_t stride, const double *vector,
                           int length, double *product) {
    lanes total[4] = {{0}};
    for (int start = 0; start < length; start += LANES)
        for (int i = 0; i < rows; i++)
            total[i] += *(const lanes *)(matrix + (size_t)i * stride + start) *
                        *(const lanes *)(vector + start);
    for (int i = 0; i < rows; i++)
        product[i] = sum_of(&total[i]);
}

TARGET static void multiply(const double *matrix, int rows, int stride, const double *vector,
                            int length, double *product) {
    size_t step = (size_t)stride;
    int i = 0;
    for (; i + 4 <= rows; i += 4)
        multiply_rows(matrix + (size_t)i * step, 4, step, vector, length, product + i);
    for (; i < rows; i++)
        multiply_rows(matrix + (size_t)i * step, 1, step, vector, length, product + i);
}

INLINED void subtract_strip(double *const *rows, const double *left, int count, const double *right,
                            int start, int width) {
    lanes kept[2 * REGISTERS];
    for (int j = 0; j < width; j++)
        kept[j] = ((const lanes *)(right + start))[j];
    for (int i = 0; i < count; i++) {
        lanes *row = (lanes *)(rows[i] + start);
        double factor = left[i];
        for (int j = 0; j < width; j++)
            row[j] -= factor * kept[j];
    }
}

TARGET static int subtract_outer(double *matrix, int rows, int stride, const double *left_factors,
                                 const double *right, int length) {
    enum { BATCH = 64 };
    int changed = 0;
    for (int first = 0; first < rows; first += BATCH) {
        double *row[BATCH], factor[BATCH];
        int count = 0, end = first + BATCH < rows ? first + BATCH : rows;
        for (int i = first; i < end; i++) {
            row[count] = matrix + (size_t)i * (size_t)stride;
            factor[count] = left_factors[i];
            count += left_factors[i] != 0;
        }
#define CALL(blocks) subtract_strip(row, factor, count, right, start, (blocks)*PER_BLOCK)
        FOR_EACH_STRIP(length, STRIP, CALL);
#undef CALL
        changed += count;
    }
    return changed;
}
