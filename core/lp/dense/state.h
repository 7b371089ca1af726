/* The dense kernel's state, shared by its parts.
 *
 * Only the rows that bind and the columns that are basic form a matrix to invert, so a slack row
 * costs a few operations an iteration and an idle column, left out of the working set, costs none.
 *
 *   slot      a column of the working set
 *   line      a row stored dense, over the slots
 *   position  a binding row, or a basic column, in the inverse
 *   head      something that follows: [ lines | sparse rows | basic columns ]
 *   place     something that can be moved: [ slots | binding rows ]
 *
 * Heads and places are flat arrays so that the ratio tests and pricing vectorise. A binding row's
 * head has infinite limits and a basic column's place has no sign, which masks them.
 */
#ifndef RATIOD_LP_DENSE_STATE_H
#define RATIOD_LP_DENSE_STATE_H

#include "lp/dense/matrix.h"
#include "lp/dense/sparse_rows.h"

#include <math.h>

/* Beyond this an explicit inverse loses to a sparse factorisation. */
enum { LARGEST_INVERSE = 113 * BLOCK };
enum { TOO_STALE = 20 };
static const double PRIMAL_TOLERANCE = 5e-11, DUAL_TOLERANCE = 1e-11;

typedef struct {
    int slots, lines;
    int *column_of, *slot_of;  /* slot_of is -1 outside the working set */
    int *row_of;               /* by head */
    int *head_of;              /* by row; -1 if the row limits nothing */
    bool *in_sparse_row;       /* by column; such a column is always in the working set */
    int64_t *last_used;        /* by column: the solve in which it last moved */
    double *by_line, *by_slot; /* the lines, stored both ways */
    int slot_room, line_room;
    double *resting;     /* by column: its value if outside the working set, or else zero */
    double *resting_sum; /* by line */
    int resting_updates; /* since those sums were computed afresh */
    sparse_rows sparse;
} working_set;

typedef struct {
    int size, room;
    int *binding_row, *basic_slot; /* by position */
    double *entries;               /* [r * room + s]: how basic column s follows binding row r */
    double *scratch;
    int *position_of; /* by column, if it is basic */
    /* Kept from binding_row, for speed: each one's head, and the positions by kind of row. */
    int *binding_head, *dense_positions, *sparse_positions, dense_count;
    double *row_metric; /* its squared length */
    int updates;        /* since it was computed afresh */
    bool valid;
} basis_inverse;

typedef struct {
    int first_sparse, first_basic;
    double *value, *lower, *upper;
    double *rate;   /* how each follows the entering place */
    double *shift;  /* how each follows some other move */
    double *weight; /* for the dual simplex's pricing */
} head_arrays;

typedef struct {
    int first_row;
    double *value;   /* within the tolerance of a limit, unless free */
    double *sign;    /* the way it can move; zero if basic or fixed */
    double *range;   /* between its limits */
    double *reduced; /* the cost of moving it, which for a row is its multiplier */
    double *rate;    /* how the leaving head follows each */
    double *weight;  /* the squared length of its edge, for the primal simplex's pricing */
    double *overlap; /* each edge's product with the entering one */
    bool any_free;
} place_arrays;

typedef struct kernel {
    lp_program *p;
    arena memory;
    working_set set;
    basis_inverse inverse;
    head_arrays heads;
    place_arrays places;
    double *cost, *metric; /* by slot; the metric weighs a column in an edge's length */
    double resting_cost;

    /* What the kernel last saw of the program. */
    uint64_t edits, limit_changes, basis_changes;

    bool sifting;       /* columns join the working set only when they would help */
    bool values_exact;  /* no step has been taken since the heads' values were computed */
    bool costs_changed; /* the reduced costs are not those of the program's objective */
    bool perturbed;     /* the heads' limits are wider than the program's */
    bool flip_to_start; /* or else the dual simplex starts by changing costs */
    bool row_weights_known;
    int stale_weights; /* grows with each change that the slots' weights miss */
    bool stopped;

    double primal_tolerance, dual_tolerance;
    int64_t solves, next_eviction, next_interrupt_check;
    int iterations_left;
    uint64_t random;

    const matrix_routines *matrix;
    combination terms;
    double *zeros;
    double *other_weights;
    double *step;                  /* by slot; zero between uses */
    double *by_position, *factors; /* scratch */
    candidate *candidates;
    int *moved, *nonzeros;
    double *moved_by;
} kernel;

static inline int head_count(const kernel *k) {
    return k->heads.first_basic + k->inverse.size;
}

static inline int place_count(const kernel *k) {
    return k->places.first_row + k->inverse.size;
}

static inline double *line_entries(const working_set *set, int line) {
    return set->by_line + (size_t)line * (size_t)set->slot_room;
}

static inline double *slot_entries(const working_set *set, int slot) {
    return set->by_slot + (size_t)slot * (size_t)set->line_room;
}

static inline const row_copy *short_row_of(const kernel *k, int head) {
    return &k->set.sparse.rows[head - k->heads.first_sparse];
}

static inline double *inverse_row(const basis_inverse *inverse, int position) {
    return inverse->entries + (size_t)position * (size_t)inverse->room;
}

/* Reads the clock only after about a millisecond's work. */
static inline bool must_stop(kernel *k) {
    if (k->p->work >= k->next_interrupt_check && !k->stopped) {
        k->next_interrupt_check = k->p->work + 2000000;
        k->stopped = interrupted(&k->p->stop);
    }
    return k->stopped;
}

/* Where something that is not basic rests. */
static inline double resting_value(int state, double lower, double upper) {
    double wanted = state == AT_UPPER ? upper : lower, other = state == AT_UPPER ? lower : upper;
    return fabs(wanted) < INFINITY ? wanted : fabs(other) < INFINITY ? other : 0;
}

/* Room for a count and some growth, in an odd number of blocks so that rows use all the cache. */
static inline int room_for(int count) {
    return padded(count + count / 4 + 1) | BLOCK;
}

/* Zeroed and aligned, to be freed with free; null if out of memory. */
double *kernel_new_matrix(int rows, int stride);

#endif
