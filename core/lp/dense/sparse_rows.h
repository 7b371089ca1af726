/* The kernel's copy of the rows that are not dense. Most have two or three entries, and the planes
 * of one term share their columns, so they are evaluated a bundle at a time. */
#ifndef RATIOD_LP_DENSE_SPARSE_ROWS_H
#define RATIOD_LP_DENSE_SPARSE_ROWS_H

#include "lp/program.h"

enum { SHORT_ROW = 3, BUNDLE = 4 };

/* A row's first entries, made up with zeros, and where any others are. */
typedef struct {
    double value[SHORT_ROW];
    int slot[SHORT_ROW];
    int first_further, further_end;
} row_copy;

typedef struct {
    int slot;
    double value;
} further_entry;

/* Consecutive rows with the same first slots. */
typedef struct {
    double value[SHORT_ROW][BUNDLE];
    int slot[SHORT_ROW];
    int first_row;
} row_bundle;

typedef struct {
    int count, bundle_count, long_count, further_count, further_room;
    row_copy *rows;
    row_bundle *bundles;
    int *long_rows; /* those with further entries */
    further_entry *further;
} sparse_rows;

void sparse_rows_init(sparse_rows *s, arena *memory, int most);
void sparse_rows_free(sparse_rows *s);
void sparse_rows_clear(sparse_rows *s);
/* False if out of memory. */
bool sparse_rows_add(sparse_rows *s, const lp_row *row, const int *slot_of);
/* Also writes up to BUNDLE - 1 zeros after the last row. */
void sparse_rows_evaluate(const sparse_rows *s, const double *x, double *activity);

static inline double short_row_at(const sparse_rows *s, const row_copy *row, const double *x) {
    double sum = row->value[0] * x[row->slot[0]] + row->value[1] * x[row->slot[1]] +
                 row->value[2] * x[row->slot[2]];
    for (int e = row->first_further; e < row->further_end; e++)
        sum += s->further[e].value * x[s->further[e].slot];
    return sum;
}

static inline void add_short_row(const sparse_rows *s, const row_copy *row, double weight,
                                 double *by_slot) {
    for (int e = 0; e < SHORT_ROW; e++)
        by_slot[row->slot[e]] += weight * row->value[e];
    for (int e = row->first_further; e < row->further_end; e++)
        by_slot[s->further[e].slot] += weight * s->further[e].value;
}

#endif
