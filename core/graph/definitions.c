/* A minimum is minus the maximum of the negatives, and a maximum is at least each argument. From
 * above, 2 max(u, v) = u + v + |u - v|, so a secant of the last term bounds it and a split at its
 * kink chooses the argument. The logarithm of a quotient is a difference of two concave functions,
 * of which only one needs splits. */
#include "graph/definitions.h"

#include "graph/curvature.h"
#include "graph/identities.h"
#include "graph/norms.h"
#include "graph/ratios.h"
#include "graph/terms.h"

static void negate(expression *e) {
    e->constant = -e->constant;
    for (int k = 0; k < e->count; k++)
        e->terms[k].weight = -e->terms[k].weight;
}

/* For log(slope * p/q + offset), which is log(slope * p + offset * q) - log q. */
static weighted split_logarithm(builder *b, int j) {
    graph *g = b->graph;
    curve shape = g->columns[j].shape;
    double slope = 1, offset = 0;
    int t = quotient_within(g, g->columns[j].a, &slope, &offset);
    if (t < 0 || g->columns[t].kind != COLUMN_QUOTIENT || (offset != 0 && shape.offset != 0))
        return (weighted){j, 1};
    int top = g->columns[t].a, bottom = g->columns[t].b;
    if (b->purpose == GRAPH_FOR_PLANES &&
        !(g->lower[bottom] > 0 && interval_is_finite(root_range(g, j))))
        return (weighted){j, 1};
    expression above = {0}, below = {0}, difference = {0};
    expression_add(b, &above, top, shape.slope * slope);
    expression_add(b, &above, bottom, shape.slope * offset + shape.offset);
    expression_add(b, &below, bottom, 1);
    int logs[] = {builder_function(b, shape.f, &above), builder_function(b, shape.f, &below)};
    if (g->memory.failed)
        return (weighted){j, 1};
    builder_limit(b, logs[0], interval_plus(root_range(g, j), root_range(g, logs[1])));
    expression_add(b, &difference, logs[0], 1);
    expression_add(b, &difference, logs[1], -1);
    weighted result = builder_operand(b, &difference);
    builder_limit(b, result.column, root_range(g, j));
    if (!g->memory.failed)
        g->columns[result.column].twin = j + 1;
    return result;
}

static void add_exponential(builder *b, expression *sum, double weight, expression *exponent,
                            int less) {
    expression_add(b, exponent, less, -1);
    expression_add(b, sum, builder_function(b, (unary){RATIOD_EXP, 0}, exponent), weight);
}

/* For s = log(c + the sum of w exp(u)), which is s - 1 + c exp(-s) + the sum of w exp(u - s). Any
 * other s makes that more, so it shows the convexity. */
static weighted soften_maximum(builder *b, int j) {
    static const double one = 1;
    graph *g = b->graph;
    column logarithm = g->columns[j], inner = g->columns[logarithm.a];
    affine terms =
        inner.kind == COLUMN_LINEAR ? defining_sum(g, inner.a) : (affine){1, &logarithm.a, &one, 0};
    double slope = logarithm.shape.slope;
    bool suits = (inner.kind != COLUMN_LINEAR || g->rows[inner.a].upper == 0) &&
                 slope * terms.constant >= 0 && logarithm.shape.offset >= 0;
    for (int k = 0; k < terms.count && suits; k++)
        suits = g->columns[terms.index[k]].kind == COLUMN_FUNCTION &&
                g->columns[terms.index[k]].shape.f.kind == RATIOD_EXP && slope * terms.value[k] > 0;
    if (!suits)
        return split_logarithm(b, j);
    int s = builder_free_column(b, root_range(g, j));
    expression sum = {.constant = -1};
    expression_add(b, &sum, s, 1);
    for (int k = 0; k < terms.count && !g->memory.failed; k++) {
        column own = g->columns[terms.index[k]];
        expression exponent = {.constant = own.shape.offset};
        expression_add(b, &exponent, own.a, own.shape.slope);
        add_exponential(b, &sum, slope * terms.value[k], &exponent, s);
    }
    if (terms.constant != 0 || logarithm.shape.offset != 0)
        add_exponential(b, &sum, slope * terms.constant + logarithm.shape.offset, &(expression){0},
                        s);
    weighted result = builder_operand(b, &sum);
    builder_limit(b, result.column, root_range(g, j));
    return result;
}

