/* The tape is the graph, compiled: a step for each column, but for these.
 *
 *   - A product of two variables stays inside its sum, where it is expanded exactly.
 *   - The root of a sum of squares of affine columns is one step, a norm.
 *   - The perspective q E(p/q) of E(u) = u log u is E(p) - p log q, which needs no quotient.
 *   - (f(u) - f(a)) / (u - a) is a slope of f, also beside its 0/0.
 */
#include "bound/taylor/tape/record.h"

#include "graph/curvature.h"
#include "graph/definitions.h"
#include "graph/norms.h"
#include "support/array.h"

#include <stdlib.h>

typedef struct {
    tape *onto;
    graph *graph;
    int *steps;   /* by column */
    bool *wanted; /* by column: it needs a step of its own */
} recorder;

static int record_operation(tape *recorded, step_kind kind, int count, const int *inputs) {
    return tape_add(recorded, (step){.kind = kind, .count = count, .inputs = inputs, .twin = -1});
}

static int record_curve(tape *recorded, unary function, int input) {
    tape_curve f = curve_of(function);
    return tape_add(
        recorded,
        (step){.kind = STEP_CURVE, .count = 1, .inputs = &input, .twin = -1, .function = &f});
}

static int record_product(tape *recorded, int a, int b) {
    return a == b
               ? record_curve(recorded, (unary){RATIOD_POWER, 2}, a)
               : record_operation(recorded, STEP_PRODUCT, 2, (int[]){a < b ? a : b, a < b ? b : a});
}

static int record_line(tape *recorded, int count, const int *inputs, const double *weights,
                       double constant) {
    if (count == 1 && weights[0] == 1 && constant == 0)
        return inputs[0];
    return tape_add(recorded, (step){.kind = STEP_SUM,
                                     .count = count,
                                     .inputs = inputs,
                                     .weights = weights,
                                     .constant = constant,
                                     .constant_size = fabs(constant),
                                     .twin = -1});
}

static int record_multiple(tape *recorded, int input, double slope, double offset) {
    return record_line(recorded, 1, &input, &slope, offset);
}

static int record_abs(tape *recorded, int number) {
    int size = record_operation(recorded, STEP_MAX, 2,
                                (int[]){number, record_multiple(recorded, number, -1, 0)});
    tape_know(recorded, size, (interval){0, HUGE_VAL});
    return size;
}

static int record_shape(tape *recorded, const curve *shape, int input) {
    int argument = record_multiple(recorded, input, shape->slope, shape->offset);
    return shape->f.kind == RATIOD_ABS ? record_abs(recorded, argument)
                                       : record_curve(recorded, shape->f, argument);
}

/* ---- Sums ---- */

static bool is_product_of_variables(const graph *g, const column *c) {
    return (c->kind == COLUMN_SQUARE || c->kind == COLUMN_PRODUCT) && c->b < g->m->n;
}

/* A row's slack is counted as the rounding of a constant of that much more size. */
static int record_row(recorder *r, int row, int twin) {
    affine sum = defining_sum(r->graph, row);
    arena scratch = {0};
    int *inputs = ARENA_NEW(&scratch, int, sum.count);
    double *weights = ARENA_NEW(&scratch, double, sum.count);
    variable_product *products = ARENA_NEW(&scratch, variable_product, sum.count);
    step made = {.kind = STEP_SUM,
                 .inputs = inputs,
                 .weights = weights,
                 .products = products,
                 .constant = sum.constant,
                 .constant_size =
                     fabs(sum.constant) + r->graph->rows[row].upper / rounding_share(0),
                 .twin = twin};
    r->onto->memory.failed |= scratch.failed;
    for (int k = 0; k < sum.count && !scratch.failed; k++) {
        const column *c = &r->graph->columns[sum.index[k]];
        if (is_product_of_variables(r->graph, c)) {
            products[made.product_count++] = (variable_product){c->a, c->b, sum.value[k]};
        } else {
            inputs[made.count] = r->steps[sum.index[k]];
            weights[made.count++] = sum.value[k];
        }
    }
    bool is_bare =
        made.count == 1 && weights[0] == 1 && made.product_count == 0 && made.constant_size == 0;
    int number = is_bare ? inputs[0] : tape_add(r->onto, made);
    arena_free(&scratch);
    return number;
}

