#include "graph/builder.h"

#include "model/compare.h"
#include "support/random.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

void *builder_resize(builder *b, void *items, int count, size_t size) {
    void *grown = count < 1 << 29 ? realloc(items, (size_t)count * size) : NULL;
    b->f->memory.failed |= !grown;
    return grown ? grown : items;
}

static void add_row(builder *b, linear_row row) {
    formulation *f = b->f;
    if (f->row_count == b->row_room && !f->memory.failed)
        f->rows = builder_resize(b, f->rows, b->row_room = 2 * b->row_room + 64, sizeof *f->rows);
    if (!f->memory.failed)
        f->rows[f->row_count++] = row;
}

/* Column 0 if memory has run out. */
static int add_column(builder *b, column definition, interval range) {
    formulation *f = b->f;
    if (f->width == b->column_room && !f->memory.failed) {
        b->column_room = 2 * b->column_room + 64;
        f->columns = builder_resize(b, f->columns, b->column_room, sizeof *f->columns);
        f->lower = builder_resize(b, f->lower, b->column_room, sizeof *f->lower);
        f->upper = builder_resize(b, f->upper, b->column_room, sizeof *f->upper);
    }
    if (f->memory.failed)
        return 0;
    int j = f->width++;
    f->columns[j] = definition;
    f->lower[j] = range.lower;
    f->upper[j] = range.upper;
    builder_limit(b, j, column_range(f, j, f->lower, f->upper));
    return j;
}

/* With no value left no point is feasible, which propagation will find. */
void builder_limit(builder *b, int j, interval range) {
    formulation *f = b->f;
    if (f->memory.failed)
        return;
    range = interval_meet(range, root_range(f, j));
    if (!interval_is_empty(range)) {
        f->lower[j] = range.lower;
        f->upper[j] = range.upper;
    }
}

void builder_init(builder *b, formulation *f) {
    const model *m = f->m;
    *b = (builder){.f = f, .coordinates = ARENA_NEW(&f->memory, weighted, m->width)};
    for (int j = 0; j < m->n && !f->memory.failed; j++) {
        b->coordinates[j] = (weighted){j, 1};
        add_column(b, (column){.kind = COLUMN_VARIABLE, .a = j, .b = j},
                   (interval){m->lower[j], m->upper[j]});
    }
    for (int i = 0; i < m->row_count; i++)
        add_row(b, m->rows[i]);
}

void builder_free(builder *b) {
    free(b->table);
}

static uint64_t hash_of(const formulation *f, const column *c) {
    if (c->kind == COLUMN_LINEAR) {
        affine sum = defining_sum(f, c->a);
        return affine_hash(&sum);
    }
    double numbers = c->shape.f.exponent + 3 * c->shape.slope + 7 * c->shape.offset;
    uint64_t key;
    memcpy(&key, &numbers, sizeof key);
    key ^= (uint64_t)c->a << 34 ^ (uint64_t)c->b << 4 ^ c->kind;
    return random_bits(&key);
}

static bool curves_match(const curve *c, const curve *d) {
    return c->f.kind == d->f.kind && c->f.exponent == d->f.exponent && c->slope == d->slope &&
           c->offset == d->offset;
}

/* A linear column is known by its row. One with slack stands for a function that the row does not
 * fix, so only rounding may part two that are taken for the same. */
static bool are_same(const formulation *f, const column *c, const column *d) {
    if (c->kind != COLUMN_LINEAR || d->kind != COLUMN_LINEAR)
        return c->kind == d->kind && c->a == d->a && c->b == d->b &&
               curves_match(&c->shape, &d->shape);
    affine first = defining_sum(f, c->a), second = defining_sum(f, d->a);
    return f->rows[c->a].upper == f->rows[d->a].upper && isfinite(f->rows[c->a].upper) &&
           affines_match(&first, &second);
}

static int *slot_for(const builder *b, const column *c) {
    uint64_t mask = (uint64_t)b->table_size - 1, at = hash_of(b->f, c) & mask;
    while (b->table[at] != 0 && !are_same(b->f, c, &b->f->columns[b->table[at] - 1]))
        at = (at + 1) & mask;
    return &b->table[at];
}

static int shared_column(builder *b, column definition) {
    formulation *f = b->f;
    if (2 * (f->width - f->m->n) >= b->table_size && !f->memory.failed) {
        free(b->table);
        while (2 * (f->width - f->m->n) >= b->table_size) /* not every column comes this way */
            b->table_size = b->table_size > 0 ? 4 * b->table_size : 256;
        b->table = calloc((size_t)b->table_size, sizeof *b->table);
        f->memory.failed = !b->table;
        for (int j = f->m->n; b->table && j < f->width; j++)
            *slot_for(b, &f->columns[j]) = j + 1;
    }
    if (f->memory.failed || !b->table)
        return 0;
    assert(f->width - f->m->n < b->table_size); /* or the search for a slot might not end */
    int *slot = slot_for(b, &definition);
    if (*slot == 0)
        *slot = 1 + add_column(b, definition, WHOLE_LINE);
    return *slot - 1;
}