static int exact_norm(builder *b, int j, double slope) {
    square_sum sum;
    if (!find_squares(b->graph, j, slope, 0, &sum) || !sum.is_exact)
        return -1;
    expression e = {0};
    expression_add(b, &e, j, slope);
    return builder_function(b, (unary){RATIOD_SQRT, 0}, &e);
}

/* For the root of a quotient of two sums of squares, which is a quotient of two norms. */
static weighted split_root(builder *b, int j) {
    graph *g = b->graph;
    column root = g->columns[j], inner = g->columns[root.a];
    if (root.kind != COLUMN_FUNCTION || inner.kind != COLUMN_QUOTIENT || root.shape.offset != 0)
        return (weighted){j, 1};
    int top = exact_norm(b, inner.a, root.shape.slope), bottom = exact_norm(b, inner.b, 1);
    if (top < 0 || bottom < 0 || g->memory.failed)
        return (weighted){j, 1};
    g->columns[bottom].nonzero = true;
    int quotient = builder_term(b, COLUMN_QUOTIENT, top, bottom);
    builder_limit(b, quotient, root_range(g, j));
    return (weighted){quotient, 1};
}

static weighted lift_function(builder *b, const model_definition *d, expression *arguments) {
    ratiod_function kind = d->function.kind;
    if (kind == RATIOD_IDENTITY)
        return builder_operand(b, arguments);
    if (kind == RATIOD_ABS && b->purpose == GRAPH_FOR_CONVEXITY) {
        weighted u = builder_operand(b, arguments);
        expression sides[2] = {{0}, {0}};
        expression_add(b, &sides[0], u.column, u.weight);
        expression_add(b, &sides[1], u.column, -u.weight);
        return (weighted){builder_maximum(b, sides, 2), 1};
    }
    if (function_is_unary(kind))
        return (weighted){builder_function(b, d->function, arguments), 1};
    for (int a = 0; a < d->count && kind == RATIOD_MIN; a++)
        negate(&arguments[a]);
    return (weighted){builder_maximum(b, arguments, d->count), kind == RATIOD_MIN ? -1 : 1};
}

static void lift_definition(builder *b, int k, expression *arguments) {
    const model *m = b->graph->m;
    int j = m->n + k;
    weighted value = lift_function(b, &m->definitions[k], arguments);
    if (b->graph->memory.failed)
        return;
    builder_limit(b, value.column,
                  interval_scale((interval){m->lower[j], m->upper[j]}, 1 / value.weight));
    unary function = m->definitions[k].function;
    if (function.kind == RATIOD_LOG)
        value = b->purpose == GRAPH_FOR_CONVEXITY ? soften_maximum(b, value.column)
                                                  : split_logarithm(b, value.column);
    else if (function_is_unary(function.kind) && unary_exponent(function) == 0.5)
        value = split_root(b, value.column);
    b->coordinates[j] = value;
}

void lift_definitions(builder *b, sum_lifter lift) {
    graph *g = b->graph;
    for (int k = 0; k < g->m->definition_count && !g->memory.failed; k++) {
        const model_definition *d = &g->m->definitions[k];
        g->memory.failed |= k % 1024 == 1023 && interrupted(&b->stop);
        expression *arguments = ARENA_NEW(&g->memory, expression, d->count);
        for (int a = 0; arguments && a < d->count; a++)
            arguments[a] = lift(b, &d->arguments[a]);
        if (arguments)
            lift_definition(b, k, arguments);
    }
}

