/* A basis as L and U, with Forrest and Tomlin's updates.
 *
 * Only the rows that bind, or have done since the factorisation, are held, with as many basic
 * limits. Each pivot has a slot, and both triangles are in the slots' order. An update retires the
 * slot of the limit that leaves, and adds a last one: its column of U is the entering one after L
 * (the spike), and its row is cleared by a combination of the others (the eta). A row that comes to
 * bind is cleared in the same way, and retires nothing. Nothing stored is ever changed.
 *
 * A solve follows a bit for each slot that is not zero, so its cost is that of its result. But
 * short lines cost more in mispredicted branches than in arithmetic. So unless results have been
 * very sparse, it streams through all the entries in one loop.
 */
#ifndef RATIOD_LP_SPARSE_FACTORS_H
#define RATIOD_LP_SPARSE_FACTORS_H

#include "support/arena.h"

#include <stdint.h>

enum { MOST_UPDATES = 1000, NO_SLOT = -1 };

/* A vector that is zero but for the entries listed. */
typedef struct {
    double *value;
    int *index;
    int count;
} listed_vector;

/* The rows or the columns of a matrix over the slots. Line t ends where the next starts. */
typedef struct {
    int *start, *slot;
    int *line; /* of each entry */
    double *value;
    int room;
} packed_lines;

typedef struct {
    int size, slots; /* at the factorisation, and now */
    int first_lower; /* the columns of L before it are empty */
    packed_lines lower, upper, lower_rows, upper_rows, etas;
    /* By slot. */
    double *reciprocal; /* of U's diagonal; zero once it is retired */
    int *basic, *row;   /* as limits; the row is NO_SLOT if it is a combination */
    /* By limit. */
    int *slot_as_basic, *slot_as_row;
    double *x; /* the right side of the next solve */
    uint64_t *marks;
    double usual_count[2]; /* of nonzeros in a solve's result, and in a transposed one's */
    int64_t *work;
    int64_t update_work; /* the part of it that the updates have cost */
} factors;

/* For a basis of up to that size. */
void factors_init(factors *f, int size, int limits, int64_t *work, arena *memory);
void factors_free(factors *f);
/* Makes room for that many entries in all. These three fail only for memory. */
bool lines_reserve(packed_lines *lines, int64_t entries);
/* Once the columns of L and U are in place. */
bool factors_complete(factors *f);
/* After a solve of each kind that has kept its part. The row joins unless it is NO_SLOT. */
bool factors_update(factors *f, int entering, int leaving, int row, double pivot);

static inline void factors_add(factors *f, int slot, double value) {
    f->x[slot] += value;
    f->marks[slot >> 6] |= (uint64_t)1 << (slot & 63);
}

/* Each uses up the right side, and appends to the result. One goes from the rows' slots to basic
 * limits, and the other from the basic limits' slots to rows. */
void factors_solve(factors *f, bool keep_spike, listed_vector *result);
void factors_solve_transposed(factors *f, bool keep_eta, listed_vector *result);

static inline void append_listed(listed_vector *v, int k, double value) {
    v->value[k] = value;
    v->index[v->count++] = k;
}

static inline void clear_listed(listed_vector *v) {
    for (int e = 0; e < v->count; e++)
        v->value[v->index[e]] = 0;
    v->count = 0;
}

#endif
