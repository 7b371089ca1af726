#include "bound/lifted/builder.h"

#include "model/compare.h"
#include "support/random.h"

#include <stdlib.h>

static void *resized(builder *b, void *items, int count, size_t size) {
    void *grown = count < 1 << 29 ? realloc(items, (size_t)count * size) : NULL;
    b->f->memory.failed |= !grown;
    return grown ? grown : items;
}

static void add_row(builder *b, linear_row row) {
    formulation *f = b->f;
    if (f->row_count == b->row_room && !f->memory.failed)
        f->rows = resized(b, f->rows, b->row_room = 2 * b->row_room + 64, sizeof *f->rows);
    if (!f->memory.failed)
        f->rows[f->row_count++] = row;
}

/* Column 0 if memory has run out. */
static int add_column(builder *b, column definition, interval range) {
    formulation *f = b->f;
    if (f->width == b->column_room && !f->memory.failed) {
        b->column_room = 2 * b->column_room + 64;
        f->columns = resized(b, f->columns, b->column_room, sizeof *f->columns);
        f->lower = resized(b, f->lower, b->column_room, sizeof *f->lower);
        f->upper = resized(b, f->upper, b->column_room, sizeof *f->upper);
    }
    if (f->memory.failed)
        return 0;
    int j = f->width++;
    f->columns[j] = definition;
    range = interval_meet(column_range(f, j, f->lower, f->upper), range);
    f->lower[j] = range.lower;
    f->upper[j] = range.upper;
    return j;
}

void builder_init(builder *b, formulation *f) {
    *b = (builder){.f = f};
    const model *m = f->m;
    for (int j = 0; j < m->n; j++)
        add_column(b, (column){.kind = COLUMN_VARIABLE, .a = j, .b = j},
                   (interval){m->lower[j], m->upper[j]});
    for (int i = 0; i < m->row_count; i++)
        add_row(b, m->rows[i]);
}

void builder_free(builder *b) {
    free(b->table);
}

/* A linear column is known by its row, without the column's own entry. */
static bool find_definition(const formulation *f, const column *c, affine *definition) {
    if (c->kind != COLUMN_LINEAR)
        return false;
    *definition = f->rows[c->a].f;
    definition->count--;
    return true;
}

static uint64_t hash_of(const formulation *f, const column *c) {
    affine definition;
    uint64_t key = (uint64_t)c->a << 34 ^ (uint64_t)c->b << 3 ^ c->kind;
    return find_definition(f, c, &definition) ? affine_hash(&definition) : random_bits(&key);
}

static bool are_same(const formulation *f, const column *c, const column *d) {
    affine first, second;
    if (find_definition(f, c, &first) && find_definition(f, d, &second))
        return f->rows[c->a].upper == f->rows[d->a].upper && affines_match(&first, &second);
    return c->kind == d->kind && c->a == d->a && c->b == d->b;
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
        b->table_size = b->table_size > 0 ? 4 * b->table_size : 256;
        b->table = calloc((size_t)b->table_size, sizeof *b->table);
        f->memory.failed = !b->table;
        for (int j = f->m->n; b->table && j < f->width; j++)
            *slot_for(b, &f->columns[j]) = j + 1;
    }
    if (f->memory.failed || !b->table)
        return 0;
    int *slot = slot_for(b, &definition);
    if (*slot == 0)
        *slot = 1 + add_column(b, definition, WHOLE_LINE);
    return *slot - 1;
}

void expression_add(builder *b, expression *e, int index, double weight) {
    if (e->count == e->room && !b->f->memory.failed)
        e->terms = resized(b, e->terms, e->room = 2 * e->room + 8, sizeof *e->terms);
    if (!b->f->memory.failed && weight != 0)
        e->terms[e->count++] = (weighted){index, weight};
}

void expression_add_constant(expression *e, double value) {
    if (e->constant != 0 && value != 0)
        e->slack += rounding_share(1) * (fabs(e->constant) + fabs(value));
    e->constant += value;
}

void expression_add_affine(builder *b, expression *e, const affine *f, double weight) {
    expression_add_constant(e, weight * f->constant);
    for (int k = 0; k < f->count; k++)
        expression_add(b, e, f->index[k], weight * f->value[k]);
}

static int by_column(const void *a, const void *b) {
    return ((const weighted *)a)->column - ((const weighted *)b)->column;
}

/* The expression as an affine function with room for one more entry. Its slack is left in place,
 * and grows by what adding up a column's weights may lose. */
static affine take(builder *b, expression *e) {
    formulation *f = b->f;
    int *index = ARENA_NEW(&f->memory, int, e->count + 1);
    double *value = ARENA_NEW(&f->memory, double, e->count + 1);
    affine sum = {0, index, value, e->constant};
    for (int k = 1; k < e->count; k++)
        if (e->terms[k - 1].column > e->terms[k].column) {
            qsort(e->terms, (size_t)e->count, sizeof *e->terms, by_column);
            break;
        }
    for (int k = 0; k < e->count && !f->memory.failed;) {
        int j = e->terms[k].column, parts = 0;
        double total = 0, size = 0;
        for (; k < e->count && e->terms[k].column == j; k++, parts++) {
            total += e->terms[k].weight;
            size += fabs(e->terms[k].weight);
        }
        if (parts > 1)
            e->slack +=
                rounding_share(parts) * size * interval_size((interval){f->lower[j], f->upper[j]});
        index[sum.count] = j;
        value[sum.count] = total;
        sum.count += total != 0;
    }
    free(e->terms);
    *e = (expression){.slack = nudge_up(e->slack)};
    return sum;
}

weighted builder_operand(builder *b, expression *e) {
    formulation *f = b->f;
    affine sum = take(b, e);
    if (f->memory.failed)
        return (weighted){0, 1};
    if (sum.count == 1 && sum.constant == 0 && e->slack == 0)
        return (weighted){sum.index[0], sum.value[0]};
    ((int *)sum.index)[sum.count] = f->width;
    ((double *)sum.value)[sum.count++] = -1;
    add_row(b, (linear_row){sum, -e->slack, e->slack});
    int width = f->width,
        j = shared_column(b, (column){.kind = COLUMN_LINEAR, .a = f->row_count - 1});
    if (j != width && !f->memory.failed)
        f->row_count--;
    return (weighted){j, 1};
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
    f->convex_parts = resized(b, f->convex_parts, f->convex_count + 1, sizeof *part);
    if (!f->memory.failed)
        f->convex_parts[f->convex_count++] = *part;
    return add_column(b, (column){.kind = COLUMN_CONVEX, .a = f->convex_count - 1},
                      (interval){0, most});
}

int builder_remainder(builder *b) {
    double size = b->f->remainders[b->f->remainder_count - 1].size;
    return add_column(b, (column){.kind = COLUMN_REMAINDER, .a = b->f->remainder_count - 1},
                      (interval){-size, size});
}

void builder_constrain(builder *b, expression *e, double lower, double upper) {
    affine sum = take(b, e);
    interval sides = {lower, upper};
    if (e->slack > 0)
        sides = interval_outward(lower - e->slack, upper + e->slack);
    add_row(b, (linear_row){sum, sides.lower, sides.upper});
}

void builder_set_objective(builder *b, expression *e) {
    b->f->objective = take(b, e);
    b->f->objective.constant = nudge_down(nudge_down(b->f->objective.constant) - e->slack);
}
