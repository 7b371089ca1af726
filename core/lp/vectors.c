#include "lp/vectors.h"

#include "support/numeric.h"
#include "support/vector.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

VECTORISED void block_add_multiple(double weight, const double *vector, int length, double *sum) {
    dense_add(padded(length), weight, vector, sum);
}

VECTORISED double block_dot_product(const double *a, const double *b, int length) {
    return dense_dot(padded(length), a, b);
}

VECTORISED double block_weigh(const double *vector, const double *metric, int length,
                              double *weighted) {
    typedef double half_block __attribute__((vector_size(32), aligned(8), may_alias));
    half_block total = {0};
    for (int start = 0; start < padded(length); start += BLOCK / 2) {
        half_block entries = *(const half_block *)(vector + start);
        half_block product = entries * *(const half_block *)(metric + start);
        *(half_block *)(weighted + start) = product;
        total += product * entries;
    }
    return (total[0] + total[2]) + (total[1] + total[3]);
}

typedef enum { AT_MOST, OTHER_THAN } comparison;

static inline unsigned mask_of(const double *block, comparison test, double limit) {
    unsigned mask = 0;
#ifdef __SSE2__
    for (int j = 0; j < BLOCK; j += 2) {
        __m128d pair = _mm_loadu_pd(block + j), limits = _mm_set1_pd(limit);
        __m128d met = test == AT_MOST ? _mm_cmple_pd(pair, limits) : _mm_cmpneq_pd(pair, limits);
        mask |= (unsigned)_mm_movemask_pd(met) << j;
    }
#else
    for (int j = 0; j < BLOCK; j++)
        mask |= (unsigned)(test == AT_MOST ? block[j] <= limit : block[j] != limit) << j;
#endif
    return mask;
}

/* For the first 64 entries, or as many as there are. */
static inline uint64_t word_of(const double *vector, int length, comparison test, double limit) {
    uint64_t mask = 0;
    for (int j = 0; j < 64 && j < length; j += BLOCK)
        mask |= (uint64_t)mask_of(vector + j, test, limit) << j;
    return length < 64 ? mask & (((uint64_t)1 << length) - 1) : mask;
}

static inline int list_where(const double *vector, int length, comparison test, double limit,
                             int *list) {
    int count = 0;
    for (int first = 0; first < length; first += 64)
        for (uint64_t mask = word_of(vector + first, length - first, test, limit); mask != 0;
             mask &= mask - 1)
            list[count++] = first + __builtin_ctzll(mask);
    return count;
}

void block_mark_nonzeros(const double *vector, int length, uint64_t *marks) {
    for (int first = 0; first < length; first += 64)
        marks[first >> 6] = word_of(vector + first, length - first, OTHER_THAN, 0);
}

int block_list_at_most(const double *vector, int length, double limit, int *list) {
    return list_where(vector, length, AT_MOST, limit, list);
}

int block_list_nonzeros(const double *vector, int length, int *list) {
    return list_where(vector, length, OTHER_THAN, 0, list);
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
