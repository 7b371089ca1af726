#include "graph/builder.h"

#include "model/compare.h"
#include "model/range.h"
#include "model/shape.h"
#include "support/array.h"
#include "support/sorted.h"

#include <stdlib.h>

static void add_row(builder *b, linear_row row) {
    graph *g = b->graph;
    g->memory.failed |= !ARRAY_RESERVE(g->rows, b->row_room, g->row_count + 1);
    if (!g->memory.failed)
        g->rows[g->row_count++] = row;
}

/* Column 0 if memory has run out. */
static int add_column(builder *b, column definition, interval range) {
    graph *g = b->graph;
    int lower_room = b->column_room, upper_room = b->column_room;
    g->memory.failed = g->memory.failed || !ARRAY_RESERVE(g->lower, lower_room, g->width + 1) ||
                       !ARRAY_RESERVE(g->upper, upper_room, g->width + 1) ||
                       !ARRAY_RESERVE(g->columns, b->column_room, g->width + 1);
    if (g->memory.failed)
        return 0;
    int j = g->width++;
    g->columns[j] = definition;
    g->lower[j] = range.lower;
    g->upper[j] = range.upper;
    builder_limit(b, j, column_range(g, j, g->lower, g->upper));
    return j;
}

/* With no value left no point is feasible, which propagation will find. */
void builder_limit(builder *b, int j, interval range) {
    graph *g = b->graph;
    if (g->memory.failed)
        return;
    range = interval_meet(range, root_range(g, j));
    if (!interval_is_empty(range)) {
        g->lower[j] = range.lower;
        g->upper[j] = range.upper;
    }
}

void builder_init(builder *b, graph *g) {
    const model *m = g->m;
    *b = (builder){.graph = g, .coordinates = ARENA_NEW(&g->memory, weighted, m->width)};
    for (int j = 0; j < m->n && !g->memory.failed; j++) {
        b->coordinates[j] = (weighted){j, 1};
        add_column(b, (column){.kind = COLUMN_VARIABLE, .a = j, .b = j},
                   (interval){m->lower[j], m->upper[j]});
    }
    for (int i = 0; i < m->row_count; i++)
        add_row(b, m->rows[i]);
}

void builder_free(builder *b) {
    hash_index_free(&b->shared);
    free(b->marks);
}

static uint64_t hash_of(const graph *g, const column *c) {
    if (c->kind == COLUMN_LINEAR) {
        affine sum = defining_sum(g, c->a);
        return affine_hash(&sum);
    }
    uint64_t hash = hash_mix((uint64_t)c->a << 34 ^ (uint64_t)c->b << 4 ^ c->kind);
    return hash_number(hash, c->shape.f.exponent + 3 * c->shape.slope + 7 * c->shape.offset);
}

static bool curves_match(const curve *c, const curve *d) {
    return c->f.kind == d->f.kind && c->f.exponent == d->f.exponent && c->slope == d->slope &&
           c->offset == d->offset;
}

/* A linear column is known by its row. One with slack stands for a function that the row does not
 * fix, so only rounding may part two that are taken for the same. */
static bool are_same(const graph *g, const column *c, const column *d) {
    if (c->kind != COLUMN_LINEAR || d->kind != COLUMN_LINEAR)
        return c->kind == d->kind && c->a == d->a && c->b == d->b &&
               curves_match(&c->shape, &d->shape);
    affine first = defining_sum(g, c->a), second = defining_sum(g, d->a);
    return g->rows[c->a].upper == g->rows[d->a].upper && isfinite(g->rows[c->a].upper) &&
           affines_match(&first, &second);
}

static int find_column(const builder *b, const column *c, uint64_t hash) {
    for (hash_probe probe = {.hash = hash}; hash_index_next(&b->shared, &probe);)
        if (are_same(b->graph, c, &b->graph->columns[probe.item]))
            return probe.item;
    return -1;
}

static int shared_column(builder *b, column definition) {
    graph *g = b->graph;
    if (g->memory.failed)
        return 0;
    uint64_t hash = hash_of(g, &definition);
    int j = find_column(b, &definition, hash);
    if (j >= 0)
        return j;
    g->memory.failed = !hash_index_reserve(&b->shared, g->width - g->m->n + 1);
    j = add_column(b, definition, WHOLE_LINE);
    if (!g->memory.failed)
        hash_index_add(&b->shared, hash, j);
    return j;
}

