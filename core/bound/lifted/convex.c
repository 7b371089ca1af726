/* A convex Q lies above Q(v) + Q'(v)(x - v) for any v. Each plane is lowered by what rounding can
 * move it within the box. */
#include "bound/lifted/convex.h"

#include "graph/forms.h"
#include "graph/terms.h"
#include "model/shape.h"
#include "support/vector.h"

double convex_tangent(const graph *g, const convex_part *part, const double *x, double *plane,
                      double *error) {
    int n = g->m->n;
    form_tangent tangent = {.gradient = plane, .doubt = plane + n};
    dense_clear(n, plane);
    find_form_tangent(part, x, &tangent);
    *error = tangent.error;
    for (const int *j = part->columns; j != part->columns + part->count; j++)
        *error += 2 * tangent.doubt[*j] * root_reach(g, *j);
    return tangent.value;
}

/* Column j is at least z^2. Less one square y^2, as in a squared Sharpe ratio, it is at least
 * (z - y)(z + y), whose sign two LPs settle where secants of y^2 would need many splits. */
static void add_difference_bound(builder *b, int j, weighted z, const product *square) {
    expression form = {0}, bound = {0};
    expression_add_affine(b, &form, &square->left, 1);
    weighted y = builder_operand(b, &form), factors[2];
    y.weight *= sqrt(fabs(square->weight));
    for (int k = 0; k < 2; k++) {
        expression factor = {0};
        expression_add(b, &factor, z.column, z.weight);
        expression_add(b, &factor, y.column, k == 0 ? -y.weight : y.weight);
        factors[k] = builder_operand(b, &factor);
    }
    expression_add(b, &bound, j, 1);
    expression_add(b, &bound, builder_term(b, COLUMN_PRODUCT, y.column, y.column),
                   -y.weight * y.weight);
    expression_add(b, &bound, builder_term(b, COLUMN_PRODUCT, factors[0].column, factors[1].column),
                   -factors[0].weight * factors[1].weight);
    builder_constrain(b, &bound, 0, HUGE_VAL);
}

/* The part is never negative, so by Cauchy and Schwarz it is at least z^2 / its value at v, where z
 * is that value plus half the tangent's rise from v. This holds tight along the whole ray through
 * v. */
static void add_ray_bound(builder *b, int j, const convex_part *part, const double *v,
                          const product *against) {
    graph *g = b->graph;
    double *plane = ARENA_NEW(&g->memory, double, 2 * g->m->n), error = 0;
    double value = plane ? convex_tangent(g, part, v, plane, &error) : 0;
    if (!(value > 1e3 * error))
        return;
    expression z = {.constant = value - vector_dot(g->m->n, plane, v) / 2, .slack = error},
               bound = {0};
    for (int k = 0; k < g->m->n; k++)
        expression_add(b, &z, k, plane[k] / 2);
    int ray = builder_operand(b, &z).column; /* its slack keeps it from being a bare multiple */
    expression_add(b, &bound, j, 1);
    expression_add(b, &bound, builder_term(b, COLUMN_PRODUCT, ray, ray), -1 / (value + error));
    builder_constrain(b, &bound, 0, HUGE_VAL);
    if (against)
        add_difference_bound(b, j, (weighted){ray, nudge_down(1 / sqrt(value + error))}, against);
}

/* Takes sign * f's positive squares, and its entries if they are convex, from `rest` into a part.
 */
static quadratic take_convex_terms(builder *b, expression *e, quadratic *rest, double sign,
                                   interrupt stop) {
    quadratic part = {0}, entries = *rest;
    entries.product_count = 0;
    /* Single squares cost an integer problem fewer rounds as columns, and may have switches. */
    if (!quadratic_is_plainly_convex(&entries, sign)) {
        part = take_definite_entries(b, e, rest, 1, &sign, false, (workforce){stop, 1});
    } else if (b->graph->m->integer_count == 0 &&
               (part.values = ARENA_NEW(&b->graph->memory, double, rest->entry_count))) {
        dense_add(rest->entry_count, sign, rest->values, (double *)part.values);
        part = (quadratic){.entry_count = rest->entry_count,
                           .rows = rest->rows,
                           .cols = rest->cols,
                           .values = part.values};
        rest->entry_count = 0;
    }
    take_long_squares(b->graph, rest, sign, 1, &part);
    return part;
}

quadratic lift_convex_part(builder *b, expression *e, const quadratic *f, const double *incumbent,
                           interrupt stop) {
    double sign = quadratic_large_convex_sign(f);
    if (sign == 0 || curves_in_definitions(b->graph->m, f))
        return *f;
    quadratic rest = *f, part = take_convex_terms(b, e, &rest, sign, stop);
    if (quadratic_is_affine(&part))
        return *f;
    int j = builder_convex(b, &part);
    expression_add(b, e, j, sign);
    if (incumbent && !b->graph->memory.failed)
        add_ray_bound(b, j, &b->graph->convex_parts[b->graph->convex_count - 1], incumbent,
                      rest.product_count == 1 && product_is_square(rest.products) ? rest.products
                                                                                  : NULL);
    return rest;
}
