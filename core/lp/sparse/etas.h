/* A matrix's inverse as a product of elementary steps. A step divides a vector's entry at its pivot
 * and takes multiples of the result from others. Elimination, back substitution and an exchange of
 * one column for another all have that form. */
#ifndef RATIOD_LP_SPARSE_ETAS_H
#define RATIOD_LP_SPARSE_ETAS_H

#include <assert.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int pivot, end; /* its entries follow the step before's, up to `end` */
    double reciprocal;
} eta_step;

/* Zero-initialise to start. */
typedef struct {
    eta_step *steps;
    int *index;
    double *value;
    int count, room, entries, entry_room;
} eta_file;

void etas_free(eta_file *file);
/* Makes room for this many more steps and entries. False if out of memory. */
bool etas_reserve(eta_file *file, int steps, int64_t entries);

static inline void etas_add_entry(eta_file *file, int index, double value) {
    assert(file->entries < file->entry_room);
    file->index[file->entries] = index;
    file->value[file->entries++] = value;
}

/* Closes a step over the entries added since the last. */
static inline void etas_add_step(eta_file *file, int pivot, double pivot_value) {
    assert(file->count < file->room && pivot_value != 0);
    file->steps[file->count++] = (eta_step){pivot, file->entries, 1 / pivot_value};
}

/* Each works in place, and returns the work done. */
int64_t etas_solve(const eta_file *file, double *vector);
int64_t etas_solve_transposed(const eta_file *file, double *vector);

#endif
