#include "text/membership.h"

#include "data/table.h"
#include "text/condition.h"
#include "text/derived.h"

/* The own or the other parts as one text: of the key at this position in the set, or with no set as
 * the filter has them now. */
static span folded_parts(draft *d, const membership *m, bool own, const data_value *set,
                         int position) {
    data_key keys[MOST_KEY_COLUMNS];
    int count = 0;
    for (int k = 0; k < m->arity; k++) {
        if (m->is_own[k] != own)
            continue;
        lexer l = m->parts[k];
        keys[count++] = set ? table_key_part(set, position, k) : operand_read(d, &l).key;
    }
    return folded_key(d, keys, count);
}

/* The loop's positions are taken in order, so each list is sorted. */
void membership_index(draft *d, loop *running, membership *m) {
    reader *r = d->reader;
    lexer l = m->set;
    index_set set = index_set_read(d, &l, m->arity);
    int rows = (int)set.count;
    reader_spend(r, (size_t)rows + (size_t)running->set.count, NOWHERE);
    lookup owns = {0};
    int *last_row = NEW(r, int, rows); /* with those own parts */
    int *row_before = NEW(r, int, rows), *other_of = NEW(r, int, rows);
    for (int i = 0; i < rows; i++) {
        int known = owns.keys.count;
        int own = lookup_intern(r, &owns, folded_parts(d, m, true, set.keys, i));
        row_before[i] = own < known ? last_row[own] : -1;
        last_row[own] = i;
        other_of[i] = lookup_intern(r, &m->others, folded_parts(d, m, false, set.keys, i));
        if (other_of[i] == m->found.count)
            PUSH(r, m->found, (struct completions){0});
    }
    for (int k = 0; k < (int)running->set.count && rows > 0; k++) {
        loop_enter(r, running, k);
        int own = lookup_find(&owns, folded_parts(d, m, true, NULL, 0));
        loop_leave(r, running);
        for (int i = own < 0 ? -1 : last_row[own]; i >= 0; i = row_before[i]) {
            struct completions *c = &m->found.items[other_of[i]];
            reader_spend(r, 1, NOWHERE);
            if (c->positions.count == 0 || c->positions.items[c->positions.count - 1] != k)
                PUSH(r, c->positions, k);
        }
    }
}

int membership_positions(draft *d, const membership *m, const int **positions) {
    int k = lookup_find(&m->others, folded_parts(d, m, false, NULL, 0));
    *positions = k < 0 ? NULL : m->found.items[k].positions.items;
    return k < 0 ? 0 : m->found.items[k].positions.count;
}
