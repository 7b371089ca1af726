/* The root w of a sum of squares is convex, though the root itself is concave. Dividing
 * sum c y^2 <= w^2 by w gives sum c (y^2 / w) <= w, a row over columns that each have tangents in
 * two dimensions. That needs far fewer rounds than tangents of the whole (Vielma and others). */
#include "graph/cones.h"

#include "graph/curvature.h"
#include "graph/norms.h"

#include <stdlib.h>

static void add_part(builder *b, expression *e, square s, double slope, weighted bottom,
                     double most) {
    int j = builder_shaped(b, COLUMN_CONE, s.root, bottom.column,
                           (curve){.slope = slope, .offset = s.offset});
    double weight = s.weight / bottom.weight;
    builder_limit(b, j, (interval){0, nudge_up(most / weight)});
    expression_add(b, e, j, weight);
}

static int root_of_part(builder *b, int j) {
    if (b->purpose != GRAPH_FOR_CONVEXITY)
        return builder_norm(b, j);
    expression part = {0};
    expression_add(b, &part, j, 1);
    return builder_function(b, (unary){RATIOD_SQRT, 0}, &part);
}

/* Adds the sum over the bottom, which is known to be at most `most`. A root below zero stands for
 * that of a convex part. */
static void add_parts(builder *b, expression *e, const square_sum *sum, weighted bottom,
                      double most) {
    for (int k = 0; k < sum->count && !b->graph->memory.failed; k++) {
        square s = sum->squares[k];
        s.root = s.root < 0 ? root_of_part(b, -1 - s.root) : s.root;
        add_part(b, e, s, 1, bottom, most);
    }
    if (sum->constant > 1e-12 * sum->size)
        add_part(b, e, (square){bottom.column, nudge_down(sum->constant), 1}, 0, bottom, most);
}

/* What rounding may leave of the sum below zero is made up by a root that is a little larger. */
static void bound_root(builder *b, int j, const square_sum *sum) {
    graph *g = b->graph;
    double lack = greater(-sum->constant, 0);
    expression raised = {0}, row = {0};
    if (lack > 0)
        raised.constant = nudge_up(lesser(lack / (2 * g->lower[j]), sqrt(lack)));
    expression_add(b, &raised, j, 1);
    weighted bottom = builder_operand(b, &raised);
    if (g->memory.failed)
        return;
    add_parts(b, &row, sum, bottom, g->upper[bottom.column]);
    expression_add(b, &row, bottom.column, -1);
    builder_constrain(b, &row, -HUGE_VAL, 0);
    g->columns[j].covered = PULL_DOWN;
}

void add_norms(builder *b) {
    graph *g = b->graph;
    unsigned char *pulls = find_pulls(g);
    square_sum sum;
    for (int j = g->width - 1; j >= g->m->n && pulls && !g->memory.failed; j--)
        if (pulls[j] == PULL_DOWN && find_norm(g, j, &sum))
            bound_root(b, j, &sum);
}

/* The place of the one term that is a negative multiple of a product of columns that are not
 * negative, or else -1. */
static int find_product(const graph *g, const expression *e, double sign) {
    int found = -1;
    for (int k = 0; k < e->count; k++) {
        const column *c = &g->columns[e->terms[k].column];
        if ((c->kind != COLUMN_PRODUCT && c->kind != COLUMN_SQUARE) ||
            sign * e->terms[k].weight > 0)
            continue;
        if (found >= 0 || g->lower[c->a] < 0 || g->lower[c->b] < 0)
            return -1;
        found = k;
    }
    return found;
}

/* sum <= w p q becomes sum / q <= w p. */
static void add_cone(builder *b, const square_sum *sum, weighted both) {
    const graph *g = b->graph;
    int p = g->columns[both.column].a, q = g->columns[both.column].b;
    if (column_is_binary(g, p)) {
        p = q;
        q = g->columns[both.column].a;
    }
    expression row = {0};
    add_parts(b, &row, sum, (weighted){q, 1}, nudge_up(both.weight * g->upper[p]));
    expression_add(b, &row, p, -both.weight);
    builder_constrain(b, &row, -HUGE_VAL, 0);
}

bool constrain_as_cone(builder *b, expression *e, interval sides) {
    const graph *g = b->graph;
    double sign = sides.lower == -HUGE_VAL ? 1 : -1, side = sign > 0 ? sides.upper : sides.lower;
    if (g->memory.failed || isinf(sides.lower) == isinf(sides.upper) || e->slack > 0 ||
        (e->constant != 0 && side != 0))
        return false;
    int place = find_product(g, e, sign);
    square_sum sum = {.squares = place >= 0 ? calloc((size_t)e->count, sizeof(square)) : NULL,
                      .constant = sign * (e->constant - side)};
    bool is_cone = sum.squares && sum.constant >= 0;
    for (int k = 0; k < e->count && is_cone; k++) {
        const column *c = &g->columns[e->terms[k].column];
        const column *both = &g->columns[e->terms[place].column];
        double weight = sign * e->terms[k].weight;
        bool is_part = c->kind == COLUMN_CONVEX && weight > 0 && b->purpose == GRAPH_FOR_CONVEXITY;
        is_cone = k == place || is_part ||
                  (c->kind == COLUMN_SQUARE && c->a != both->a && c->a != both->b);
        if (k != place)
            sum.squares[sum.count++] =
                (square){is_part ? -1 - e->terms[k].column : c->a, weight, 0};
    }
    is_cone = is_cone && sum.count > 0;
    if (is_cone) {
        add_cone(b, &sum, (weighted){e->terms[place].column, -sign * e->terms[place].weight});
        free(e->terms);
        *e = (expression){0};
    }
    free(sum.squares);
    return is_cone;
}