static int record_maximum(recorder *r, const column *c) {
    int *inputs = ARENA_NEW(&r->onto->memory, int, c->b);
    for (int k = 0; inputs && k < c->b; k++)
        inputs[k] = record_row(r, c->a + k, -1);
    return record_operation(r->onto, STEP_MAX, c->b, inputs);
}

/* ---- Quotients ---- */

/* Whether a step is scale * factor + offset, as when both are affine in the same one step. */
static bool is_affine_in(const tape *recorded, int number, int factor, double *scale,
                         double *offset) {
    const step *item = &recorded->steps[number];
    bool single = item->kind == STEP_SUM && item->count == 1 && item->product_count == 0 &&
                  item->inputs[0] == factor && item->constant_size == fabs(item->constant);
    *scale = number != factor && single ? item->weights[0] : 1;
    *offset = number != factor && single ? item->constant : 0;
    return number == factor || single;
}

/* The step of which this one is scale * it + offset, which may be itself. */
static int sole_input(const tape *recorded, int number, double *scale, double *offset) {
    const step *item = &recorded->steps[number];
    int input = item->kind == STEP_SUM && item->count == 1 ? item->inputs[0] : number;
    if (is_affine_in(recorded, number, input, scale, offset))
        return input;
    return number;
}

/* Notes a quotient such as log(1 + x) / x. The origin and f's value there are 0 or 1, so exact. */
static void note_difference_quotient(tape *recorded, int number) {
    step *quotient = &recorded->steps[number];
    double top_scale = 1, top_offset = 0, run = 1, bottom_offset = 0, rise = 1, origin = 0;
    int bent = sole_input(recorded, quotient->inputs[0], &top_scale, &top_offset);
    int base = sole_input(recorded, quotient->inputs[1], &run, &bottom_offset);
    const step *item = &recorded->steps[bent];
    if (item->kind != STEP_CURVE || bottom_offset != 0 ||
        !is_affine_in(recorded, item->inputs[0], base, &rise, &origin) ||
        (origin != 0 && origin != 1))
        return;
    double value = unary_value(item->function->function, origin);
    if ((value == 0 || value == 1) && top_scale * value == -top_offset)
        quotient->difference = (struct difference_quotient){bent, top_scale * rise / run, origin};
}

static int record_quotient(tape *recorded, int top, int bottom) {
    int number = record_operation(recorded, STEP_QUOTIENT, 2, (int[]){top, bottom});
    if (!recorded->memory.failed)
        note_difference_quotient(recorded, number);
    return number;
}

static bool is_relative_entropy(const graph *g, const column *c) {
    return c->kind == COLUMN_PERSPECTIVE && c->shape.f.kind == FUNCTION_ENTROPY &&
           c->shape.offset == 0 && g->columns[c->a].kind == COLUMN_QUOTIENT;
}

static int record_relative_entropy(recorder *r, const column *c) {
    int top = r->steps[r->graph->columns[c->a].a];
    int logarithm = record_curve(r->onto, (unary){RATIOD_LOG, LOG_WITH_POLE}, r->steps[c->b]);
    int parts[] = {record_shape(r->onto, &c->shape, top), record_product(r->onto, top, logarithm)};
    return record_line(r->onto, 2, parts, (double[]){1, -c->shape.slope}, 0);
}

/* ---- Norms ---- */

static bool is_norm(graph *g, int j, square_sum *sum) {
    bool suits = find_norm(g, j, sum) && sum->is_exact;
    for (int k = 0; suits && k < sum->count; k++)
        suits = g->columns[sum->squares[k].root].convexity == AFFINE;
    return suits;
}

static int record_norm(recorder *r, const square_sum *sum) {
    int count = 0, *parts = ARENA_NEW(&r->onto->memory, int, sum->count + 1);
    if (!parts)
        return 0;
    for (const square *s = sum->squares; s < sum->squares + sum->count; s++)
        parts[count++] = record_multiple(r->onto, r->steps[s->root], sqrt(s->weight), 0);
    if (sum->constant > 0)
        parts[count++] = record_line(r->onto, 0, NULL, NULL, sqrt(sum->constant));
    return count == 1 ? record_abs(r->onto, parts[0])
                      : record_operation(r->onto, STEP_NORM, count, parts);
}

/* ---- Columns ---- */

static int twin_of(const column *c, int j) {
    return c->twin <= j ? c->twin - 1 : -1;
}

