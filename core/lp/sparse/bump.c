/* A small bump is eliminated by Markowitz's rule: the sparsest column, and in it the sparsest row
 * whose entry is not much below the largest. A large one goes to SuiteSparse's KLU, whose analysis
 * would cost a small one several times as much.
 *
 * KLU takes only a square matrix, and does not mend a singular one. So a largest matching picks the
 * rows and columns, and those of a tiny pivot are dropped before another try. Its block triangular
 * order is used, but as one block, since an update needs a plain L and U. */
#include "lp/sparse/bump.h"

#include "support/numeric.h"

#include <string.h>
#include <suitesparse/klu.h>

static const double least_pivot = 1e-11, threshold = 0.1;

static packed_lines new_lines(bump *b, int64_t entries) {
    return (packed_lines){.start = ARENA_NEW(&b->memory, int, b->column_count + 1),
                          .slot = ARENA_NEW(&b->memory, int, entries + 1),
                          .value = ARENA_NEW(&b->memory, double, entries + 1)};
}

static void load(bump *b, const sparse_matrix *a, packed_lines *m) {
    int end = 0;
    for (int r = 0; r < b->row_count; r++)
        b->place[b->rows[r]] = r;
    for (int c = 0; c < b->column_count; c++) {
        const entry_list *list = &a->lists[b->columns[c]];
        for (const sparse_entry *x = list->entries; x != list->entries + list->inner; x++) {
            m->slot[end] = b->place[x->other];
            m->value[end] = x->value;
            end += b->place[x->other] != NO_SLOT;
        }
        m->start[c + 1] = end;
    }
    for (int r = 0; r < b->row_count; r++)
        b->place[b->rows[r]] = NO_SLOT;
}

/* Keeps that many rows and columns, given by their places. It overwrites those. */
static void choose(bump *b, int count, int *rows, int *columns) {
    for (int t = 0; t < count; t++) {
        rows[t] = b->rows[rows[t]];
        columns[t] = b->columns[columns[t]];
    }
    memcpy(b->rows, rows, (size_t)count * sizeof *rows);
    memcpy(b->columns, columns, (size_t)count * sizeof *columns);
    b->row_count = b->column_count = count;
}

/* ---- Small ---- */

typedef __uint128_t place_set;

enum { CLOSED = INT16_MAX };

typedef struct {
    double *values; /* by column, and then by row */
    int height;
    place_set in_column[SMALL_BUMP], in_row[SMALL_BUMP];
    place_set open_rows, open_columns; /* those without a pivot */
    int16_t rank[SMALL_BUMP];          /* a column's open entries, then its place; or CLOSED */
} elimination;

static inline place_set only(int place) {
    return (place_set)1 << place;
}

static inline int first_of(place_set set) {
    uint64_t low = (uint64_t)set;
    return __builtin_ctzll(low ? low : (uint64_t)(set >> 64)) + (low ? 0 : 64);
}

static inline int count_of(place_set set) {
    return __builtin_popcountll((uint64_t)set) + __builtin_popcountll((uint64_t)(set >> 64));
}

static inline double *column_of(const elimination *e, int c) {
    return e->values + (ptrdiff_t)c * e->height;
}

static inline void rank_column(elimination *e, int c) {
    e->rank[c] = (int16_t)(count_of(e->in_column[c] & e->open_rows) * SMALL_BUMP + c);
}

static inline void start_elimination(elimination *e, const bump *b, const packed_lines *m) {
    *e = (elimination){.values = b->full,
                       .height = b->row_count,
                       .open_rows = ~(place_set)0,
                       .open_columns = ~(place_set)0};
    memset(e->values, 0, (size_t)b->row_count * (size_t)b->column_count * sizeof(double));
    for (int c = 0; c < SMALL_BUMP; c++)
        e->rank[c] = CLOSED;
    for (int c = 0; c < b->column_count; c++) {
        for (int k = m->start[c]; k < m->start[c + 1]; k++) {
            column_of(e, c)[m->slot[k]] = m->value[k];
            e->in_column[c] |= only(m->slot[k]);
            e->in_row[m->slot[k]] |= only(c);
        }
        rank_column(e, c);
    }
}

