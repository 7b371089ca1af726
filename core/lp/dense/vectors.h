/* The kernel's inner loops. Arrays are padded with zeros to whole blocks, so no loop has a tail. */
#ifndef RATIOD_LP_DENSE_VECTORS_H
#define RATIOD_LP_DENSE_VECTORS_H

#include <stdint.h>
#include <string.h>

enum { BLOCK = 8 };

static inline int padded(int count) {
    return (count + BLOCK - 1) & -BLOCK;
}

/* Vectors and their weights, gathered to be summed in one pass. */
typedef struct {
    const double **vector;
    double *weight;
    int count;
} combination;

static inline void include_unless_zero(combination *c, const double *vector, double weight) {
    c->vector[c->count] = vector;
    c->weight[c->count] = weight;
    c->count += weight != 0;
}

/* sum += the combination. */
void block_add_combination(const combination *c, int length, double *sum);
/* Also other += the same vectors with other weights, for one reading of them. */
void block_add_two_combinations(const combination *c, const double *other_weight, int length,
                                double *sum, double *other);
void block_add_multiple(double weight, const double *vector, int length, double *sum);
/* product = matrix * vector. */
void block_multiply_rows(const double *matrix, int rows, int stride, const double *vector,
                         int length, double *product);
/* matrix -= left * right', skipping the rows where left is zero. Gives how many it changed. */
int block_subtract_outer_product(double *matrix, int rows, int stride, const double *left,
                                 const double *right, int length);
double block_dot_product(const double *a, const double *b, int length);
/* weighted = vector * metric, entry by entry; gives its product with the vector. */
double block_weigh(const double *vector, const double *metric, int length, double *weighted);
double block_largest_size(const double *vector, int length);

static inline void set_zero(double *vector, int length) {
    memset(vector, 0, (size_t)padded(length) * sizeof(double));
}

/* A search for the best entry vectorises as a maximum of keys: a positive score's bits, which sort
 * as the score does, with the index in place of the lowest. A key of zero means none. */
enum { INDEX_MASK = (1 << 24) - 1 };

static inline int64_t bits_of(double score) {
    int64_t bits;
    memcpy(&bits, &score, sizeof bits);
    return bits;
}

static inline double from_bits(int64_t bits) {
    double score;
    memcpy(&score, &bits, sizeof score);
    return score;
}

static inline int64_t key_of(int64_t score, int64_t index) {
    return (score & ~(int64_t)INDEX_MASK) | index;
}

/* Scores size^2 / weight within a tenth, without dividing: a number's bits are near its logarithm.
 */
static inline int64_t steepness(double size, double weight) {
    return (bits_of(size * size) >> 1) - (bits_of(weight) >> 1) + ((int64_t)1 << 62);
}

static inline int index_in(int64_t key) {
    return key > 0 ? (int)(key & INDEX_MASK) : -1;
}

/* Something to be taken in order of rank, until the amounts reach a total. */
typedef struct {
    double rank, amount;
    int index;
} candidate;

/* Moves to the front the lowest-ranked candidates whose amounts stay below the total, and gives
 * their number. The next in rank, if there is one, follows them. */
int kernel_take_lowest(candidate *candidates, int count, double total);

#endif
