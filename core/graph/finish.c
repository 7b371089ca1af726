/* What is worked out once a graph's columns and rows are all there. */
#include "graph/curvature.h"
#include "support/checks.h"

/* A span is at most this multiple of the column's least size, or of 1. */
static const double widest_span = 1e6;

static void mark_sum(const affine *sum, bool *used) {
    for (int k = 0; k < sum->count; k++)
        used[sum->index[k]] = true;
}

/* A column has a pull of its own if the objective or a row that defines nothing has it. */
static void mark_used(const formulation *f, bool *used, bool *unused_row) {
    for (int j = f->width - 1; j >= 0; j--) {
        const column *c = &f->columns[j];
        used[j] |= j < f->m->n || c->pull != 0;
        if (used[j] && column_has_operands(c))
            used[c->a] = used[c->b] = true;
        for (int i = c->a; i < c->a + column_row_count(c); i++) {
            unused_row[i] = !used[j];
            if (used[j])
                mark_sum(&f->rows[i].f, used);
        }
    }
}

static void renumber(const affine *sum, const int *new_column) {
    for (int k = 0; k < sum->count; k++)
        ((int *)sum->index)[k] = new_column[sum->index[k]];
}

static void drop_unused(formulation *f) {
    bool *used = ARENA_NEW(&f->memory, bool, f->width);
    bool *unused_row = ARENA_NEW(&f->memory, bool, f->row_count);
    int *new_column = ARENA_NEW(&f->memory, int, f->width);
    int *new_row = ARENA_NEW(&f->memory, int, f->row_count);
    if (f->memory.failed)
        return;
    mark_used(f, used, unused_row);
    int width = 0, row_count = 0;
    for (int j = 0; j < f->width; j++)
        new_column[j] = used[j] ? width++ : -1;
    for (int i = 0; i < f->row_count; i++) {
        linear_row row = f->rows[i];
        if (unused_row[i])
            continue;
        if (i >= f->m->row_count)
            renumber(&row.f, new_column);
        new_row[i] = row_count;
        f->rows[row_count++] = row;
    }
    renumber(&f->objective, new_column);
    for (int j = f->m->n; j < f->width; j++) {
        column c = f->columns[j];
        if (!used[j])
            continue;
        c.a = column_has_operands(&c)    ? new_column[c.a]
              : column_row_count(&c) > 0 ? new_row[c.a]
                                         : c.a;
        c.b = column_has_operands(&c) ? new_column[c.b] : c.b;
        c.twin = 0;
        f->columns[new_column[j]] = c;
        f->lower[new_column[j]] = f->lower[j];
        f->upper[new_column[j]] = f->upper[j];
    }
    f->width = width;
    f->row_count = row_count;
}

static double span_of(const formulation *f, int j) {
    double width = f->upper[j] - f->lower[j], near = fabs(clamp(0, f->lower[j], f->upper[j]));
    if (j < f->m->n || width <= widest_span * greater(near, 1))
        return greater(width, 1e-9 * near + 1e-60);
    return (width < 1e12 ? widest_span : 1) * greater(near, 1);
}

static void describe_columns(formulation *f, const unsigned char *pulls) {
    for (int j = 0; j < f->width; j++) {
        column *c = &f->columns[j];
        f->integer[j] = j < f->m->n && f->m->integer[j];
        c->pull = pulls[j];
        c->span = span_of(f, j);
        for (int k = 0; k < column_row_count(c); k++)
            f->defines[c->a + k] = true;
        f->needs_ranges |=
            (column_has_operands(c) || c->kind == COLUMN_REMAINDER) &&
            (c->curvature == 0 ? c->pull != 0 : column_miss_matters(c, -c->curvature));
    }
}

static void find_objective_row(formulation *f) {
    int setters = 0;
    bool lone_variable = f->objective.count == 1 && f->objective.index[0] < f->m->n;
    for (int i = f->m->row_count; i < f->row_count && lone_variable; i++) {
        const affine *sum = &f->rows[i].f;
        for (int k = 0; k < sum->count && !f->defines[i]; k++)
            if (sum->index[k] == f->objective.index[0]) {
                setters++;
                f->objective_row = i;
                f->objective_rate = -f->objective.value[0] / sum->value[k];
            }
    }
    f->objective_row = setters == 1 ? f->objective_row : -1;
}

/* For assertions. Passes over the columns rest on each coming after those that define it. */
static inline bool is_in_order(const formulation *f) {
    for (int j = f->m->n; j < f->width; j++) {
        const column *c = &f->columns[j];
        if (column_has_operands(c) && (c->a < 0 || c->a >= j || c->b < 0 || c->b >= j))
            return false;
        for (int i = c->a; i < c->a + column_row_count(c); i++)
            if (i >= f->row_count || f->rows[i].f.index[f->rows[i].f.count - 1] != j)
                return false;
    }
    for (int i = 0; i < f->row_count; i++)
        if (!affine_is_sorted(&f->rows[i].f, f->width))
            return false;
    return affine_is_sorted(&f->objective, f->width);
}

bool graph_finish(formulation *f) {
    if (!f->memory.failed)
        drop_unused(f);
    const unsigned char *pulls = find_pulls(f);
    f->integer = ARENA_NEW(&f->memory, bool, f->width);
    f->defines = ARENA_NEW(&f->memory, bool, f->row_count);
    if (!pulls || f->memory.failed)
        return false;
    assert(is_in_order(f) && is_ordered(f->width, f->lower, f->upper));
    find_curvatures(f);
    describe_columns(f, pulls);
    find_objective_row(f);
    for (int k = 0; k < f->objective.count; k++)
        f->objective_span = greater(1e-3 * fabs(f->objective.value[k]) *
                                        lesser(f->columns[f->objective.index[k]].span, 1),
                                    f->objective_span);
    f->objective_span = f->objective_span > 0 ? f->objective_span : 1;
    return !f->memory.failed;
}