/* How many squares it is the sum of, with any weights; or else 0. */
static int count_squares(const quadratic *f) {
    bool is_so = f->linear.count == 0 && f->linear.constant == 0;
    for (int k = 0; k < f->product_count; k++)
        is_so &= product_is_square(&f->products[k]);
    for (int k = 0; k < f->entry_count; k++)
        is_so &= f->rows[k] == f->cols[k];
    return is_so ? f->product_count + f->entry_count : 0;
}

/* The root's column, and the weight of its square. */
static weighted lift_root(builder *b, const quadratic *f, int k) {
    static const double one = 1;
    int entry = k - f->product_count;
    weighted root =
        operand_for(b, entry < 0 ? &f->products[k].left : &(affine){1, &f->rows[entry], &one, 0});
    root.weight *= root.weight * (entry < 0 ? f->products[k].weight : f->values[entry]);
    return root;
}

/* Squared ratios with one denominator are read as squares over a square. */
static bool lift_squared_ratios(builder *b, expression *e, const ratio *r) {
    int count = count_squares(&r->numerator);
    if (b->purpose != GRAPH_AS_WRITTEN || count == 0 || count_squares(&r->denominator) != 1)
        return false;
    weighted bottom = lift_root(b, &r->denominator, 0);
    for (int k = 0; k < count; k++) {
        weighted top = lift_root(b, &r->numerator, k);
        int quotient = builder_term(b, COLUMN_QUOTIENT, top.column, bottom.column);
        expression_add(b, e, builder_term(b, COLUMN_SQUARE, quotient, quotient),
                       top.weight / bottom.weight);
    }
    return true;
}

expression lift_sum_by_terms(builder *b, const ratio_sum *sum) {
    expression e = {0};
    lift_terms(b, &e, &sum->polynomial, 1, false);
    for (const ratio *r = sum->ratios; r != sum->ratios + sum->count && !b->graph->memory.failed;
         r++) {
        if (lift_squared_ratios(b, &e, r))
            continue;
        expression bottom = {0}, top = {0};
        lift_terms(b, &bottom, &r->denominator, 1, false);
        weighted d = lift_denominator(b, r, &bottom);
        if (lift_reciprocal(b, &e, r, d))
            continue;
        lift_terms(b, &top, &r->numerator, 1, false);
        lift_ratio(b, &e, 0, &top, d, r->range);
    }
    return e;
}

/* Adds weight times an argument: the maximum so far if there is one, or else a row's. */
static void add_argument(builder *b, expression *e, int so_far, int row, double weight) {
    if (so_far >= 0)
        expression_add(b, e, so_far, weight);
    else
        expression_add_defining_row(b, e, row, weight);
}

static void add_hard_side(builder *b, int j) {
    int first = b->graph->columns[j].a, last = first + b->graph->columns[j].b - 1, so_far = -1;
    if (first == last) {
        expression same = {0};
        expression_add_defining_row(b, &same, first, 1);
        expression_add(b, &same, j, -1);
        builder_constrain(b, &same, 0, HUGE_VAL);
    }
    for (int row = first + 1; row <= last; row++) {
        expression pair[2] = {{0}, {0}}, difference = {0}, excess = {0};
        add_argument(b, &difference, so_far, first, 1);
        add_argument(b, &difference, -1, row, -1);
        add_argument(b, &excess, so_far, first, 1);
        add_argument(b, &excess, -1, row, 1);
        expression_add(b, &excess, builder_function(b, (unary){RATIOD_ABS, 0}, &difference), 1);
        if (row < last) {
            add_argument(b, &pair[0], so_far, first, 1);
            add_argument(b, &pair[1], -1, row, 1);
        }
        so_far = row < last ? builder_maximum(b, pair, 2) : j;
        expression_add(b, &excess, so_far, -2);
        builder_constrain(b, &excess, 0, HUGE_VAL);
    }
}

void add_hard_sides(builder *b) {
    graph *g = b->graph;
    const unsigned char *pulls = find_pulls(g);
    for (int j = g->width - 1; j >= g->m->n && pulls && !g->memory.failed; j--)
        if (g->columns[j].kind == COLUMN_MAXIMUM && pulls[j] & PULL_UP)
            add_hard_side(b, j);
}
