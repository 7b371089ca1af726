/* McCormick's planes see no convexity in a product. These identities do, for q > 0:
 *
 *     q * (p/q) = p                    u * log u        is one convex function
 *     q * g(p/q) is g's perspective    p * log(p/q)     is that function's perspective
 *     u^a * u^b = u^(a + b)            p^a * q^b = (q * (p/q)^(a/d))^d, with d = a + b
 *
 * The last is used only where it is convex or concave. A product with a sum is multiplied out if
 * that lets one of them apply.
 */
#include "graph/identities.h"

enum { LONGEST_SUM = 32, DEEPEST = 3 };

/* A column as a sum of others: its defining row if that is exact, or else itself. */
static affine sum_for(const graph *g, const int *j) {
    static const double one = 1;
    const column *c = &g->columns[*j];
    bool exact = c->kind == COLUMN_LINEAR && g->rows[c->a].upper == 0;
    return exact ? defining_sum(g, c->a) : (affine){1, j, &one, 0};
}

static bool is_near(double a, double b) {
    return fabs(a - b) <= 2 * DBL_EPSILON * fabs(a);
}

/* Whether column j is `factor` times (slope * base + offset), plus `rest`. */
static bool follows(const graph *g, int j, int base, double slope, double offset, double *factor,
                    double *rest) {
    affine own = sum_for(g, &j), other = sum_for(g, &base);
    if (own.count != other.count || own.count == 0)
        return false;
    double multiple = own.value[0] / other.value[0];
    for (int k = 0; k < own.count; k++)
        if (own.index[k] != other.index[k] || !is_near(own.value[k], multiple * other.value[k]))
            return false;
    *factor = multiple / slope;
    double constant = multiple * other.constant + *factor * offset;
    *rest = is_near(own.constant, constant) ? 0 : own.constant - constant;
    /* A difference that cancels would be far from its true value. */
    return (other.constant == 0 || offset == 0) &&
           (*rest == 0 || fabs(*rest) >= (fabs(own.constant) + fabs(constant)) / 2);
}

static bool is_over_positive(const graph *g, int j) {
    const column *c = &g->columns[j];
    return (c->kind == COLUMN_QUOTIENT || c->kind == COLUMN_RECIPROCAL) && g->lower[c->b] >= 0;
}

int quotient_within(const graph *g, int j, double *slope, double *offset) {
    affine sum = sum_for(g, &j);
    if (sum.count != 1 || !is_over_positive(g, sum.index[0]))
        return -1;
    *slope = sum.value[0];
    *offset = sum.constant;
    return sum.index[0];
}

/* Restates a curve of column j as one of the quotient within it, which is returned; or -1. */
static int curve_of_quotient(const graph *g, int j, curve *shape) {
    double slope = 1, offset = 0;
    int t = quotient_within(g, j, &slope, &offset);
    if (t < 0 || (offset != 0 && shape->offset != 0))
        return -1;
    shape->offset += shape->slope * offset;
    shape->slope *= slope;
    return t;
}

/* What multiplier * column becomes: factor * a column of this kind, plus rest * the column. */
typedef struct {
    column made;
    double factor, rest;
} rewriting;

static bool cancels_bottom(const graph *g, int multiplier, int j, rewriting *r) {
    const column *c = &g->columns[j];
    r->made = (column){.kind = COLUMN_VARIABLE, .a = c->kind == COLUMN_QUOTIENT ? c->a : -1};
    return (c->kind == COLUMN_QUOTIENT || c->kind == COLUMN_RECIPROCAL) &&
           follows(g, multiplier, c->b, 1, 0, &r->factor, &r->rest);
}

static bool makes_entropy(const graph *g, int multiplier, const column *c, rewriting *r) {
    if (c->kind != COLUMN_FUNCTION || c->shape.f.kind != RATIOD_LOG)
        return false;
    r->made = (column){.kind = COLUMN_FUNCTION, .a = c->a, .b = c->a, .shape = c->shape};
    r->made.shape.f = (unary){FUNCTION_ENTROPY, 0};
    if (follows(g, multiplier, c->a, c->shape.slope, c->shape.offset, &r->factor, &r->rest))
        return true;
    int t = curve_of_quotient(g, c->a, &r->made.shape);
    if (t < 0 || g->columns[t].kind != COLUMN_QUOTIENT || r->made.shape.offset != 0)
        return false;
    r->made = (column){COLUMN_PERSPECTIVE, t, g->columns[t].b, .shape = r->made.shape};
    return follows(g, multiplier, g->columns[t].a, r->made.shape.slope, 0, &r->factor, &r->rest);
}

