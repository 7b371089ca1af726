/* Most of a basis is triangular. Columns that only one binding row has are pivoted on first, and
 * then rows with only one basic column; neither makes any fill. What is left is the bump. */
#include "lp/sparse/bump.h"
#include "lp/sparse/state.h"

#include <assert.h>

enum { OUT = -1 };

static const double least_pivot = 1e-11;

/* Of a range of limits, makes just those inner that are basic, or that are not. */
static int list_inner(sparse_solver *s, int first, int end, bool basic, int *list) {
    const signed char *state = s->state;
    const bool *is_inner = s->matrix.is_inner;
    int count = 0;
    for (int k = first; k < end; k++) {
        bool inner = (state[k] == BASIC) == basic;
        if (is_inner[k] != inner)
            s->p->work += sparse_matrix_set_inner(&s->matrix, k, inner);
        list[count] = k;
        count += inner;
    }
    return count;
}

/* Lists the basic columns and then the binding rows. A limit's degree is how many entries it has
 * among those that have no pivot yet; or OUT once it has one. */
static int list_members(sparse_solver *s, int *members, int *columns) {
    sparse_matrix *a = &s->matrix;
    int count = *columns = list_inner(s, 0, s->columns, true, members);
    count += list_inner(s, s->columns, s->limits, false, members + count);
    for (int m = 0; m < count; m++)
        s->degree[members[m]] = a->lists[members[m]].inner;
    return count;
}

static void add_pivot(sparse_solver *s, int row, int column, double pivot) {
    factors *f = &s->lu;
    assert(pivot != 0);
    f->reciprocal[f->size] = 1 / pivot;
    s->degree[row] = s->degree[column] = OUT;
    f->row[f->size] = row;
    f->basic[f->size] = column;
    f->slot_as_row[row] = f->slot_as_basic[column] = f->size++;
}

/* The members are all columns or all rows. */
static void peel_singletons(sparse_solver *s, const int *members, int count) {
    int waiting = 0, *degree = s->degree;
    for (int m = 0; m < count; m++) {
        s->queue[waiting] = members[m];
        waiting += degree[members[m]] == 1;
    }
    for (int next = 0; next < waiting; next++) {
        int k = s->queue[next];
        if (degree[k] != 1)
            continue;
        const sparse_entry *x = s->matrix.lists[k].entries;
        while (degree[x->other] == OUT)
            x++;
        if (fabs(x->value) < least_pivot)
            continue;
        add_pivot(s, k < s->columns ? x->other : k, k < s->columns ? k : x->other, x->value);
        const entry_list *list = &s->matrix.lists[x->other];
        for (const sparse_entry *y = list->entries; y != list->entries + list->inner; y++) {
            int before = degree[y->other];
            degree[y->other] = before - (before > 0);
            s->queue[waiting] = y->other;
            waiting += before == 2;
        }
    }
}

static int list_unpivoted(const sparse_solver *s, const int *members, int count, int *list) {
    int left = 0;
    for (int m = 0; m < count; m++) {
        list[left] = members[m];
        left += s->degree[members[m]] != OUT;
    }
    return left;
}

static void dismiss(sparse_solver *s, int k) {
    bool high = s->upper[k] - s->value[k] < s->value[k] - s->lower[k];
    sparse_matrix_set_inner(&s->matrix, k, false);
    s->state[k] = (signed char)(k >= s->columns ? BASIC : high ? AT_UPPER : AT_LOWER);
    s->multiplier[k] = 0;
}

/* Returns the new end. */
static int append_from_bump(packed_lines *lines, int end, const packed_lines *own, int place,
                            int first) {
    for (int e = own->start[place], last = own->start[place + 1]; e < last; e++) {
        lines->slot[end] = first + own->slot[e];
        lines->value[end] = own->value[e];
        end += (own->slot[e] != place) & (fabs(own->value[e]) > 1e-17);
    }
    return end;
}

static bool fill_triangles(sparse_solver *s, const bump *b) {
    factors *f = &s->lu;
    int first = f->size - b->row_count;
    int64_t entries = 0;
    for (int t = 0; t < f->size; t++)
        entries += s->matrix.lists[f->basic[t]].inner;
    if (!lines_reserve(&f->lower, entries + (b->row_count ? b->lower.start[b->row_count] : 0)) ||
        !lines_reserve(&f->upper, entries + (b->row_count ? b->upper.start[b->row_count] : 0)))
        return false;
    packed_lines l = f->lower, u = f->upper;
    for (int t = 0, low = 0, high = 0; t < f->size; t++) {
        const entry_list *list = &s->matrix.lists[f->basic[t]];
        int above = t < first ? t : first, below = t < first ? t : f->size;
        for (const sparse_entry *x = list->entries, *end = x + list->inner; x != end; x++) {
            int slot = f->slot_as_row[x->other];
            l.slot[low] = u.slot[high] = slot;
            l.value[low] = u.value[high] = x->value;
            low += slot > below;
            high += slot < above;
        }
        if (t >= first) {
            low = append_from_bump(&l, low, &b->lower, t - first, first);
            high = append_from_bump(&u, high, &b->upper, t - first, first);
        } else if (t >= f->first_lower) {
            for (int e = l.start[t]; e < low; e++)
                l.value[e] *= f->reciprocal[t];
        }
        l.start[t + 1] = low;
        u.start[t + 1] = high;
    }
    s->p->work += 24 * entries;
    return factors_complete(f);
}

bool sparse_factorise(sparse_solver *s) {
    int64_t before = s->p->work;
    int *members = s->edge.index, columns = 0, count = list_members(s, members, &columns);
    s->lu.size = s->updates = 0;
    peel_singletons(s, members, columns);
    s->lu.first_lower = s->lu.size;
    peel_singletons(s, members + columns, count - columns);
    bump b = {
        .rows = s->queue, .columns = s->overlap.index, .place = s->place, .full = s->full_bump};
    b.column_count = list_unpivoted(s, members, columns, b.columns);
    b.row_count = list_unpivoted(s, members + columns, count - columns, b.rows);
    s->factored = bump_factorise(&b, &s->matrix, &s->p->stop);
    for (int t = 0; t < b.row_count && s->factored; t++)
        add_pivot(s, b.rows[t], b.columns[t], b.upper.value[b.upper.start[t + 1] - 1]);
    for (int m = 0; m < count && s->factored && 2 * s->lu.size < count; m++)
        if (s->degree[members[m]] != OUT)
            dismiss(s, members[m]);
    s->factored = s->factored && fill_triangles(s, &b);
    arena_free(&b.memory);
    s->p->work += b.work + 4 * s->limits + 40 * count;
    s->factor_work = s->p->work - before;
    return s->factored;
}
