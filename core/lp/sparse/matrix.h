/* The program's entries by row and by column, kept up to date as rows are overwritten.
 *
 * Columns and rows are numbered together, as `limits`: column j is limit j, and row i is limit
 * columns + i. Each limit is a linear function of the columns that is held between two values.
 * Some limits are `inner`: the basic columns, and the rows that the factors hold. Each list has its
 * entries at those first.
 */
#ifndef RATIOD_LP_SPARSE_MATRIX_H
#define RATIOD_LP_SPARSE_MATRIX_H

#include "lp/program.h"

typedef struct {
    int other; /* the limit that crosses here */
    int twin;  /* this entry's place in that limit's list */
    double value;
} sparse_entry;

typedef struct {
    sparse_entry *entries;
    int inner, count, room;
} entry_list;

typedef struct {
    arena *memory;
    entry_list *lists; /* by limit */
    bool *is_inner;
    int columns, limits;
    int64_t entry_count;
    uint64_t edits; /* of the program, when last copied */
} sparse_matrix;

bool sparse_matrix_init(sparse_matrix *a, const lp_program *p, arena *memory);
/* Copies the rows that have changed, and notes whether one of them was inner. False if out of
 * memory, after which the matrix is of no use. */
bool sparse_matrix_update(sparse_matrix *a, lp_program *p, bool *inner_row_changed);
/* Returns the work done. */
int sparse_matrix_set_inner(sparse_matrix *a, int k, bool inner);

#endif
