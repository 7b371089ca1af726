/* KLU takes only a square matrix, and does not mend a singular one. So a largest matching picks the
 * rows and columns, and those of a tiny pivot are dropped before another try. Its block triangular
 * order is used, but as one block, since an update needs a plain L and U. */
#include "lp/sparse/bump.h"

#include <string.h>
#include <suitesparse/klu.h>

/* Up to this size a search for a sparse order costs more than it saves. */
enum { SMALL_BUMP = 30 };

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
    klu_symbolic *blocks = n > SMALL_BUMP ? klu_analyze(n, m->start, m->slot, &common) : NULL;
    common.btf = false;
    common.initmem = 3;
    klu_symbolic *order = klu_analyze_given(n, m->start, m->slot, blocks ? blocks->P : NULL,
                                            blocks ? blocks->Q : NULL, &common);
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
        if (suspect && drop_unmatched(b, &m, rows, columns, room))
            continue;
        if (!eliminate(b, &m, rows, columns))
            return false;
        if (!drop_tiny_pivots(b, rows, columns))
            break;
    }
    return true;
}
