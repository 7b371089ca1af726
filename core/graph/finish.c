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
static void mark_used(const graph *g, bool *used, bool *unused_row) {
    for (int j = g->width - 1; j >= 0; j--) {
        const column *c = &g->columns[j];
        used[j] |= j < g->m->n || c->pull != 0;
        if (used[j] && column_has_operands(c))
            used[c->a] = used[c->b] = true;
        for (int i = c->a; i < c->a + column_row_count(c); i++) {
            unused_row[i] = !used[j];
            if (used[j])
                mark_sum(&g->rows[i].f, used);
        }
    }
}

static void renumber(const affine *sum, const int *new_column) {
    for (int k = 0; k < sum->count; k++)
        ((int *)sum->index)[k] = new_column[sum->index[k]];
}

static void drop_unused(graph *g) {
    bool *used = ARENA_NEW(&g->memory, bool, g->width);
    bool *unused_row = ARENA_NEW(&g->memory, bool, g->row_count);
    int *new_column = ARENA_NEW(&g->memory, int, g->width);
    int *new_row = ARENA_NEW(&g->memory, int, g->row_count);
    if (g->memory.failed)
        return;
    mark_used(g, used, unused_row);
    int width = 0, row_count = 0;
    for (int j = 0; j < g->width; j++)
        new_column[j] = used[j] ? width++ : -1;
    for (int i = 0; i < g->row_count; i++) {
        linear_row row = g->rows[i];
        if (unused_row[i])
            continue;
        if (i >= g->m->row_count)
            renumber(&row.f, new_column);
        new_row[i] = row_count;
        g->rows[row_count++] = row;
    }
    renumber(&g->objective, new_column);
    for (int j = g->m->n; j < g->width; j++) {
        column c = g->columns[j];
        if (!used[j])
            continue;
        c.a = column_has_operands(&c)    ? new_column[c.a]
              : column_row_count(&c) > 0 ? new_row[c.a]
                                         : c.a;
        c.b = column_has_operands(&c) ? new_column[c.b] : c.b;
        c.twin = 0;
        g->columns[new_column[j]] = c;
        g->lower[new_column[j]] = g->lower[j];
        g->upper[new_column[j]] = g->upper[j];
    }
    g->width = width;
    g->row_count = row_count;
}

static double span_of(const graph *g, int j) {
    double width = g->upper[j] - g->lower[j], near = fabs(clamp(0, g->lower[j], g->upper[j]));
    if (j < g->m->n || width <= widest_span * greater(near, 1))
        return greater(width, 1e-9 * near + 1e-60);
    return (width < 1e12 ? widest_span : 1) * greater(near, 1);
}

static void describe_columns(graph *g, const unsigned char *pulls) {
    for (int j = 0; j < g->width; j++) {
        column *c = &g->columns[j];
        g->integer[j] = j < g->m->n && g->m->integer[j];
        c->pull = pulls[j];
        c->span = span_of(g, j);
        for (int k = 0; k < column_row_count(c); k++)
            g->defines[c->a + k] = true;
        g->needs_ranges |=
            (column_has_operands(c) || c->kind == COLUMN_REMAINDER) &&
            (c->curvature == 0 ? c->pull != 0 : column_miss_matters(c, -c->curvature));
    }
}

static void find_objective_row(graph *g) {
    int setters = 0;
    bool lone_variable = g->objective.count == 1 && g->objective.index[0] < g->m->n;
    for (int i = g->m->row_count; i < g->row_count && lone_variable; i++) {
        const affine *sum = &g->rows[i].f;
        for (int k = 0; k < sum->count && !g->defines[i]; k++)
            if (sum->index[k] == g->objective.index[0]) {
                setters++;
                g->objective_row = i;
                g->objective_rate = -g->objective.value[0] / sum->value[k];
            }
    }
    g->objective_row = setters == 1 ? g->objective_row : -1;
}

/* For assertions. Passes over the columns rest on each coming after those that define it. */
static inline bool is_in_order(const graph *g) {
    for (int j = g->m->n; j < g->width; j++) {
        const column *c = &g->columns[j];
        if (column_has_operands(c) && (c->a < 0 || c->a >= j || c->b < 0 || c->b >= j))
            return false;
        for (int i = c->a; i < c->a + column_row_count(c); i++)
            if (i >= g->row_count || g->rows[i].f.index[g->rows[i].f.count - 1] != j)
                return false;
    }
    for (int i = 0; i < g->row_count; i++)
        if (!affine_is_sorted(&g->rows[i].f, g->width))
            return false;
    return affine_is_sorted(&g->objective, g->width);
}

bool graph_finish(graph *g) {
    if (!g->memory.failed)
        drop_unused(g);
    const unsigned char *pulls = find_pulls(g);
    g->integer = ARENA_NEW(&g->memory, bool, g->width);
    g->defines = ARENA_NEW(&g->memory, bool, g->row_count);
    if (!pulls || g->memory.failed)
        return false;
    assert(is_in_order(g) && is_ordered(g->width, g->lower, g->upper));
    find_curvatures(g);
    describe_columns(g, pulls);
    find_objective_row(g);
    for (int k = 0; k < g->objective.count; k++)
        g->objective_span = greater(1e-3 * fabs(g->objective.value[k]) *
                                        lesser(g->columns[g->objective.index[k]].span, 1),
                                    g->objective_span);
    g->objective_span = g->objective_span > 0 ? g->objective_span : 1;
    return !g->memory.failed;
}
