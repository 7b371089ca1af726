#include "graph/graph.h"

#include "model/range.h"

#include <stdlib.h>

void graph_free(graph *g) {
    arena_free(&g->memory);
    free(g->columns);
    free(g->lower);
    free(g->upper);
    free(g->rows);
    free(g->convex_parts);
}

static double remainder_value(const graph *g, const remainder_form *form, const double *x) {
    const int *variable = g->dense_variables;
    double sum = 0;
    for (int j = 0; j < g->dense_count; j++) {
        if (x[variable[j]] == 0)
            continue;
        const double *row = form->matrix + j * g->dense_count;
        double inner = 0;
        for (int k = 0; k < g->dense_count; k++)
            inner += row[k] * x[variable[k]];
        sum += x[variable[j]] * inner;
    }
    return sum;
}

static double greatest_row(const graph *g, const column *c, const double *point) {
    double most = -HUGE_VAL;
    for (int i = c->a; i < c->a + column_row_count(c); i++) {
        affine sum = defining_sum(g, i);
        most = greater(most, affine_at(&sum, point));
    }
    return most;
}

/* The quotient is computed anew, as a relaxed point's own value of it may mean nothing. */
static double perspective_value(const graph *g, const column *c, const double *point) {
    const column *inner = &g->columns[c->a];
    double top = inner->kind == COLUMN_QUOTIENT ? point[inner->a] : 1;
    double quotient = point[c->b] > 0 ? top / point[c->b] : point[c->a];
    return point[c->b] * curve_value(&c->shape, quotient);
}

static double cone_value(const column *c, const double *point) {
    double top = c->shape.slope * point[c->a] + c->shape.offset;
    return top != 0 ? top * top / greater(point[c->b], 1e-12 * fabs(top)) : 0;
}

static double hat_value(const double *knot, double u) {
    return greater(1 - (u - *knot) / (knot[u < *knot ? -1 : 1] - *knot), 0);
}

double column_value(const graph *g, int j, const double *point) {
    const column *c = &g->columns[j];
    switch (c->kind) {
    case COLUMN_LINEAR:
    case COLUMN_MAXIMUM:
        return greatest_row(g, c, point);
    case COLUMN_SQUARE:
    case COLUMN_PRODUCT:
        return end_product(point[c->a], point[c->b]); /* 0 log 0 is 0 */
    case COLUMN_QUOTIENT:
        return point[c->a] / point[c->b];
    case COLUMN_RECIPROCAL:
        return 1 / point[c->b];
    case COLUMN_FUNCTION:
        return curve_value(&c->shape, point[c->a]);
    case COLUMN_PERSPECTIVE:
        return perspective_value(g, c, point);
    case COLUMN_HAT:
        return hat_value(c->knot, point[c->a]);
    case COLUMN_CONE:
        return cone_value(c, point);
    case COLUMN_REMAINDER:
        return remainder_value(g, &g->remainders[c->a], point);
    case COLUMN_CONVEX:
        return quadratic_at(&g->convex_parts[c->a].form, point);
    case COLUMN_NORM:
        return sqrt(greater(quadratic_at(&g->convex_parts[c->a].form, point), 0));
    default:
        return point[j];
    }
}

/* A defining row's upper side is how far its sum may be from the true function, either way. */
static interval range_of_rows(const graph *g, const column *c, const double *lower,
                              const double *upper) {
    interval most = {-HUGE_VAL, -HUGE_VAL};
    for (int i = c->a; i < c->a + column_row_count(c); i++) {
        affine sum = defining_sum(g, i);
        interval range = affine_range(&sum, lower, upper);
        range = interval_outward(range.lower - g->rows[i].upper, range.upper + g->rows[i].upper);
        most = (interval){greater(range.lower, most.lower), greater(range.upper, most.upper)};
    }
    return most;
}

interval column_range(const graph *g, int j, const double *lower, const double *upper) {
    const column *c = &g->columns[j];
    if (!column_has_operands(c))
        return column_row_count(c) > 0 ? range_of_rows(g, c, lower, upper) : WHOLE_LINE;
    interval a = {lower[c->a], upper[c->a]}, b = {lower[c->b], upper[c->b]};
    if (c->kind == COLUMN_SQUARE)
        return interval_square(a);
    if (c->kind == COLUMN_PRODUCT)
        return interval_product(a, b);
    if (c->kind == COLUMN_HAT)
        return (interval){0, a.upper > c->knot[-1] && a.lower < c->knot[1]};
    if (c->kind == COLUMN_CONE)
        return (interval){0, HUGE_VAL};
    if (column_has_shape(c)) {
        a = curve_range(&c->shape, a);
        return c->kind == COLUMN_FUNCTION || interval_is_empty(a) ? a : interval_product(a, b);
    }
    a = c->kind == COLUMN_RECIPROCAL ? (interval){1, 1} : a;
    double most = interval_size(a) > 0 ? nudge_up(interval_size(a) / g->columns[c->b].hole) : 0;
    return interval_meet((interval){-most, most}, interval_quotient(a, b));
}
