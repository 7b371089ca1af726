#include "lp/sparse/matrix.h"

#include "support/array.h"

#include <assert.h>
#include <stdlib.h>

/* Entries this far below their row's largest only upset the factorisation. */
static const double negligible = 1e-15;

bool sparse_matrix_init(sparse_matrix *a, const lp_program *p, arena *memory) {
    *a = (sparse_matrix){.lists = ARENA_NEW(memory, entry_list, p->columns + p->rows),
                         .columns = p->columns};
    a->limits = a->lists ? p->columns + p->rows : 0;
    return a->lists != NULL;
}

void sparse_matrix_free(sparse_matrix *a) {
    for (int k = 0; k < a->limits; k++)
        free(a->lists[k].entries);
}

static bool make_room(entry_list *list) {
    return ARRAY_RESERVE(list->entries, list->room, list->count + 1);
}

static void clear_row(sparse_matrix *a, entry_list *row) {
    for (int e = 0; e < row->count; e++) {
        entry_list *column = &a->lists[row->entries[e].other];
        int place = row->entries[e].twin;
        assert(place < column->count && column->entries[place].twin == e);
        sparse_entry last = column->entries[--column->count];
        column->entries[place] = last;
        a->lists[last.other].entries[last.twin].twin = place;
    }
    a->entry_count -= row->count;
    row->count = 0;
}

static bool copy_row(sparse_matrix *a, const lp_row *source, int k) {
    entry_list *row = &a->lists[k];
    clear_row(a, row);
    for (int e = 0; e < source->count; e++) {
        int j = row_column(source, e);
        entry_list *column = &a->lists[j];
        if (!(fabs(source->value[e]) > negligible))
            continue;
        if (!make_room(row) || !make_room(column))
            return false;
        row->entries[row->count] = (sparse_entry){j, column->count, source->value[e]};
        column->entries[column->count++] = (sparse_entry){k, row->count++, source->value[e]};
    }
    a->entry_count += row->count;
    return true;
}

bool sparse_matrix_update(sparse_matrix *a, lp_program *p, bool *binding_row_changed) {
    for (int i = 0; i < p->rows && a->edits != p->edits; i++) {
        if (p->row[i].version <= a->edits)
            continue;
        if (!copy_row(a, &p->row[i], p->columns + i))
            return false;
        *binding_row_changed |= p->row_state[i] != BASIC;
        p->work += 20 * (int64_t)p->row[i].count;
    }
    a->edits = p->edits;
    return true;
}
