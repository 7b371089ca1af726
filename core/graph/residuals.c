#include "graph/residuals.h"

#include "graph/curvature.h"
#include "graph/definitions.h"
#include "support/vector.h"

static const double most_slopes = 5e7;

/* Passes through multiples and rising functions, such as a root or a logarithm. */
static bool find_sum(residuals *r, weighted top) {
    graph *g = &r->graph;
    for (;;) {
        const column *c = &g->columns[top.column];
        affine terms = c->kind == COLUMN_LINEAR ? defining_sum(g, c->a) : (affine){0};
        if (terms.count == 1)
            top = (weighted){terms.index[0], top.weight * terms.value[0]};
        else if (c->kind == COLUMN_FUNCTION)
            top = (weighted){c->a, top.weight * curve_direction(&c->shape, root_range(g, c->a))};
        else
            break;
    }
    /* A constant changes no point, whatever its sign. */
    const column *c = &g->columns[top.column];
    double constant = c->kind == COLUMN_LINEAR ? g->rows[c->a].f.constant : 0;
    return top.weight != 0 &&
           find_squares(g, top.column, top.weight, 2 * fabs(top.weight * constant), &r->sum);
}

static bool mark_used(residuals *r) {
    const graph *g = &r->graph;
    for (const square *s = r->sum.squares; s != r->sum.squares + r->sum.count; s++) {
        if (s->root < 0)
            return false;
        r->is_used[s->root] = true;
    }
    for (int j = g->width - 1; j >= r->n; j--) {
        const column *c = &g->columns[j];
        if (!r->is_used[j])
            continue;
        if (c->kind > COLUMN_PERSPECTIVE || c->kind == COLUMN_VARIABLE)
            return false;
        if (column_has_operands(c))
            r->is_used[c->a] = r->is_used[c->b] = true;
        for (int i = c->a; i < c->a + column_row_count(c); i++)
            for (int k = 0; k < g->rows[i].f.count; k++)
                r->is_used[g->rows[i].f.index[k]] = true;
    }
    return true;
}

/* 0 or 1; or 2 for anything else. */
static int degree_of(const graph *g, int j, const int *degrees) {
    const column *c = &g->columns[j];
    int most = 0;
    for (int i = c->a; i < c->a + column_row_count(c); i++)
        for (int k = 0; k < g->rows[i].f.count - 1; k++)
            most = (int)greater(degrees[g->rows[i].f.index[k]], most);
    switch (c->kind) {
    case COLUMN_LINEAR:
        return most;
    case COLUMN_MAXIMUM:
        return most > 0 ? 2 : 0;
    case COLUMN_PRODUCT:
        return (int)lesser(degrees[c->a] + degrees[c->b], 2);
    case COLUMN_QUOTIENT:
        return degrees[c->b] > 0 ? 2 : degrees[c->a];
    default:
        return degrees[c->a] + degrees[c->b] > 0 ? 2 : 0;
    }
}

static void find_linear_parameters(residuals *r, int *degrees) {
    for (int k = 0; k < r->n; k++) {
        degrees[k] = 1;
        for (int j = r->n; j < r->graph.width; j++)
            degrees[j] = r->is_used[j] ? degree_of(&r->graph, j, degrees) : 0;
        r->is_linear[k] = true;
        for (int i = 0; i < r->sum.count; i++)
            r->is_linear[k] &= degrees[r->sum.squares[i].root] < 2;
        degrees[k] = r->is_linear[k];
    }
}

bool residuals_init(residuals *r, const model *m, interrupt stop) {
    *r = (residuals){.graph.m = m, .n = m->n};
    graph *g = &r->graph;
    if (m->n > MOST_PARAMETERS)
        return false;
    builder b;
    builder_init(&b, g);
    b.purpose = GRAPH_AS_WRITTEN;
    b.stop = stop;
    lift_definitions(&b, lift_sum_by_terms);
    expression e = lift_sum_by_terms(&b, &m->objective);
    weighted top = builder_operand(&b, &e);
    builder_free(&b);
    if (g->memory.failed || (double)g->width * m->n > most_slopes || !find_sum(r, top))
        return false;
    r->is_used = ARENA_NEW(&g->memory, bool, g->width);
    r->values = ARENA_NEW(&g->memory, double, g->width);
    r->slopes = ARENA_NEW(&g->memory, double, g->width * m->n);
    int *degrees = ARENA_NEW(&g->memory, int, g->width);
    if (g->memory.failed || !mark_used(r))
        return false;
    for (int j = 0; j < m->n; j++)
        r->slopes[j * m->n + j] = 1;
    find_linear_parameters(r, degrees);
    return true;
}

void residuals_free(residuals *r) {
    graph_free(&r->graph);
}

static void chain(residuals *r, int j, int operand, double slope) {
    dense_add(r->n, slope, r->slopes + operand * r->n, r->slopes + j * r->n);
}

static void chain_rows(residuals *r, int j) {
    const graph *g = &r->graph;
    const column *c = &g->columns[j];
    affine sum = defining_sum(g, c->a);
    for (int i = 1; i < column_row_count(c) && affine_at(&sum, r->values) < r->values[j]; i++)
        sum = defining_sum(g, c->a + i);
    for (int k = 0; k < sum.count; k++)
        chain(r, j, sum.index[k], sum.value[k]);
}

static void differentiate(residuals *r, int j) {
    const column *c = &r->graph.columns[j];
    dense_clear(r->n, r->slopes + j * r->n);
    if (!column_has_operands(c)) {
        chain_rows(r, j);
        return;
    }
    double a = r->values[c->a], b = r->values[c->b];
    if (c->kind == COLUMN_FUNCTION) {
        chain(r, j, c->a, curve_derivative(&c->shape, a));
    } else if (c->kind == COLUMN_PERSPECTIVE) {
        chain(r, j, c->a, b * curve_derivative(&c->shape, a));
        chain(r, j, c->b, curve_value(&c->shape, a));
    } else if (c->kind == COLUMN_SQUARE || c->kind == COLUMN_PRODUCT) {
        chain(r, j, c->a, b);
        chain(r, j, c->b, a);
    } else {
        chain(r, j, c->a, c->kind == COLUMN_QUOTIENT ? 1 / b : 0);
        chain(r, j, c->b, -r->values[j] / b);
    }
}

VECTORISED static void add_squares(const residuals *r, normal_equations *e) {
    int n = r->n;
    e->squares = 0;
    dense_clear(n, e->gradient);
    dense_clear(n * n, e->matrix);
    for (const square *s = r->sum.squares; s != r->sum.squares + r->sum.count; s++) {
        const double *slopes = r->slopes + s->root * n;
        double value = r->values[s->root] + s->offset;
        e->squares += s->weight * value * value;
        dense_add(n, s->weight * value, slopes, e->gradient);
        for (int a = 0; a < n; a++)
            dense_add(n, s->weight * slopes[a], slopes, e->matrix + a * n);
    }
}

bool residuals_at(residuals *r, const double *x, normal_equations *found) {
    const graph *g = &r->graph;
    dense_copy(r->n, x, r->values);
    for (int j = r->n; j < g->width; j++)
        if (r->is_used[j]) {
            r->values[j] = column_value(g, j, r->values);
            differentiate(r, j);
        }
    add_squares(r, found);
    r->work += (int64_t)g->width * (20 + r->n) + (int64_t)r->sum.count * r->n * r->n / 2;
    double total = found->squares;
    for (int a = 0; a < r->n; a++)
        total += found->matrix[a * r->n + a];
    return isfinite(total);
}
