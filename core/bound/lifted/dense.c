/* x'Ax = the sum of c (u.x)(v.x) + x'Ex, with E = A - the sum of c (u v' + v u') / 2. That holds
 * for any directions, so they need only be near eigenvectors. The first dominant one found is the
 * axis, and later matrices take their terms along it where they can: the LP then knows that they
 * all grow together, and one split narrows them all. The rounding of each step, over the box, goes
 * into `error` and from there into the row's slack. */
#include "bound/lifted/dense.h"

#include "bound/lifted/spectrum.h"
#include "support/vector.h"

#include <stdlib.h>
#include <string.h>

enum { BATCH = 4 };

static const double least_axis_share = 0.8;

dense_quadratic dense_zero(graph *g) {
    return (dense_quadratic){.matrix =
                                 ARENA_NEW(&g->memory, double, g->dense_count * g->dense_count),
                             .linear = ARENA_NEW(&g->memory, double, g->dense_count)};
}

/* Adds weight * g's slopes to a vector, and returns the size of g's terms. */
static double scatter(const graph *g, const affine *form, double weight, const int *place,
                      double *vector) {
    double size = fabs(form->constant);
    for (int k = 0; k < form->count; k++)
        if (place[form->index[k]] >= 0) {
            vector[place[form->index[k]]] += weight * form->value[k];
            size += fabs(form->value[k]) * root_reach(g, form->index[k]);
        }
    return size;
}

/* Several products a pass, as the matrix does not fit in the nearest cache. */
VECTORISED static void add_outer_products(int n, const double *left, const double *right,
                                          double *matrix) {
    for (int j = 0; j < n; j++) {
        double *row = matrix + j * n;
        double a = left[j], b = left[n + j], c = left[2 * n + j], d = left[3 * n + j];
#pragma omp simd
        for (int k = 0; k < n; k++)
            row[k] += a * right[k] + b * right[n + k] + c * right[2 * n + k] + d * right[3 * n + k];
    }
}

static void expand_products(graph *g, const quadratic *source, const int *place,
                            dense_quadratic *q) {
    int n = g->dense_count;
    size_t bytes = 2 * (size_t)(BATCH * n) * sizeof(double);
    double *left = malloc(bytes);
    g->memory.failed |= !left;
    for (int first = 0; left && first < source->product_count; first += BATCH) {
        double *right = (double *)memset(left, 0, bytes) + BATCH * n;
        for (int k = 0; k < BATCH && first + k < source->product_count; k++) {
            const product *p = &source->products[first + k];
            q->size += fabs(p->weight) * scatter(g, &p->left, p->weight, place, left + k * n) *
                       scatter(g, &p->right, 1, place, right + k * n);
            q->constant += p->weight * p->left.constant * p->right.constant;
            if (p->left.constant != 0 || p->right.constant != 0) {
                scatter(g, &p->left, p->weight * p->right.constant, place, q->linear);
                scatter(g, &p->right, p->weight * p->left.constant, place, q->linear);
            }
        }
        add_outer_products(n, left, right, q->matrix);
    }
    free(left);
}

dense_quadratic dense_expand(graph *g, const quadratic *source, const int *place) {
    int n = g->dense_count;
    dense_quadratic q = dense_zero(g);
    if (g->memory.failed)
        return q;
    q.constant = source->linear.constant;
    q.size = scatter(g, &source->linear, 1, place, q.linear);
    for (int k = 0; k < source->entry_count; k++) {
        q.matrix[place[source->rows[k]] * n + place[source->cols[k]]] += source->values[k];
        q.size += fabs(source->values[k]) * root_reach(g, source->rows[k]) *
                  root_reach(g, source->cols[k]);
    }
    expand_products(g, source, place, &q);
    for (int j = 0; j < n; j++)
        for (int k = 0; k < j; k++)
            q.matrix[j * n + k] = q.matrix[k * n + j] =
                (q.matrix[j * n + k] + q.matrix[k * n + j]) / 2;
    q.error = rounding_share(2.0 * source->product_count + 4) * q.size;
    return q;
}

