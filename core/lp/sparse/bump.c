/* Markowitz's rule with a threshold: among the sparsest row and the sparsest column, the pivot is
 * the entry that can make least fill and is not much smaller than the others of its row. Values lie
 * in a full matrix that is never cleared, and sets of bits say which of them count. */
#include "lp/sparse/bump.h"

#include "support/numeric.h"

#include <assert.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_BUMP = 3000, DONE = INT_MAX, WORK_BETWEEN_LOOKS = 4000000 };

static const double threshold = 0.1, least_pivot = 1e-11;

/* The rows, or the columns. */
typedef struct {
    int count, words;
    uint64_t *bits; /* for each, the others that it has entries in */
    int *degree;    /* how many of those have no pivot yet; DONE once it has one itself */
    uint64_t *open; /* those without a pivot */
    int *listed, *order;
} axis;

typedef struct {
    axis rows, columns;
    double *values;
    int pivots;
    int64_t work;
} elimination;

static uint64_t *bits_for(const axis *own, const axis *other, int k) {
    return own->bits + (size_t)k * (size_t)other->words;
}

static void set_bit(uint64_t *bits, int k) {
    bits[k >> 6] |= (uint64_t)1 << (k & 63);
}

static double *row_values(const elimination *e, int row) {
    return e->values + (size_t)row * (size_t)e->columns.count;
}

/* Lists, in other->listed, where k has entries: among the open ones, or else among the rest. */
static int list_entries(const axis *own, const axis *other, int k, bool open) {
    const uint64_t *bits = bits_for(own, other, k);
    int count = 0;
    for (int w = 0; w < other->words; w++)
        for (uint64_t word = bits[w] & (open ? other->open[w] : ~other->open[w]); word != 0;
             word &= word - 1)
            other->listed[count++] = 64 * w + __builtin_ctzll(word);
    return count;
}

static size_t axis_words(const axis *own, const axis *other) {
    return (size_t)own->count * ((size_t)other->words + 2) + (size_t)own->words;
}

static uint64_t *place_axis(axis *own, const axis *other, uint64_t *room) {
    memset(room, 0, axis_words(own, other) * sizeof *room);
    own->bits = room;
    own->open = bits_for(own, other, own->count);
    own->degree = (int *)(own->open + own->words);
    own->listed = own->degree + own->count;
    own->order = own->listed + own->count;
    for (int k = 0; k < own->count; k++)
        set_bit(own->open, k);
    return room + axis_words(own, other);
}

static void add_entry(elimination *e, int row, int column, double value) {
    row_values(e, row)[column] = value;
    set_bit(bits_for(&e->rows, &e->columns, row), column);
    set_bit(bits_for(&e->columns, &e->rows, column), row);
    e->rows.degree[row]++;
    e->columns.degree[column]++;
}

static bool load(elimination *e, bump *b, const sparse_matrix *a) {
    *e = (elimination){.rows = {.count = b->row_count, .words = (b->row_count + 63) / 64},
                       .columns = {.count = b->column_count, .words = (b->column_count + 63) / 64}};
    size_t bytes = 8 * (axis_words(&e->rows, &e->columns) + axis_words(&e->columns, &e->rows) +
                        (size_t)b->row_count * (size_t)b->column_count);
    if (bytes > b->room_bytes) {
        free(b->room);
        b->room = malloc(2 * bytes);
        b->room_bytes = b->room ? 2 * bytes : 0;
    }
    if (!b->room)
        return false;
    e->values =
        (double *)place_axis(&e->columns, &e->rows, place_axis(&e->rows, &e->columns, b->room));
    for (int row = 0; row < b->row_count; row++) {
        const entry_list *list = &a->lists[b->rows[row]];
        for (const sparse_entry *x = list->entries; x != list->entries + list->count; x++)
            if (b->place[x->other] >= 0)
                add_entry(e, row, b->place[x->other], x->value);
    }
    return true;
}

/* The open one with the fewest entries, or -1. */
VECTORISED static int sparsest(const axis *own) {
    enum { PLACE_BITS = 12 };
    int best = DONE;
    for (int k = 0; k < own->count; k++) {
        int key = own->degree[k] == DONE ? DONE : (own->degree[k] & 4095) << PLACE_BITS | k;
        best = key < best ? key : best;
    }
    return best == DONE ? -1 : best & ((1 << PLACE_BITS) - 1);
}

/* Leaves the row's open entries listed, and returns their number. */
static int measure_row(elimination *e, int row, double *largest) {
    int count = list_entries(&e->rows, &e->columns, row, true);
    *largest = 0;
    for (int k = 0; k < count; k++)
        *largest = greater(fabs(row_values(e, row)[e->columns.listed[k]]), *largest);
    return count;
}