static void want_inputs(recorder *r, int j) {
    const column *c = &r->graph->columns[j];
    square_sum sum;
    if (is_norm(r->graph, j, &sum)) {
        for (int k = 0; k < sum.count; k++)
            r->wanted[sum.squares[k].root] = true;
    } else if (column_has_operands(c)) {
        r->wanted[is_relative_entropy(r->graph, c) ? r->graph->columns[c->a].a : c->a] =
            r->wanted[c->b] = true;
    }
    if (twin_of(c, j) >= 0)
        r->wanted[twin_of(c, j)] = true;
    for (int i = c->a; i < c->a + column_row_count(c); i++) {
        affine terms = defining_sum(r->graph, i);
        for (int k = 0; k < terms.count; k++)
            r->wanted[terms.index[k]] |=
                !is_product_of_variables(r->graph, &r->graph->columns[terms.index[k]]);
    }
}

static int record_column(recorder *r, int j) {
    const column *c = &r->graph->columns[j];
    square_sum sum;
    if (c->kind == COLUMN_LINEAR)
        return record_row(r, c->a, twin_of(c, j) >= 0 ? r->steps[twin_of(c, j)] : -1);
    if (c->kind == COLUMN_MAXIMUM)
        return record_maximum(r, c);
    if (is_product_of_variables(r->graph, c))
        return tape_add(r->onto, (step){.kind = STEP_SUM,
                                        .product_count = 1,
                                        .products = &(variable_product){c->a, c->b, 1},
                                        .twin = -1});
    int a = r->steps[c->a], b = r->steps[c->b];
    switch (c->kind) {
    case COLUMN_QUOTIENT:
        return record_quotient(r->onto, a, b);
    case COLUMN_RECIPROCAL:
        return record_curve(r->onto, (unary){RATIOD_POWER, -1}, b);
    case COLUMN_FUNCTION:
        return is_norm(r->graph, j, &sum) ? record_norm(r, &sum)
                                          : record_shape(r->onto, &c->shape, a);
    case COLUMN_PERSPECTIVE:
        return is_relative_entropy(r->graph, c)
                   ? record_relative_entropy(r, c)
                   : record_product(r->onto, b, record_shape(r->onto, &c->shape, a));
    default:
        return record_product(r->onto, a, b);
    }
}

/* The outputs are the model's coordinates, and then the sums. */
static void record_graph(recorder *r, const weighted *outputs, int count, int *steps,
                         interrupt stop) {
    graph *g = r->graph;
    for (int k = 0; k < count; k++)
        r->wanted[outputs[k].column] = true;
    for (int j = g->width - 1; j >= g->m->n; j--)
        if (r->wanted[j])
            want_inputs(r, j);
    for (int j = 0; j < g->width && !r->onto->memory.failed; j++)
        if (r->wanted[j]) {
            r->onto->memory.failed |= r->onto->count % 1024 == 0 && interrupted(&stop);
            r->steps[j] = j < g->m->n ? j : record_column(r, j);
            tape_know(r->onto, r->steps[j], root_range(g, j));
        }
    for (int k = 0; k < count; k++)
        steps[k] = record_multiple(r->onto, r->steps[outputs[k].column], outputs[k].weight, 0);
}

const int *record_model(tape *recorded, const model *m, int count, const ratio_sum *const *sums,
                        interrupt stop) {
    graph g = {.m = m};
    builder b;
    builder_init(&b, &g);
    b.purpose = GRAPH_AS_WRITTEN;
    b.stop = stop;
    lift_definitions(&b, lift_sum_by_terms);
    weighted *outputs = ARENA_NEW(&g.memory, weighted, m->width + count);
    for (int k = 0; k < m->width + count && !g.memory.failed; k++) {
        expression e = k < m->width ? (expression){0} : lift_sum_by_terms(&b, sums[k - m->width]);
        outputs[k] = k < m->width ? b.coordinates[k] : builder_operand(&b, &e);
    }
    builder_free(&b);
    find_curvatures(&g);
    tape_init(recorded, m->n, m->width + count);
    recorder r = {recorded, &g, ARENA_NEW(&g.memory, int, g.width),
                  ARENA_NEW(&g.memory, bool, g.width)};
    if (!g.memory.failed && !recorded->memory.failed)
        record_graph(&r, outputs, m->width + count, recorded->of_coordinate, stop);
    recorded->memory.failed |= g.memory.failed;
    graph_free(&g);
    return recorded->memory.failed ? NULL : recorded->of_coordinate + m->width;
}
