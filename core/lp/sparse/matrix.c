#include "lp/sparse/matrix.h"

#include "support/array.h"

#include <assert.h>

/* Entries this far below their row's largest only upset the factorisation. */
static const double negligible = 1e-15;

/* The lists start side by side, each with room for what the program has now. */
bool sparse_matrix_init(sparse_matrix *a, const lp_program *p, arena *memory) {
    int limits = p->columns + p->rows;
    *a = (sparse_matrix){.memory = memory,
                         .lists = ARENA_NEW(memory, entry_list, limits),
                         .is_inner = ARENA_NEW(memory, bool, limits),
                         .columns = p->columns,
                         .limits = limits};
    size_t total = 0;
    for (int i = 0; i < p->rows && !memory->failed; i++) {
        for (int e = 0; e < p->row[i].count; e++) {
            int counts = fabs(p->row[i].value[e]) > negligible;
            a->lists[row_column(&p->row[i], e)].room += counts;
            a->lists[p->columns + i].room += counts;
        }
        total += 2 * (size_t)a->lists[p->columns + i].room;
    }
    sparse_entry *next = ARENA_NEW(memory, sparse_entry, total + 1);
    for (int k = 0; k < limits && !memory->failed; k++) {
        a->lists[k].entries = next;
        next += a->lists[k].room;
    }
    return !memory->failed;
}

static void swap_entries(sparse_matrix *a, entry_list *list, int from, int to) {
    sparse_entry moved = list->entries[from], displaced = list->entries[to];
    list->entries[to] = moved;
    list->entries[from] = displaced;
    a->lists[moved.other].entries[moved.twin].twin = to;
    a->lists[displaced.other].entries[displaced.twin].twin = from;
}

int sparse_matrix_set_inner(sparse_matrix *a, int k, bool inner) {
    const entry_list *own = &a->lists[k];
    if (a->is_inner[k] == inner)
        return 0;
    a->is_inner[k] = inner;
    for (const sparse_entry *e = own->entries; e != own->entries + own->count; e++) {
        entry_list *list = &a->lists[e->other];
        swap_entries(a, list, e->twin, inner ? list->inner++ : --list->inner);
    }
    return 12 * own->count;
}

static void clear_row(sparse_matrix *a, entry_list *row) {
    for (int e = 0; e < row->count; e++) {
        entry_list *column = &a->lists[row->entries[e].other];
        int place = row->entries[e].twin;
        assert(place >= column->inner && column->entries[place].twin == e);
        sparse_entry last = column->entries[--column->count];
        column->entries[place] = last;
        a->lists[last.other].entries[last.twin].twin = place;
    }
    a->entry_count -= row->count;
    row->count = row->inner = 0;
}

static bool copy_row(sparse_matrix *a, const lp_row *source, int k) {
    entry_list *row = &a->lists[k];
    sparse_matrix_set_inner(a, k, false);
    clear_row(a, row);
    for (int e = 0; e < source->count; e++) {
        int j = row_column(source, e);
        entry_list *column = &a->lists[j];
        if (!(fabs(source->value[e]) > negligible))
            continue;
        if (!ARENA_RESERVE(a->memory, row->entries, row->room, row->count + 1) ||
            !ARENA_RESERVE(a->memory, column->entries, column->room, column->count + 1))
            return false;
        row->entries[row->count] = (sparse_entry){j, column->count, source->value[e]};
        column->entries[column->count++] = (sparse_entry){k, row->count++, source->value[e]};
        if (a->is_inner[j])
            swap_entries(a, row, row->count - 1, row->inner++);
    }
    a->entry_count += row->count;
    return true;
}

bool sparse_matrix_update(sparse_matrix *a, lp_program *p, bool *inner_row_changed) {
    for (int i = 0; i < p->rows && a->edits != p->edits; i++) {
        if (p->row[i].version <= a->edits)
            continue;
        *inner_row_changed |= a->is_inner[p->columns + i];
        if (!copy_row(a, &p->row[i], p->columns + i))
            return false;
        p->work += 20 * (int64_t)p->row[i].count;
    }
    a->edits = p->edits;
    return true;
}
