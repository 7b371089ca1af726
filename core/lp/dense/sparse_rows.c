#include "lp/dense/sparse_rows.h"

#include "support/array.h"
#include "support/numeric.h"

#include <stdlib.h>

typedef double by_row __attribute__((vector_size(BUNDLE * sizeof(double)), aligned(8), may_alias));

void sparse_rows_init(sparse_rows *s, arena *memory, int most) {
    *s = (sparse_rows){.rows = ARENA_NEW(memory, row_copy, most),
                       .bundles = ARENA_NEW(memory, row_bundle, most),
                       .long_rows = ARENA_NEW(memory, int, most)};
}

void sparse_rows_free(sparse_rows *s) {
    free(s->further);
}

void sparse_rows_clear(sparse_rows *s) {
    s->count = s->bundle_count = s->long_count = s->further_count = 0;
}

static bool add_further_entries(sparse_rows *s, const lp_row *row, const int *slot_of) {
    if (!ARRAY_RESERVE(s->further, s->further_room, s->further_count + row->count))
        return false;
    for (int e = SHORT_ROW; e < row->count; e++)
        s->further[s->further_count++] = (further_entry){slot_of[row->index[e]], row->value[e]};
    s->long_rows[s->long_count++] = s->count;
    return true;
}

static bool joins_last_bundle(const sparse_rows *s, const int *slot) {
    if (s->bundle_count == 0)
        return false;
    const row_bundle *last = &s->bundles[s->bundle_count - 1];
    return s->count - last->first_row < BUNDLE && last->slot[0] == slot[0] &&
           last->slot[1] == slot[1] && last->slot[2] == slot[2];
}

bool sparse_rows_add(sparse_rows *s, const lp_row *row, const int *slot_of) {
    row_copy *copy = &s->rows[s->count];
    for (int e = 0; e < SHORT_ROW; e++) {
        copy->slot[e] = e < row->count ? slot_of[row->index[e]] : e > 0 ? copy->slot[0] : 0;
        copy->value[e] = e < row->count ? row->value[e] : 0;
    }
    copy->first_further = s->further_count;
    if (row->count > SHORT_ROW && !add_further_entries(s, row, slot_of))
        return false;
    copy->further_end = s->further_count;
    if (!joins_last_bundle(s, copy->slot))
        s->bundles[s->bundle_count++] = (row_bundle){
            .slot = {copy->slot[0], copy->slot[1], copy->slot[2]}, .first_row = s->count};
    row_bundle *bundle = &s->bundles[s->bundle_count - 1];
    for (int e = 0; e < SHORT_ROW; e++)
        bundle->value[e][s->count - bundle->first_row] = copy->value[e];
    s->count++;
    return true;
}

/* A short bundle's spare lanes are overwritten by the next. */
VECTORISED void sparse_rows_evaluate(const sparse_rows *s, const double *x, double *activity) {
    for (const row_bundle *b = s->bundles, *end = b + s->bundle_count; b < end; b++)
        *(by_row *)(activity + b->first_row) = *(const by_row *)b->value[0] * x[b->slot[0]] +
                                               *(const by_row *)b->value[1] * x[b->slot[1]] +
                                               *(const by_row *)b->value[2] * x[b->slot[2]];
    for (int l = 0; l < s->long_count; l++)
        activity[s->long_rows[l]] = short_row_at(s, &s->rows[s->long_rows[l]], x);
}
