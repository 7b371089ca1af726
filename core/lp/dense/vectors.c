#include "lp/dense/vectors.h"

#include "support/numeric.h"

#define INLINED static inline __attribute__((always_inline))

/* Left to itself the compiler vectorises these loops across the vectors, by gathering. */
enum { LANES = 4, PER_BLOCK = BLOCK / LANES, STRIP = 4 };
typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

/* The number of blocks is a constant at each call, so the partial sums stay in registers. */
INLINED void add_strip(const combination *c, int start, int blocks, double *sum) {
    lanes total[STRIP * PER_BLOCK], *out = (lanes *)(sum + start);
    for (int j = 0; j < blocks * PER_BLOCK; j++)
        total[j] = out[j];
    for (int v = 0; v < c->count; v++) {
        const lanes *vector = (const lanes *)(c->vector[v] + start);
        for (int j = 0; j < blocks * PER_BLOCK; j++)
            total[j] += c->weight[v] * vector[j];
    }
    for (int j = 0; j < blocks * PER_BLOCK; j++)
        out[j] = total[j];
}

VECTORISED void block_add_combination(const combination *c, int length, double *sum) {
    int start = 0;
    for (; length - start > 3 * BLOCK; start += 4 * BLOCK)
        add_strip(c, start, 4, sum);
    if (length - start > 2 * BLOCK)
        add_strip(c, start, 3, sum);
    else if (length - start > BLOCK)
        add_strip(c, start, 2, sum);
    else if (length > start)
        add_strip(c, start, 1, sum);
}

INLINED void add_two_strips(const combination *c, const double *other_weight, int start, int blocks,
                            double *sum, double *other) {
    lanes first[STRIP * PER_BLOCK], *first_out = (lanes *)(sum + start);
    lanes second[STRIP * PER_BLOCK], *second_out = (lanes *)(other + start);
    for (int j = 0; j < blocks * PER_BLOCK; j++) {
        first[j] = first_out[j];
        second[j] = second_out[j];
    }
    for (int v = 0; v < c->count; v++) {
        const lanes *vector = (const lanes *)(c->vector[v] + start);
        for (int j = 0; j < blocks * PER_BLOCK; j++) {
            first[j] += c->weight[v] * vector[j];
            second[j] += other_weight[v] * vector[j];
        }
    }
    for (int j = 0; j < blocks * PER_BLOCK; j++) {
        first_out[j] = first[j];
        second_out[j] = second[j];
    }
}

VECTORISED void block_add_two_combinations(const combination *c, const double *other_weight,
                                           int length, double *sum, double *other) {
    int start = 0;
    for (; length - start > 2 * BLOCK; start += 3 * BLOCK)
        add_two_strips(c, other_weight, start, 3, sum, other);
    if (length - start > BLOCK)
        add_two_strips(c, other_weight, start, 2, sum, other);
    else if (length > start)
        add_two_strips(c, other_weight, start, 1, sum, other);
}

INLINED void add_scaled(double weight, const double *restrict vector, int length,
                        double *restrict sum) {
    int end = padded(length);
#pragma omp simd
    for (int j = 0; j < end; j++)
        sum[j] += weight * vector[j];
}

VECTORISED void block_add_multiple(double weight, const double *vector, int length, double *sum) {
    add_scaled(weight, vector, length, sum);
}

VECTORISED int block_subtract_outer_product(double *matrix, int rows, int stride,
                                            const double *left, const double *right, int length) {
    int changed = 0;
    for (int i = 0; i < rows; i++) {
        if (left[i] != 0) {
            add_scaled(-left[i], right, length, matrix + (size_t)i * (size_t)stride);
            changed++;
        }
    }
    return changed;
}

INLINED double sum_of(const lanes *v) {
    double half[LANES / 2], sum = 0;
    for (int j = 0; j < LANES / 2; j++)
        half[j] = (*v)[j] + (*v)[j + LANES / 2];
    for (int j = 0; j < LANES / 2; j++)
        sum += half[j];
    return sum;
}

/* Several rows at a time hide the latency of each one's sum. */
INLINED void multiply_strip(const double *matrix, int rows, size_t stride, const double *vector,
                            int length, double *product) {
    lanes total[STRIP] = {{0}};
    for (int start = 0; start < length; start += LANES)
        for (int i = 0; i < rows; i++)
            total[i] += *(const lanes *)(matrix + (size_t)i * stride + start) *
                        *(const lanes *)(vector + start);
    for (int i = 0; i < rows; i++)
        product[i] = sum_of(&total[i]);
}

VECTORISED void block_multiply_rows(const double *matrix, int rows, int stride,
                                    const double *vector, int length, double *product) {
    size_t step = (size_t)stride;
    int i = 0;
    for (; i + STRIP <= rows; i += STRIP)
        multiply_strip(matrix + (size_t)i * step, STRIP, step, vector, length, product + i);
    for (; i < rows; i++)
        multiply_strip(matrix + (size_t)i * step, 1, step, vector, length, product + i);
}

VECTORISED double block_dot_product(const double *a, const double *b, int length) {
    double sum = 0;
    int end = padded(length);
#pragma omp simd reduction(+ : sum)
    for (int j = 0; j < end; j++)
        sum += a[j] * b[j];
    return sum;
}

VECTORISED double block_weigh(const double *vector, const double *metric, int length,
                              double *weighted) {
    lanes total = {0};
    for (int start = 0; start < padded(length); start += LANES) {
        lanes entries = *(const lanes *)(vector + start);
        lanes product = entries * *(const lanes *)(metric + start);
        *(lanes *)(weighted + start) = product;
        total += product * entries;
    }
    return sum_of(&total);
}

/* As bits, so that a NaN comes out largest. */
VECTORISED double block_largest_size(const double *vector, int length) {
    int64_t largest = 0;
    int end = padded(length);
    for (int j = 0; j < end; j++) {
        int64_t size = bits_of(fabs(vector[j]));
        largest = size > largest ? size : largest;
    }
    return from_bits(largest);
}

static void swap(candidate *a, candidate *b) {
    candidate kept = *a;
    *a = *b;
    *b = kept;
}

/* Quickselect, with a partition that has no branch to mispredict. */
int kernel_take_lowest(candidate *c, int count, double total) {
    int first = 0, end = count;
    while (first < end) {
        swap(&c[(first + end) / 2], &c[end - 1]);
        double rank = c[end - 1].rank, amount = 0;
        int split = first;
        for (int i = first; i < end - 1; i++) {
            int lower = (c[i].rank < rank) | ((c[i].rank == rank) & i); /* ties go both ways */
            swap(&c[i], &c[split]);
            split += lower;
        }
        swap(&c[split], &c[end - 1]);
        for (int i = first; i < split; i++)
            amount += c[i].amount;
        if (amount >= total) {
            end = split;
        } else if (amount + c[split].amount >= total) {
            return split;
        } else {
            total -= amount + c[split].amount;
            first = split + 1;
        }
    }
    return first;
}