/* Takes one out of the others' degrees. */
static void close_line(axis *own, axis *other, int k) {
    int count = list_entries(own, other, k, true);
    for (int i = 0; i < count; i++)
        other->degree[other->listed[i]]--;
    own->degree[k] = DONE;
    own->open[k >> 6] &= ~((uint64_t)1 << (k & 63));
}

/* Given the sparsest row. Sets the column to -1 if that row is dependent. */
static void choose_pivot(elimination *e, int *row, int *column) {
    double largest = 0;
    int count = measure_row(e, *row, &largest), best = DONE;
    *column = -1;
    for (int k = 0; k < count && largest > least_pivot; k++) {
        int j = e->columns.listed[k], fill = (count - 1) * (e->columns.degree[j] - 1);
        if (fill < best && fabs(row_values(e, *row)[j]) >= threshold * largest) {
            best = fill;
            *column = j;
        }
    }
    int j = best > 1 && best != DONE ? sparsest(&e->columns) : -1;
    count = j >= 0 ? list_entries(&e->columns, &e->rows, j, true) : 0;
    for (int k = 0; k < count; k++) {
        int i = e->rows.listed[k], fill = (count - 1) * (e->rows.degree[i] - 1);
        if (fill >= best)
            continue;
        measure_row(e, i, &largest);
        if (fabs(row_values(e, i)[j]) >= greater(threshold * largest, least_pivot)) {
            best = fill;
            *row = i;
            *column = j;
        }
    }
}

static bool eliminate(elimination *e, const bump *b, int row, int column, eta_file *file) {
    assert(e->rows.degree[row] != DONE && e->columns.degree[column] != DONE);
    close_line(&e->rows, &e->columns, row);
    close_line(&e->columns, &e->rows, column);
    int length = list_entries(&e->rows, &e->columns, row, true);
    int height = list_entries(&e->columns, &e->rows, column, true);
    e->rows.order[e->pivots] = row;
    e->columns.order[e->pivots++] = column;
    if (!etas_reserve(file, 1, length))
        return false;
    const double *source = row_values(e, row), *multiples = file->value + file->entries;
    for (int k = 0; k < length; k++)
        etas_add_entry(file, b->columns[e->columns.listed[k]],
                       source[e->columns.listed[k]] / source[column]);
    if (length > 0)
        etas_add_step(file, b->columns[column], 1);
    for (int r = 0; r < height; r++) {
        int i = e->rows.listed[r];
        double *target = row_values(e, i), amount = target[column];
        const uint64_t *present = bits_for(&e->rows, &e->columns, i);
        for (int k = 0; k < length; k++) {
            int j = e->columns.listed[k];
            if (present[j >> 6] >> (j & 63) & 1)
                target[j] -= amount * multiples[k];
            else
                add_entry(e, i, j, -amount * multiples[k]);
        }
    }
    e->work += 6 * (int64_t)length * height + e->rows.count + 200;
    return true;
}

/* A row's step has its entries at earlier pivots, and its own ones outside the bump. */
static bool substitute_back(elimination *e, const bump *b, const sparse_matrix *a, eta_file *file) {
    for (int t = e->pivots - 1; t >= 0; t--) {
        int row = e->rows.order[t], column = e->columns.order[t];
        const entry_list *list = &a->lists[b->rows[row]];
        const double *values = row_values(e, row);
        e->columns.open[column >> 6] |= (uint64_t)1 << (column & 63);
        int count = list_entries(&e->rows, &e->columns, row, false);
        if (!etas_reserve(file, 1, count + list->count))
            return false;
        for (int k = 0; k < count; k++)
            etas_add_entry(file, b->columns[e->columns.listed[k]], values[e->columns.listed[k]]);
        for (const sparse_entry *x = list->entries; x != list->entries + list->count; x++)
            if (b->place[x->other] < 0)
                etas_add_entry(file, x->other, x->value);
        etas_add_step(file, b->columns[column], values[column]);
    }
    return true;
}

int64_t bump_eliminate(bump *b, const sparse_matrix *a, eta_file *file, int *active,
                       const interrupt *stop) {
    elimination e;
    if (b->row_count > LARGEST_BUMP || b->column_count > LARGEST_BUMP || !load(&e, b, a))
        return -1;
    paced_interrupt pace = {.stop = *stop};
    for (int row; (row = sparsest(&e.rows)) >= 0;) {
        int64_t before = e.work;
        int column = -1;
        choose_pivot(&e, &row, &column);
        if (column < 0) {
            close_line(&e.rows, &e.columns, row);
            continue;
        }
        if (!eliminate(&e, b, row, column, file) ||
            interrupted_after(&pace, e.work - before, WORK_BETWEEN_LOOKS))
            return -1;
        active[b->columns[column]] = b->rows[row];
    }
    return substitute_back(&e, b, a, file) ? e.work : -1;
}
