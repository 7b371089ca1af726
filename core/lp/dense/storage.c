#include "lp/dense/kernel.h"
#include "lp/dense/state.h"

#include <stdlib.h>

static void allocate_working_set(kernel *k, int heads) {
    working_set *set = &k->set;
    arena *memory = &k->memory;
    int rows = k->p->rows, columns = k->p->columns;
    set->column_of = ARENA_NEW(memory, int, columns);
    set->slot_of = ARENA_NEW(memory, int, columns);
    set->row_of = ARENA_NEW(memory, int, heads);
    set->head_of = ARENA_NEW(memory, int, rows);
    set->in_sparse_row = ARENA_NEW(memory, bool, columns);
    set->last_used = ARENA_NEW(memory, int64_t, columns);
    set->resting = ARENA_NEW(memory, double, padded(columns));
    set->resting_sum = ARENA_NEW(memory, double, padded(rows));
    sparse_rows_init(&set->sparse, memory, rows);
}

static void allocate_each(kernel *k, double **const *arrays, int length) {
    for (; *arrays; arrays++)
        **arrays = ARENA_NEW(&k->memory, double, length);
}

kernel *kernel_create(lp_program *p) {
    if (p->rows > INDEX_MASK / 2 || p->columns > INDEX_MASK / 2)
        return NULL;
    kernel *k = calloc(1, sizeof *k);
    if (!k)
        return NULL;
    k->p = p;
    k->matrix = kernel_best_routines();
    int longer = p->rows > p->columns ? p->rows : p->columns;
    int positions = padded(longer < LARGEST_INVERSE ? longer : LARGEST_INVERSE) + BLOCK;
    int heads = padded(p->rows) + 2 * BLOCK + positions, places = padded(p->columns) + positions;
    head_arrays *h = &k->heads;
    place_arrays *q = &k->places;
    allocate_working_set(k, heads);
    allocate_each(
        k, (double **[]){&h->value, &h->lower, &h->upper, &h->rate, &h->shift, &h->weight, NULL},
        heads);
    allocate_each(k,
                  (double **[]){&q->value, &q->sign, &q->range, &q->reduced, &q->rate, &q->weight,
                                &q->overlap, &k->cost, &k->metric, &k->step, &k->moved_by, NULL},
                  places);
    allocate_each(k,
                  (double **[]){&k->other_weights, &k->by_position, &k->factors,
                                &k->inverse.row_metric, NULL},
                  positions);
    k->inverse.binding_row = ARENA_NEW(&k->memory, int, positions);
    k->inverse.basic_slot = ARENA_NEW(&k->memory, int, positions);
    k->inverse.binding_head = ARENA_NEW(&k->memory, int, positions);
    k->inverse.dense_positions = ARENA_NEW(&k->memory, int, positions);
    k->inverse.sparse_positions = ARENA_NEW(&k->memory, int, positions);
    k->inverse.position_of = ARENA_NEW(&k->memory, int, p->columns);
    k->nonzeros = ARENA_NEW(&k->memory, int, positions);
    k->zeros = ARENA_NEW(&k->memory, double, heads > places ? heads : places);
    k->terms.weight = ARENA_NEW(&k->memory, double, places + positions);
    k->terms.vector = ARENA_NEW(&k->memory, const double *, places + positions);
    k->candidates = ARENA_NEW(&k->memory, candidate, places);
    k->moved = ARENA_NEW(&k->memory, int, heads > places ? heads : places);
    if (k->memory.failed) {
        kernel_free(k);
        return NULL;
    }
    memset(k->set.slot_of, -1, (size_t)p->columns * sizeof(int));
    memset(k->set.head_of, -1, (size_t)p->rows * sizeof(int));
    k->stale_weights = TOO_STALE;
    return k;
}

void kernel_free(kernel *k) {
    if (!k)
        return;
    free(k->set.by_line);
    free(k->set.by_slot);
    sparse_rows_free(&k->set.sparse);
    free(k->inverse.entries);
    arena_free(&k->memory);
    free(k);
}