void dense_quadratic_add(const graph *g, dense_quadratic *sum, const dense_quadratic *term,
                         double weight) {
    int n = g->dense_count;
    if (g->memory.failed)
        return;
    for (int k = 0; k < n * n; k++)
        sum->matrix[k] += weight * term->matrix[k];
    for (int j = 0; j < n; j++)
        sum->linear[j] += weight * term->linear[j];
    sum->constant += weight * term->constant;
    sum->size += fabs(weight) * term->size;
    sum->error += fabs(weight) * term->error + rounding_share(2) * sum->size;
}

bool dense_has_dominant_direction(graph *g, const dense_quadratic *q) {
    spectrum top;
    return !g->memory.failed &&
           dominant_directions(g->dense_count, q->matrix, &g->memory, &top) > 0 &&
           fabs(top.values[0]) > 3 * fabs(top.values[1]);
}

static weighted column_along(builder *b, const double *vector, double *reach) {
    const graph *g = b->graph;
    expression along = {0};
    *reach = 0;
    for (int j = 0; j < g->dense_count; j++) {
        expression_add(b, &along, g->dense_variables[j], vector[j]);
        *reach += fabs(vector[j]) * root_reach(g, g->dense_variables[j]);
    }
    return builder_operand(b, &along);
}

VECTORISED static void subtract_product(int n, double value, const double *u, const double *v,
                                        double *matrix) {
    for (int j = 0; j < n; j++) {
        double *row = matrix + j * n, left = u[j], right = v[j];
#pragma omp simd
        for (int k = 0; k < n; k++)
            row[k] -= value / 2 * (left * v[k] + right * u[k]);
    }
}

/* Takes value * (u.x) * (v.x) out of the matrix and into the expression. */
static void lift_directions(builder *b, expression *e, dense_quadratic *q, double value,
                            const double *u, const double *v, double weight) {
    double u_reach = 0, v_reach = 0;
    weighted left = column_along(b, u, &u_reach), right = column_along(b, v, &v_reach);
    subtract_product(b->graph->dense_count, value, u, v, q->matrix);
    q->size += fabs(value) * u_reach * v_reach;
    q->error += rounding_share(5) * q->size;
    expression_add(b, e, builder_term(b, COLUMN_PRODUCT, left.column, right.column),
                   weight * value * left.weight * right.weight);
}

/* False if the terms in the axis would take out much less than the matrix's own two squares. */
static bool lift_along_axis(builder *b, expression *e, dense_quadratic *q, const double *axis,
                            const spectrum *top, double weight) {
    int n = b->graph->dense_count;
    double *across = ARENA_NEW(&b->graph->memory, double, n);
    if (!across)
        return false;
    for (int j = 0; j < n; j++)
        across[j] = vector_dot(n, q->matrix + j * n, axis);
    double along = vector_dot(n, across, axis);
    vector_add(n, -along, axis, across);
    double tilt = sqrt(vector_dot(n, across, across));
    double own = top->values[0] * top->values[0] + top->values[1] * top->values[1];
    if (!(along * along + 2 * tilt * tilt > least_axis_share * own))
        return false;
    lift_directions(b, e, q, along, axis, axis, weight);
    for (int j = 0; j < n && tilt > 0; j++)
        across[j] /= tilt;
    if (tilt > 0)
        lift_directions(b, e, q, 2 * tilt, axis, across, weight);
    return true;
}

void dense_lift(builder *b, expression *e, dense_quadratic *q, const double **axis, double weight) {
    graph *g = b->graph;
    int n = g->dense_count;
    if (g->memory.failed)
        return;
    spectrum top;
    int count = dominant_directions(n, q->matrix, &g->memory, &top);
    if (count > 0 && *axis && lift_along_axis(b, e, q, *axis, &top, weight))
        count = dominant_directions(n, q->matrix, &g->memory, &top);
    for (int k = 0; k < count; k++)
        lift_directions(b, e, q, top.values[k], top.vectors[k], top.vectors[k], weight);
    if (count > 0 && !*axis)
        *axis = top.vectors[0];
    g->remainders[g->remainder_count++] = (remainder_form){q->matrix, 1.001 * q->size};
    expression_add(b, e, builder_remainder(b), weight);
    expression_add_affine(b, e, &(affine){n, g->dense_variables, q->linear, q->constant}, weight);
    e->slack += fabs(weight) * q->error;
}