static bool makes_perspective(const graph *g, int multiplier, const column *c, rewriting *r) {
    if (c->kind != COLUMN_FUNCTION && c->kind != COLUMN_SQUARE)
        return false;
    curve shape = c->kind == COLUMN_FUNCTION ? c->shape : (curve){{RATIOD_POWER, 2}, 1, 0, NULL};
    int t = curve_of_quotient(g, c->a, &shape);
    if (t < 0 || curve_curvature(&shape, root_range(g, t)) == 0)
        return false;
    r->made = (column){COLUMN_PERSPECTIVE, t, g->columns[t].b, .shape = shape};
    return follows(g, multiplier, r->made.b, 1, 0, &r->factor, &r->rest);
}

/* As in a road's total delay, x * (1 + (x/c)^4). */
static bool raises_power(const graph *g, int multiplier, const column *c, rewriting *r) {
    curve shape = c->kind == COLUMN_SQUARE ? (curve){{RATIOD_POWER, 2}, 1, 0, NULL} : c->shape;
    if ((c->kind != COLUMN_FUNCTION && c->kind != COLUMN_SQUARE) || !(unary_exponent(shape.f) > 0))
        return false;
    r->made = (column){.kind = COLUMN_FUNCTION, .a = c->a, .b = c->a, .shape = shape};
    r->made.shape.f = (unary){RATIOD_POWER, unary_exponent(shape.f) + 1};
    return follows(g, multiplier, c->a, shape.slope, shape.offset, &r->factor, &r->rest);
}

