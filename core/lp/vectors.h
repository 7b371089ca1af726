/* The solvers' inner loops. Arrays are padded with zeros to whole blocks, so no loop has a tail. */
#ifndef RATIOD_LP_VECTORS_H
#define RATIOD_LP_VECTORS_H

#include <stdint.h>
#include <string.h>

enum { BLOCK = 8 };

static inline int padded(int count) {
    return (count + BLOCK - 1) & -BLOCK;
}

void block_add_multiple(double weight, const double *vector, int length, double *sum);
double block_dot_product(const double *a, const double *b, int length);
/* weighted = vector * metric, entry by entry; gives its product with the vector. */
double block_weigh(const double *vector, const double *metric, int length, double *weighted);
double block_largest_size(const double *vector, int length);
/* Lists the indices of the entries that are at most a limit, and gives their number. */
int block_list_at_most(const double *vector, int length, double limit, int *list);
int block_list_nonzeros(const double *vector, int length, int *list);
/* The same as bits, 64 to a word. */
void block_mark_nonzeros(const double *vector, int length, uint64_t *marks);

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

/* Scores size^2 / weight within a tenth without dividing, for bits are near a logarithm. */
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
