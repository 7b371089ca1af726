/* Most of a basis is triangular. A column that only one binding row has is solved for first, and a
 * row with only one basic column last; neither makes any fill. What is left is the bump. Each row
 * then takes the position of the column that it pivots on, so that solves work in place. */
#include "lp/sparse/state.h"

#include <assert.h>

enum { UNPAIRED = -1, OUT = -1 };

static const double least_pivot = 1e-11;

/* A limit's degree is how many entries it has among the binding rows and basic columns that are
 * still unpaired; or OUT if it is not one of those. */
static int count_degrees(sparse_solver *s, int *members) {
    int count = 0;
    for (int j = 0; j < s->columns; j++) {
        s->active[j] = s->state[j] == BASIC ? UNPAIRED : j;
        s->degree[j] = s->state[j] == BASIC ? 0 : OUT;
        members[count] = j;
        count += s->state[j] == BASIC;
    }
    int first_row = count;
    for (int k = s->columns; k < s->limits; k++) {
        s->degree[k] = OUT;
        members[count] = k;
        count += s->state[k] != BASIC;
    }
    s->factor_entries = 0;
    for (int r = first_row; r < count; r++) {
        const entry_list *row = &s->matrix.lists[members[r]];
        int degree = 0;
        for (const sparse_entry *x = row->entries; x != row->entries + row->count; x++) {
            int basic = s->degree[x->other] >= 0;
            s->degree[x->other] += basic;
            degree += basic;
        }
        s->degree[members[r]] = degree;
        s->factor_entries += row->count;
    }
    return count;
}

static void add_row_step(sparse_solver *s, int column) {
    const entry_list *row = &s->matrix.lists[s->active[column]];
    double pivot = 1;
    for (const sparse_entry *x = row->entries; x != row->entries + row->count; x++)
        if (x->other == column)
            pivot = x->value;
        else
            etas_add_entry(&s->inverse, x->other, x->value);
    etas_add_step(&s->inverse, column, pivot);
}

static const sparse_entry *only_entry(const sparse_solver *s, int k) {
    const sparse_entry *x = s->matrix.lists[k].entries;
    while (s->degree[x->other] == OUT)
        x++;
    return x;
}

/* Pairs off singletons. The steps of rows that come last are left for later, and their columns are
 * listed in pivot_order, whose length is returned. */
static int peel_singletons(sparse_solver *s, const int *members, int count) {
    int waiting = 0, late = 0, *degree = s->degree;
    for (int m = 0; m < count; m++) {
        s->queue[waiting] = members[m];
        waiting += degree[members[m]] == 1;
    }
    while (waiting > 0) {
        int k = s->queue[--waiting];
        if (degree[k] != 1)
            continue;
        const sparse_entry *x = only_entry(s, k);
        if (fabs(x->value) < least_pivot)
            continue;
        degree[k] = degree[x->other] = OUT;
        const entry_list *list = &s->matrix.lists[x->other];
        for (const sparse_entry *y = list->entries; y != list->entries + list->count; y++) {
            int before = degree[y->other];
            degree[y->other] = before - (before > 0);
            s->queue[waiting] = y->other;
            waiting += before == 2;
        }
        if (k < s->columns) {
            s->active[k] = x->other;
            add_row_step(s, k);
        } else {
            s->active[x->other] = k;
            s->pivot_order[late++] = x->other;
        }
    }
    return late;
}

static bool factorise_bump(sparse_solver *s, const int *members, int count) {
    bump *b = &s->knot;
    b->row_count = b->column_count = 0;
    for (int m = 0; m < count; m++) {
        int k = members[m];
        if (s->degree[k] != OUT && k >= s->columns) {
            b->rows[b->row_count++] = k;
        } else if (s->degree[k] != OUT) {
            b->place[k] = b->column_count;
            b->columns[b->column_count++] = k;
        }
    }
    int64_t work = b->row_count > 0 && b->column_count > 0
                       ? bump_eliminate(b, &s->matrix, &s->inverse, s->active, &s->p->stop)
                       : 0;
    s->p->work += work;
    for (int c = 0; c < b->column_count; c++) {
        int j = b->columns[c];
        b->place[j] = -1;
        if (s->active[j] != UNPAIRED) {
            s->degree[s->active[j]] = OUT;
        } else {
            s->active[j] = j;
            s->state[j] =
                s->upper[j] - s->value[j] < s->value[j] - s->lower[j] ? AT_UPPER : AT_LOWER;
        }
    }
    for (int r = 0; r < b->row_count; r++)
        if (s->degree[b->rows[r]] != OUT)
            s->state[b->rows[r]] = BASIC;
    return work >= 0;
}

/* For assertions: the limits that are not basic are just those at the positions. */
static inline bool is_a_basis(const sparse_solver *s) {
    int unplaced = 0;
    for (int k = 0; k < s->limits; k++)
        unplaced += s->state[k] != BASIC;
    for (int position = 0; position < s->columns; position++, unplaced--)
        if (s->active[position] == UNPAIRED || s->state[s->active[position]] == BASIC)
            return false;
    return unplaced == 0;
}

bool sparse_factorise(sparse_solver *s) {
    int *members = s->edge.index, count = count_degrees(s, members), entries = s->factor_entries;
    s->inverse.count = s->inverse.entries = s->updates = 0;
    s->factored = false;
    if (!etas_reserve(&s->inverse, count + 1, entries + 1))
        return false;
    int late = peel_singletons(s, members, count);
    if (!factorise_bump(s, members, count) || !etas_reserve(&s->inverse, late, entries))
        return false;
    while (late > 0)
        add_row_step(s, s->pivot_order[--late]);
    s->factor_entries = s->inverse.entries;
    s->p->work += 4 * s->limits + 30 * (int64_t)entries + 40 * count;
    s->factored = true;
    assert(is_a_basis(s));
    return true;
}