static bool find_rewriting(const builder *b, int multiplier, int j, rewriting *r) {
    const graph *g = b->graph;
    const column *c = &g->columns[g->columns[j].twin > 0 ? g->columns[j].twin - 1 : j];
    return cancels_bottom(g, multiplier, j, r) || makes_entropy(g, multiplier, c, r) ||
           makes_perspective(g, multiplier, c, r) ||
           (b->purpose == GRAPH_FOR_CONVEXITY && raises_power(g, multiplier, c, r));
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than DEEPEST */
static bool simplifies(const builder *b, int multiplier, int j, int depth) {
    rewriting r;
    if (find_rewriting(b, multiplier, j, &r))
        return true;
    const graph *g = b->graph;
    affine sum = sum_for(g, &j);
    for (int k = 0; k < sum.count && sum.count <= LONGEST_SUM && depth < DEEPEST; k++)
        if (sum.index[k] != j && sum.index[k] >= g->m->n &&
            simplifies(b, multiplier, sum.index[k], depth + 1))
            return true;
    return false;
}

/* A column as (slope * base + offset)^exponent. */
typedef struct {
    int base;
    double slope, offset, exponent;
} power;

static power as_power(const graph *g, int j) {
    const column *c = &g->columns[j];
    if (c->kind == COLUMN_SQUARE || c->kind == COLUMN_RECIPROCAL)
        return (power){c->b, 1, 0, c->kind == COLUMN_SQUARE ? 2 : -1};
    if (c->kind == COLUMN_FUNCTION && isfinite(unary_exponent(c->shape.f)))
        return (power){c->a, c->shape.slope, c->shape.offset, unary_exponent(c->shape.f)};
    return (power){j, 1, 0, 1};
}

static expression base_of(builder *b, power p) {
    expression e = {.constant = p.offset};
    expression_add(b, &e, p.base, p.slope);
    return e;
}

static weighted power_column(builder *b, power p) {
    expression e = base_of(b, p);
    if (p.exponent == 1)
        return builder_operand(b, &e);
    return (weighted){builder_function(b, (unary){RATIOD_POWER, p.exponent}, &e), 1};
}

static double least_base(const graph *g, power p) {
    return interval_plus(interval_scale(root_range(g, p.base), p.slope),
                         (interval){p.offset, p.offset})
        .lower;
}

static bool is_convex_or_concave(double a, double b) {
    return a * b > 0 ? a + b <= 1 : a + b >= 1;
}

static bool multiply_powers(builder *b, power p, power q, weighted *result) {
    const graph *g = b->graph;
    double degree = p.exponent + q.exponent;
    /* A sum that cancels would be far from its true value. */
    if (fabs(degree) < (fabs(p.exponent) + fabs(q.exponent)) / 4)
        return false;
    if (p.base == q.base) {
        p.exponent = degree;
        if (p.slope == q.slope && p.offset == q.offset)
            *result = power_column(b, p);
        return p.slope == q.slope && p.offset == q.offset;
    }
    if (least_base(g, p) > 0 && (least_base(g, q) <= 0 || (p.exponent < 0 && q.exponent > 0))) {
        power kept = p;
        p = q;
        q = kept;
    }
    if (b->purpose == GRAPH_AS_WRITTEN || !is_convex_or_concave(p.exponent, q.exponent) ||
        least_base(g, p) < 0 || !(least_base(g, q) > 0) || p.slope < 0 || q.slope < 0)
        return false;
    expression bases[] = {base_of(b, p), base_of(b, q)};
    weighted top = builder_operand(b, &bases[0]), bottom = builder_operand(b, &bases[1]);
    if (top.column == bottom.column)
        return false;
    int t = builder_term(b, COLUMN_QUOTIENT, top.column, bottom.column);
    curve shape = {{RATIOD_POWER, p.exponent / degree}, top.weight / bottom.weight, 0, NULL};
    int mean = builder_shaped(b, COLUMN_PERSPECTIVE, t, bottom.column, shape);
    *result = power_column(b, (power){mean, bottom.weight, 0, degree});
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): each call takes a sum apart */
static void add_simplified(builder *b, expression *e, int multiplier, int j, double weight) {
    rewriting r;
    if (!find_rewriting(b, multiplier, j, &r)) {
        affine sum = sum_for(b->graph, &j);
        expression_add(b, e, multiplier, weight * sum.constant);
        for (int k = 0; k < sum.count; k++)
            lift_product(b, e, multiplier, sum.index[k], weight * sum.value[k]);
        return;
    }
    expression_add(b, e, j, weight * r.rest);
    if (r.made.kind != COLUMN_VARIABLE)
        expression_add(b, e, builder_shaped(b, r.made.kind, r.made.a, r.made.b, r.made.shape),
                       weight * r.factor);
    else if (r.made.a >= 0)
        expression_add(b, e, r.made.a, weight * r.factor);
    else
        expression_add_constant(e, weight * r.factor);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
void lift_product(builder *b, expression *e, int first, int second, double weight) {
    const graph *g = b->graph;
    weighted result = {0, 1};
    if (g->memory.failed)
        return;
    if (g->m->definition_count > 0 && first != second) {
        bool swapped = simplifies(b, second, first, 0);
        if (swapped || simplifies(b, first, second, 0)) {
            add_simplified(b, e, swapped ? second : first, swapped ? first : second, weight);
            return;
        }
    }
    if (g->m->definition_count == 0 || first == second ||
        !multiply_powers(b, as_power(g, first), as_power(g, second), &result))
        result.column = builder_term(b, COLUMN_PRODUCT, first, second);
    expression_add(b, e, result.column, weight * result.weight);
}

weighted lift_quotient(builder *b, int top, int bottom) {
    const graph *g = b->graph;
    weighted result = {0, 1};
    if (g->memory.failed)
        return result;
    power inverse = as_power(g, bottom);
    inverse.exponent = -inverse.exponent;
    if ((g->columns[top].kind != COLUMN_FUNCTION && g->columns[bottom].kind != COLUMN_FUNCTION) ||
        !multiply_powers(b, as_power(g, top), inverse, &result))
        result.column = builder_term(b, COLUMN_QUOTIENT, top, bottom);
    return result;
}