/* Adds the row by which the next column is within `slack` of the sum, or at least above it. */
static void define_next_column(builder *b, affine sum, double slack, bool from_above_too) {
    if (b->graph->memory.failed)
        return;
    ((int *)sum.index)[sum.count] = b->graph->width;
    ((double *)sum.value)[sum.count++] = -1;
    add_row(b, (linear_row){sum, from_above_too ? -slack : -HUGE_VAL, slack, 0});
}

static weighted operand_of(builder *b, affine sum, double slack) {
    graph *g = b->graph;
    if (g->memory.failed)
        return (weighted){0, 1};
    if (sum.count == 1 && sum.constant == 0 && slack == 0)
        return (weighted){sum.index[0], sum.value[0]};
    define_next_column(b, sum, slack, true);
    int width = g->width,
        j = shared_column(b, (column){.kind = COLUMN_LINEAR, .a = g->row_count - 1});
    if (j != width && !g->memory.failed)
        g->row_count--;
    return (weighted){j, 1};
}

weighted builder_operand(builder *b, expression *e) {
    affine sum = expression_take(b, e);
    return operand_of(b, sum, e->slack);
}

/* Polylines are shared by their terms: equal pieces may stand for unequal functions.
 */
int builder_shaped(builder *b, column_kind kind, int first, int second, curve shape) {
    column shaped = {.kind = kind, .a = first, .b = second, .shape = shape};
    return shape.pieces ? add_column(b, shaped, WHOLE_LINE) : shared_column(b, shaped);
}

int builder_hat(builder *b, int u, const double *knot) {
    column hat = {COLUMN_HAT, u, u, .knot = knot, .pull = PULL_BOTH, .covered = PULL_BOTH};
    return add_column(b, hat, WHOLE_LINE);
}

/* Whether it has no break at zero within the range. Periodic breaks are found as they are needed.
 */
static bool is_plain_over(const curve *shape, interval x) {
    interval u =
        interval_plus(interval_scale(x, shape->slope), (interval){shape->offset, shape->offset});
    if (unary_period(shape->f) > 0)
        return true;
    break_kind kind = unary_worst_break(shape->f, u, 0).kind;
    return kind == BREAK_NONE || (kind < BREAK_JUMP && (u.lower == 0 || u.upper == 0));
}

/* Where a function breaks at zero, its argument gets a column, so that a split can part it exactly.
 */
int builder_function(builder *b, unary f, expression *argument) {
    affine sum = expression_take(b, argument);
    if (b->graph->memory.failed)
        return 0;
    if (sum.count == 1 && argument->slack == 0) {
        curve shape = {f, sum.value[0], sum.constant, NULL};
        if (is_plain_over(&shape, root_range(b->graph, sum.index[0])))
            return builder_shaped(b, COLUMN_FUNCTION, sum.index[0], sum.index[0], shape);
    }
    weighted u = operand_of(b, sum, argument->slack);
    curve shape = {f, u.weight, 0, NULL};
    if (b->graph->memory.failed)
        return 0;
    b->graph->columns[u.column].breaks_at_zero |=
        !is_plain_over(&shape, root_range(b->graph, u.column));
    b->graph->columns[u.column].nonzero |= unary_has_pole_at_zero(f);
    return builder_shaped(b, COLUMN_FUNCTION, u.column, u.column, shape);
}

int builder_maximum(builder *b, expression *arguments, int count) {
    int first_row = b->graph->row_count;
    for (int k = 0; k < count; k++) {
        affine sum = expression_take(b, &arguments[k]);
        define_next_column(b, sum, arguments[k].slack, false);
    }
    return add_column(b, (column){.kind = COLUMN_MAXIMUM, .a = first_row, .b = count}, WHOLE_LINE);
}

/* A binary is its own square. */
static column term_for(const model *m, column_kind kind, int first, int second) {
    if (kind != COLUMN_PRODUCT)
        return (column){.kind = kind, .a = first, .b = second};
    if (first != second)
        return (column){.kind = kind,
                        .a = first < second ? first : second,
                        .b = first < second ? second : first};
    bool binary = first < m->n && m->integer[first] && m->lower[first] >= 0 && m->upper[first] <= 1;
    return (column){.kind = binary ? COLUMN_VARIABLE : COLUMN_SQUARE, .a = first, .b = first};
}