/* Adds the row by which the next column is within `slack` of the sum, or at least above it. */
static void define_next_column(builder *b, affine sum, double slack, bool from_above_too) {
    if (b->f->memory.failed)
        return;
    ((int *)sum.index)[sum.count] = b->f->width;
    ((double *)sum.value)[sum.count++] = -1;
    add_row(b, (linear_row){sum, from_above_too ? -slack : -HUGE_VAL, slack});
}

static weighted operand_of(builder *b, affine sum, double slack) {
    formulation *f = b->f;
    if (f->memory.failed)
        return (weighted){0, 1};
    if (sum.count == 1 && sum.constant == 0 && slack == 0)
        return (weighted){sum.index[0], sum.value[0]};
    define_next_column(b, sum, slack, true);
    int width = f->width,
        j = shared_column(b, (column){.kind = COLUMN_LINEAR, .a = f->row_count - 1});
    if (j != width && !f->memory.failed)
        f->row_count--;
    return (weighted){j, 1};
}

weighted builder_operand(builder *b, expression *e) {
    affine sum = expression_take(b, e);
    return operand_of(b, sum, e->slack);
}

int builder_shaped(builder *b, column_kind kind, int first, int second, curve shape) {
    return shared_column(b, (column){.kind = kind, .a = first, .b = second, .shape = shape});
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
    if (b->f->memory.failed)
        return 0;
    if (sum.count == 1 && argument->slack == 0) {
        curve shape = {f, sum.value[0], sum.constant};
        if (is_plain_over(&shape, root_range(b->f, sum.index[0])))
            return builder_shaped(b, COLUMN_FUNCTION, sum.index[0], sum.index[0], shape);
    }
    weighted u = operand_of(b, sum, argument->slack);
    curve shape = {f, u.weight, 0};
    if (b->f->memory.failed)
        return 0;
    b->f->columns[u.column].breaks_at_zero |= !is_plain_over(&shape, root_range(b->f, u.column));
    b->f->columns[u.column].nonzero |= unary_has_pole_at_zero(f);
    return builder_shaped(b, COLUMN_FUNCTION, u.column, u.column, shape);
}

int builder_maximum(builder *b, expression *arguments, int count) {
    int first_row = b->f->row_count;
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
    column term = term_for(b->f->m, kind, first, second);
    return term.kind == COLUMN_VARIABLE ? first : shared_column(b, term);
}

bool builder_has_product(const builder *b, int first, int second) {
    column term = term_for(b->f->m, COLUMN_PRODUCT, first, second);
    return term.kind == COLUMN_VARIABLE || (b->table && *slot_for(b, &term) != 0);
}

int builder_convex(builder *b, const quadratic *part, double most) {
    formulation *f = b->f;
    f->convex_parts = builder_resize(b, f->convex_parts, f->convex_count + 1, sizeof *part);
    if (!f->memory.failed)
        f->convex_parts[f->convex_count++] = *part;
    return add_column(b, (column){.kind = COLUMN_CONVEX, .a = f->convex_count - 1},
                      (interval){0, most});
}

int builder_norm(builder *b, int convex) {
    const formulation *f = b->f;
    return add_column(b, (column){.kind = COLUMN_NORM, .a = f->columns[convex].a},
                      (interval){0, nudge_up(sqrt(f->upper[convex]))});
}

int builder_remainder(builder *b) {
    double size = b->f->remainders[b->f->remainder_count - 1].size;
    return add_column(b, (column){.kind = COLUMN_REMAINDER, .a = b->f->remainder_count - 1},
                      (interval){-size, size});
}

/* `pull` is on the sum as a whole. */
static void pull_on(formulation *f, const affine *sum, int pull) {
    for (int k = 0; k < sum->count && !f->memory.failed; k++)
        f->columns[sum->index[k]].pull |= pull_through(pull, sum->value[k] > 0 ? 1 : -1);
}

void builder_constrain(builder *b, expression *e, double lower, double upper) {
    affine sum = expression_take(b, e);
    if (lower == -HUGE_VAL && upper == HUGE_VAL)
        return;
    pull_on(b->f, &sum, (upper < HUGE_VAL ? PULL_DOWN : 0) | (lower > -HUGE_VAL ? PULL_UP : 0));
    interval sides = {lower, upper};
    if (e->slack > 0)
        sides = interval_outward(lower - e->slack, upper + e->slack);
    add_row(b, (linear_row){sum, sides.lower, sides.upper});
}

void builder_set_objective(builder *b, expression *e) {
    b->f->objective = expression_take(b, e);
    pull_on(b->f, &b->f->objective, PULL_DOWN);
    b->f->objective.constant = nudge_down(nudge_down(b->f->objective.constant) - e->slack);
}