static inline int take_sparsest_column(elimination *e) {
    int16_t least = CLOSED;
    for (int c = 0; c < SMALL_BUMP; c++)
        least = (int16_t)(e->rank[c] < least ? e->rank[c] : least);
    int c = least % SMALL_BUMP;
    e->rank[c] = CLOSED;
    e->open_columns ^= only(c);
    return c;
}

/* -1 if the column is dependent. */
static inline int choose_row(const elimination *e, int c) {
    const double *column = column_of(e, c);
    place_set rows = e->in_column[c] & e->open_rows;
    double largest = least_pivot, best = HUGE_VAL;
    int chosen = -1;
    for (place_set left = rows; left; left &= left - 1)
        largest = greater(fabs(column[first_of(left)]), largest);
    double least = greater(threshold * largest, least_pivot);
    for (place_set left = rows; left; left &= left - 1) {
        int r = first_of(left);
        double size = fabs(column[r]);
        double price =
            size >= least ? count_of(e->in_row[r] & e->open_columns) * largest - size : HUGE_VAL;
        chosen = price < best ? r : chosen;
        best = lesser(price, best);
    }
    return chosen;
}

/* Returns the number of entries that it changes. */
static inline int pivot_on(elimination *e, int r, int c) {
    e->open_rows ^= only(r);
    place_set rows = e->in_column[c] & e->open_rows, columns = e->in_row[r] & e->open_columns;
    double *source = column_of(e, c);
    int below[SMALL_BUMP], count = 0;
    for (; rows; rows &= rows - 1) {
        int i = below[count++] = first_of(rows);
        source[i] /= source[r];
        e->in_row[i] |= columns;
    }
    for (place_set left = columns; left; left &= left - 1) {
        int j = first_of(left);
        double *target = column_of(e, j), amount = target[r];
        for (int k = 0; k < count; k++)
            target[below[k]] -= amount * source[below[k]];
        e->in_column[j] |= e->in_column[c] & e->open_rows;
        rank_column(e, j);
    }
    return count * count_of(columns);
}

static inline bool extract(const elimination *e, bump *b, int count, const int *rows,
                           const int *columns) {
    int slot_of[SMALL_BUMP], entries = 0, low = 0, high = 0;
    for (int t = 0; t < count; t++) {
        slot_of[rows[t]] = t;
        entries += count_of(e->in_column[columns[t]]);
    }
    packed_lines l = b->lower = new_lines(b, entries), u = b->upper = new_lines(b, entries);
    for (int t = 0; t < count && !b->memory.failed; t++) {
        const double *column = column_of(e, columns[t]);
        place_set left = (e->in_column[columns[t]] & ~e->open_rows) ^ only(rows[t]);
        for (; left; left &= left - 1) {
            int r = first_of(left), slot = slot_of[r];
            l.slot[low] = u.slot[high] = slot;
            l.value[low] = u.value[high] = column[r];
            low += slot > t;
            high += slot < t;
        }
        u.slot[high] = t;
        u.value[high++] = column[rows[t]];
        l.start[t + 1] = low;
        u.start[t + 1] = high;
    }
    b->work += 30 * (int64_t)entries + 150 * (int64_t)count;
    return !b->memory.failed;
}

VECTORISED static bool factorise_small(bump *b, const packed_lines *m, int *rows, int *columns) {
    elimination e;
    start_elimination(&e, b, m);
    int count = 0;
    for (int taken = 0; taken < b->column_count; taken++) {
        int c = take_sparsest_column(&e), r = choose_row(&e, c);
        if (r < 0)
            continue;
        rows[count] = r;
        columns[count++] = c;
        b->work += 3 * (int64_t)pivot_on(&e, r, c);
    }
    bool done = extract(&e, b, count, rows, columns);
    choose(b, count, rows, columns);
    return done;
}