int builder_term(builder *b, column_kind kind, int first, int second) {
    column term = term_for(b->graph->m, kind, first, second);
    return term.kind == COLUMN_VARIABLE ? first : shared_column(b, term);
}

bool builder_has_product(const builder *b, int first, int second) {
    column term = term_for(b->graph->m, COLUMN_PRODUCT, first, second);
    return term.kind == COLUMN_VARIABLE || find_column(b, &term, hash_of(b->graph, &term)) >= 0;
}

int builder_free_column(builder *b, interval range) {
    return add_column(b, (column){.kind = COLUMN_VARIABLE}, range);
}

int *builder_marks(builder *b) {
    int known = b->mark_room;
    b->graph->memory.failed |= !ARRAY_RESERVE(b->marks, b->mark_room, b->graph->width + 1);
    for (int j = known; j < b->mark_room; j++)
        b->marks[j] = 0;
    return b->graph->memory.failed ? NULL : b->marks;
}

typedef struct {
    arena *memory;
    int *marks, *found, count, room;
} column_list;

static void list_columns(int count, const int *index, void *context) {
    column_list *list = context;
    for (int k = 0; k < count; k++)
        if (!list->marks[index[k]] &&
            ARENA_RESERVE(list->memory, list->found, list->room, list->count + 1)) {
            list->marks[index[k]] = 1;
            list->found[list->count++] = index[k];
        }
}

int builder_support(builder *b, const quadratic *f, int **columns) {
    column_list list = {&b->graph->memory, builder_marks(b), NULL, 0, 0};
    if (list.marks)
        quadratic_each_index(f, list_columns, &list);
    for (int k = 0; k < list.count; k++)
        list.marks[list.found[k]] = 0;
    if (list.count > 1)
        qsort(list.found, (size_t)list.count, sizeof(int), by_index);
    *columns = list.found;
    return list.count;
}

int builder_convex(builder *b, const quadratic *form) {
    graph *g = b->graph;
    int *columns = NULL, count = builder_support(b, form, &columns);
    g->memory.failed |= !ARRAY_RESERVE(g->convex_parts, b->convex_room, g->convex_count + 1);
    if (g->memory.failed)
        return 0;
    g->convex_parts[g->convex_count++] = (convex_part){*form, count, columns};
    return add_column(b, (column){.kind = COLUMN_CONVEX, .a = g->convex_count - 1},
                      (interval){0, quadratic_range(form, g->lower, g->upper).upper});
}

int builder_norm(builder *b, int convex) {
    const graph *g = b->graph;
    return add_column(b, (column){.kind = COLUMN_NORM, .a = g->columns[convex].a},
                      (interval){0, nudge_up(sqrt(g->upper[convex]))});
}

int builder_remainder(builder *b) {
    double size = b->graph->remainders[b->graph->remainder_count - 1].size;
    return add_column(b, (column){.kind = COLUMN_REMAINDER, .a = b->graph->remainder_count - 1},
                      (interval){-size, size});
}

/* `pull` is on the sum as a whole. */
static void pull_on(graph *g, const affine *sum, int pull) {
    for (int k = 0; k < sum->count && !g->memory.failed; k++)
        g->columns[sum->index[k]].pull |= pull_through(pull, sum->value[k] > 0 ? 1 : -1);
}

void builder_constrain(builder *b, expression *e, double lower, double upper) {
    affine sum = expression_take(b, e);
    if (lower == -HUGE_VAL && upper == HUGE_VAL)
        return;
    interval sides = {lower, upper};
    pull_on(b->graph, &sum, pull_of_sides(sides));
    if (e->slack > 0)
        sides = interval_outward(lower - e->slack, upper + e->slack);
    add_row(b, (linear_row){sum, sides.lower, sides.upper, 0});
}

void builder_imply(builder *b, expression *e) {
    affine sum = expression_take(b, e);
    add_row(b, (linear_row){sum, -e->slack, e->slack, 0});
}

void builder_set_objective(builder *b, expression *e) {
    b->graph->objective = expression_take(b, e);
    pull_on(b->graph, &b->graph->objective, PULL_DOWN);
    b->graph->objective.constant = nudge_down(nudge_down(b->graph->objective.constant) - e->slack);
}
