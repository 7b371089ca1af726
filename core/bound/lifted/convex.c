/* A convex Q lies above Q(v) + Q'(v)(x - v) for any v. Convexity is proven, by diagonal dominance
 * or by a Cholesky factorisation with an allowance for its own error, and each plane is lowered by
 * what rounding can move it within the box. */
#include "bound/lifted/convex.h"

#include "graph/terms.h"
#include "model/range.h"
#include "model/shape.h"
#include "support/cholesky.h"

#include <stdlib.h>
#include <string.h>

enum { SMALL_ORDER = 512, LARGEST_ORDER = 4000 };

static bool is_diagonally_dominant(int n, const quadratic *f, double sign) {
    double *excess = calloc((size_t)n, sizeof *excess);
    bool dominant = excess != NULL;
    for (int k = 0; dominant && k < f->entry_count; k++) {
        bool diagonal = f->rows[k] == f->cols[k];
        double part = diagonal ? sign * f->values[k] / 2 : -fabs(f->values[k]) / 2;
        part -= rounding_share(n) * fabs(part);
        excess[f->rows[k]] += part;
        excess[f->cols[k]] += part;
    }
    for (int j = 0; dominant && j < n; j++)
        dominant = excess[j] >= 0;
    free(excess);
    return dominant;
}

/* Cholesky's method, with an allowance on the diagonal for its own rounding. LAPACK's could not be
 * interrupted. A variable with no entries gets a unit pivot. */
static bool factorises(int n, const quadratic *f, double sign, interrupt stop) {
    bool affordable = n <= SMALL_ORDER || (n <= LARGEST_ORDER && n * n <= 16.0 * f->entry_count);
    double *matrix = affordable ? calloc(cholesky_size(n), sizeof *matrix) : NULL;
    bool definite = matrix != NULL, *used = calloc((size_t)n, sizeof *used);
    for (int k = 0; definite && used && k < f->entry_count; k++) {
        double share = f->rows[k] == f->cols[k] ? 1 - 2 * n * rounding_share(n) : 0.5;
        matrix[cholesky_size(f->cols[k]) + (size_t)f->rows[k]] = sign * share * f->values[k];
        used[f->rows[k]] = used[f->cols[k]] = true;
    }
    definite = definite && used;
    for (int j = 0; definite && j < n; j++) {
        const double *row = matrix + cholesky_size(j);
        double pivot = used[j] ? cholesky_try_row(matrix, j, row, row[j]) : 1;
        cholesky_keep_row(matrix, j, pivot);
        definite = pivot > 0 && !interrupted(&stop);
    }
    free(matrix);
    free(used);
    return definite;
}

static double affine_reach(const graph *g, const affine *form) {
    double size = fabs(form->constant);
    for (int k = 0; k < form->count; k++)
        size += fabs(form->value[k]) * root_reach(g, form->index[k]);
    return size;
}

double convex_tangent(const graph *g, const quadratic *part, const double *x, double *plane,
                      double *error) {
    memset(plane, 0, (size_t)g->m->n * sizeof *plane);
    quadratic_add_gradient(part, x, 1, plane);
    double size = 0;
    for (int k = 0; k < part->entry_count; k++) {
        int row = part->rows[k], col = part->cols[k];
        size += fabs(part->values[k]) * (fabs(x[row]) * (root_reach(g, col) + fabs(x[col])) +
                                         fabs(x[col]) * root_reach(g, row));
    }
    for (int k = 0; k < part->product_count; k++) {
        const product *p = &part->products[k];
        double at_x = affine_size(&p->left, x);
        size += p->weight * at_x * (2 * affine_reach(g, &p->left) + at_x);
    }
    *error =
        4 * rounding_share(2.0 * g->m->n + part->entry_count + 2.0 * part->product_count) * size;
    return quadratic_at(part, x);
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
static void add_ray_bound(builder *b, int j, const quadratic *part, const double *v,
                          const product *against) {
    graph *g = b->graph;
    double *plane = ARENA_NEW(&g->memory, double, g->m->n), error = 0;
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

/* Moves sign * f's positive squares, and its entries if they are convex, from `rest` into the part.
 */
static quadratic take_convex_terms(graph *g, quadratic *rest, double sign, interrupt stop) {
    int n = g->m->n, kept = 0;
    product *taken = ARENA_NEW(&g->memory, product, rest->product_count);
    product *others = ARENA_NEW(&g->memory, product, rest->product_count);
    double *values = ARENA_NEW(&g->memory, double, rest->entry_count);
    quadratic part = {.rows = rest->rows, .cols = rest->cols, .values = values, .products = taken};
    if (g->memory.failed)
        return part;
    for (int k = 0; k < rest->product_count; k++) {
        product p = rest->products[k];
        if (product_is_square(&p) && sign * p.weight > 0)
            taken[part.product_count++] = (product){sign * p.weight, p.left, p.right};
        else
            others[kept++] = p;
    }
    rest->products = others;
    rest->product_count = kept;
    /* Single squares cost an integer problem fewer rounds as columns, and may have switches. */
    quadratic entries = *rest;
    entries.product_count = 0;
    if (g->m->integer_count > 0 && quadratic_is_plainly_convex(&entries, sign))
        return part;
    if (is_diagonally_dominant(n, rest, sign) || factorises(n, rest, sign, stop)) {
        for (; part.entry_count < rest->entry_count; part.entry_count++)
            values[part.entry_count] = sign * rest->values[part.entry_count];
        rest->entry_count = 0;
    }
    return part;
}

quadratic lift_convex_part(builder *b, expression *e, const quadratic *f, const double *incumbent,
                           interrupt stop) {
    double sign = quadratic_large_convex_sign(f);
    if (sign == 0 || curves_in_definitions(b->graph->m, f))
        return *f;
    quadratic rest = *f, part = take_convex_terms(b->graph, &rest, sign, stop);
    if (quadratic_is_affine(&part))
        return *f;
    int j =
        builder_convex(b, &part, quadratic_range(&part, b->graph->lower, b->graph->upper).upper);
    expression_add(b, e, j, sign);
    if (incumbent && !b->graph->memory.failed)
        add_ray_bound(b, j, &part, incumbent,
                      rest.product_count == 1 && product_is_square(rest.products) ? rest.products
                                                                                  : NULL);
    return rest;
}