/* ---- Large ---- */

/* False if all are matched. */
static bool drop_unmatched(bump *b, const packed_lines *m, int *rows, int *columns, int *room) {
    double work = 0;
    int count =
        btf_maxtrans(b->row_count, b->column_count, m->start, m->slot, 0, &work, columns, room);
    if (count == b->row_count && count == b->column_count)
        return false;
    for (int r = 0, t = 0; r < b->row_count; r++)
        if (columns[r] >= 0) {
            rows[t] = r;
            columns[t++] = columns[r];
        }
    choose(b, count, rows, columns);
    return true;
}

/* Leaves the pivots' places in `rows` and `columns`. */
static bool eliminate(bump *b, const packed_lines *m, int *rows, int *columns) {
    int n = b->row_count;
    klu_common common;
    klu_defaults(&common);
    common.scale = -1;
    common.halt_if_singular = false;
    common.tol = threshold;
    klu_symbolic *blocks = klu_analyze(n, m->start, m->slot, &common);
    common.btf = false;
    common.initmem = 3;
    klu_symbolic *order =
        blocks ? klu_analyze_given(n, m->start, m->slot, blocks->P, blocks->Q, &common) : NULL;
    klu_numeric *lu = order ? klu_factor(m->start, m->slot, m->value, order, &common) : NULL;
    bool done = lu != NULL;
    if (lu) {
        packed_lines *l = &b->lower, *u = &b->upper;
        *l = new_lines(b, lu->lnz);
        *u = new_lines(b, lu->unz);
        done = !b->memory.failed && klu_flops(order, lu, &common) &&
               klu_extract(lu, order, l->start, l->slot, l->value, u->start, u->slot, u->value,
                           NULL, NULL, NULL, rows, columns, NULL, NULL, &common);
        b->work += (int64_t)common.flops + 60 * ((int64_t)lu->lnz + lu->unz) + 500 * (int64_t)n;
    }
    klu_free_numeric(&lu, &common);
    klu_free_symbolic(&order, &common);
    klu_free_symbolic(&blocks, &common);
    return done;
}

/* What follows a zero pivot may not be a number, and is kept for the next try. */
static bool drop_tiny_pivots(bump *b, int *rows, int *columns) {
    int size = b->row_count, kept = 0;
    for (int t = 0; t < size; t++) {
        rows[kept] = rows[t];
        columns[kept] = columns[t];
        kept += !(fabs(b->upper.value[b->upper.start[t + 1] - 1]) < least_pivot);
    }
    choose(b, kept, rows, columns);
    return kept < size;
}

bool bump_factorise(bump *b, const sparse_matrix *a, const interrupt *stop) {
    if (b->row_count == 0 || b->column_count == 0) {
        b->row_count = b->column_count = 0;
        return true;
    }
    int64_t entries = 0;
    for (int c = 0; c < b->column_count; c++)
        entries += a->lists[b->columns[c]].inner;
    packed_lines m = new_lines(b, entries);
    int *rows = ARENA_NEW(&b->memory, int, b->row_count);
    int *columns = ARENA_NEW(&b->memory, int, b->row_count);
    int *room = ARENA_NEW(&b->memory, int, 5 * (size_t)b->column_count);
    for (bool suspect = b->row_count != b->column_count; b->row_count > 0; suspect = true) {
        if (b->memory.failed || (suspect && interrupted(stop)))
            return false;
        load(b, a, &m);
        if (b->row_count <= SMALL_BUMP && b->column_count <= SMALL_BUMP)
            return factorise_small(b, &m, rows, columns);
        if (suspect && drop_unmatched(b, &m, rows, columns, room))
            continue;
        if (!eliminate(b, &m, rows, columns))
            return false;
        if (!drop_tiny_pivots(b, rows, columns))
            break;
    }
    return true;
}
