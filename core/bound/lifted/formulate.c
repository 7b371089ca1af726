/* Choosing how to write each quadratic and each ratio.
 *
 * A small, sparse or plainly convex quadratic is a sum of square and product columns. A large dense
 * one is a few squares and a remainder. For a ratio of dense quadratics the numerator is replaced
 * by N - tD, with t the incumbent's value, and the weighted sum of all those is split once more:
 * the remainders cancel in part, which the columns of each one alone cannot show.
 */
#include "bound/lifted/formulate.h"

#include "bound/lifted/convex.h"
#include "bound/lifted/dense.h"
#include "bound/lifted/diagonal.h"
#include "bound/lifted/network.h"
#include "bound/lifted/reverse_convex.h"
#include "bound/lifted/rlt.h"
#include "graph/cones.h"
#include "graph/definitions.h"
#include "graph/joint_hull.h"
#include "graph/piecewise.h"
#include "graph/ratios.h"
#include "graph/terms.h"
#include "model/range.h"
#include "model/shape.h"

#include <stdlib.h>

enum {
    FEWEST_DENSE = 16,
    MOST_ENTRY_COLUMNS = 600,
    MOST_FACTOR_COLUMNS = 12,
    SMALL_MATRIX = 1024 * 1024
};

static const double dense_bytes_allowed = 128e6;
typedef struct {
    builder b; /* first, so that a pointer to it is one to the translator */
    const double *incumbent;
    const bool *switched;
    bool convex_whole, multiply_out;
    /* The objective's dense parts, summed as a matrix and as columns. */
    dense_quadratic aggregate;
    expression aggregate_columns;
    int aggregate_count;
    const double *axis; /* of the dense quadratics, once one has shown a dominant direction */
} translator;

static double factor_entries(const quadratic *f) {
    double count = 0;
    for (int k = 0; k < f->product_count; k++)
        count += f->products[k].left.count + f->products[k].right.count;
    return count;
}

/* Squares of either sign are already in the best form to branch on. */
static bool squares_only(const quadratic *f) {
    for (int k = 0; k < f->product_count; k++)
        if (!product_is_square(&f->products[k]))
            return false;
    return true;
}

static bool is_large(const translator *t, const quadratic *f) {
    if (curves_in_definitions(t->b.graph->m, f))
        return false;
    if (t->convex_whole && quadratic_large_convex_sign(f) != 0)
        return false;
    if (quadratic_is_plainly_convex(f, 1) || quadratic_is_plainly_convex(f, -1))
        return false;
    if (f->product_count > 1 && !squares_only(f) &&
        factor_entries(f) >= 2.0 * FEWEST_DENSE * f->product_count)
        return true;
    return f->entry_count > MOST_ENTRY_COLUMNS && !entries_become_squares(f);
}

/* Never a matrix much larger than the quadratic as it was given. */
static bool fits_matrix(const graph *g, const quadratic *q) {
    double cells = (double)g->dense_count * g->dense_count;
    return cells <= SMALL_MATRIX || cells <= 8 * (q->entry_count + factor_entries(q));
}

static void choose_dense_variables(translator *t) {
    graph *g = t->b.graph;
    int n = g->m->n, large = 0;
    double products = 0;
    bool *used = ARENA_NEW(&g->memory, bool, g->m->width);
    sum_cursor cursor = {0};
    for (const ratio_sum *sum; used && (sum = model_next_sum(g->m, &cursor));)
        for (int k = 0; k <= 2 * sum->count; k++) {
            const quadratic *q = k == 0  ? &sum->polynomial
                                 : k % 2 ? &sum->ratios[k / 2].numerator
                                         : &sum->ratios[k / 2 - 1].denominator;
            products += q->product_count;
            if (is_large(t, q)) {
                large++;
                quadratic_mark_curved(q, used);
            }
        }
    t->multiply_out = (double)n * (n + 1) / 2 <= lesser(3 * products, MOST_ENTRY_COLUMNS / 4.0);
    int *variables = large > 0 ? ARENA_NEW(&g->memory, int, n) : NULL,
        *place = ARENA_NEW(&g->memory, int, g->m->width);
    g->remainders = ARENA_NEW(&g->memory, remainder_form, large + 1);
    if (!variables || g->memory.failed)
        return;
    for (int j = 0; j < g->m->width; j++) {
        place[j] = used[j] ? g->dense_count : -1;
        if (used[j])
            variables[g->dense_count++] = j;
    }
    g->dense_variables = variables;
    if ((large + 1.0) * g->dense_count * g->dense_count * sizeof(double) <= dense_bytes_allowed)
        g->dense_places = place;
}

/* A few products with nothing in common are better branched on as they stand. */
static bool expand_if_better(translator *t, const quadratic *source, dense_quadratic *q) {
    graph *g = t->b.graph;
    if (!g->dense_places || !is_large(t, source) || !fits_matrix(g, source))
        return false;
    *q = dense_expand(g, source, g->dense_places);
    return source->entry_count > MOST_ENTRY_COLUMNS ||
           2 * source->product_count > MOST_FACTOR_COLUMNS || dense_has_dominant_direction(g, q);
}

static void add_other_variables(translator *t, expression *e, const affine *linear, double weight) {
    for (int k = 0; k < linear->count; k++)
        if (dense_place(t->b.graph, linear->index[k]) < 0)
            expression_add_affine(&t->b, e, &(affine){1, linear->index + k, linear->value + k, 0},
                                  weight);
}

/* A column for a dense quadratic, which joins the aggregate unless its share is zero. */
static int lift_dense(translator *t, dense_quadratic *q, double share) {
    graph *g = t->b.graph;
    if (share != 0 && t->aggregate_count++ == 0)
        t->aggregate = dense_zero(g);
    if (share != 0)
        dense_quadratic_add(g, &t->aggregate, q, share);
    expression e = {0};
    dense_lift(&t->b, &e, q, &t->axis, 1);
    int j = builder_operand(&t->b, &e).column; /* its slack keeps it from being a bare multiple */
    expression_add(&t->b, &t->aggregate_columns, j, share);
    return j;
}

static void add_quadratic(translator *t, expression *e, const quadratic *source, dense_quadratic *q,
                          double share) {
    if (!q) {
        quadratic rest = lift_switched_diagonal(&t->b, e, source, t->switched, &t->b.stop);
        if (t->convex_whole)
            rest = lift_convex_part(&t->b, e, &rest, t->incumbent, t->b.stop);
        lift_terms(&t->b, e, &rest, 1, t->multiply_out);
        return;
    }
    expression_add(&t->b, e, lift_dense(t, q, share), 1);
    add_other_variables(t, e, &source->linear, 1);
}

/* A ratio as written often has a better range than its split form. */
static interval range_as_written(const model *m, const ratio *r) {
    interval bottom = quadratic_range(&r->denominator, m->lower, m->upper);
    bottom.lower = clamp(r->floor, bottom.lower, bottom.upper);
    return interval_quotient(quadratic_range(&r->numerator, m->lower, m->upper), bottom);
}

static bool linear_parts_are_bounded(const model *m, const ratio *r) {
    return interval_is_finite(affine_range(&r->numerator.linear, m->lower, m->upper)) &&
           interval_is_finite(affine_range(&r->denominator.linear, m->lower, m->upper));
}

static void add_ratio(translator *t, expression *e, const ratio *r, bool in_objective, int pull) {
    dense_quadratic top, bottom;
    bool dense_top = expand_if_better(t, &r->numerator, &top);
    bool dense_bottom = expand_if_better(t, &r->denominator, &bottom);
    double level = 0, share = 0;
    bool bounded = linear_parts_are_bounded(t->b.graph->m, r);
    if (dense_top && t->incumbent && bounded) {
        share = 1 / quadratic_at(&r->denominator, t->incumbent);
        level = dense_bottom ? quadratic_at(&r->numerator, t->incumbent) * share : 0;
        if (!isfinite(level + share))
            level = share = 0;
    }
    if (level != 0)
        dense_quadratic_add(t->b.graph, &top, &bottom, -level);
    expression below = {0}, above = {0};
    add_quadratic(t, &below, &r->denominator, dense_bottom ? &bottom : NULL, 0);
    gather_piecewise(&t->b, &below, PULL_BOTH);
    weighted d = lift_denominator(&t->b, r, &below);
    if (t->b.graph->memory.failed || lift_reciprocal(&t->b, e, r, d))
        return;
    add_quadratic(t, &above, &r->numerator, dense_top ? &top : NULL, in_objective ? share : 0);
    if (level != 0)
        add_other_variables(t, &above, &r->denominator.linear, -level);
    gather_piecewise(&t->b, &above, pull_through(pull, r->positive));
    interval written = dense_top && r->positive ? range_as_written(t->b.graph->m, r) : WHOLE_LINE;
    lift_ratio(&t->b, e, level, &above, d, interval_meet(r->range, written));
}

static bool is_over(translator *t) {
    t->b.graph->memory.failed |= interrupted(&t->b.stop);
    return t->b.graph->memory.failed;
}

static expression lift_sum(translator *t, const ratio_sum *sum, bool is_objective, int pull) {
    expression e = {0};
    dense_quadratic q;
    if (!is_over(t))
        add_quadratic(t, &e, &sum->polynomial,
                      expand_if_better(t, &sum->polynomial, &q) ? &q : NULL, is_objective);
    for (int i = 0; i < sum->count && !is_over(t); i++)
        add_ratio(t, &e, &sum->ratios[i], is_objective, pull);
    gather_piecewise(&t->b, &e, pull);
    return e;
}

static expression lift_argument(builder *b, const ratio_sum *sum) {
    return lift_sum((translator *)b, sum, false, PULL_BOTH);
}

bool formulate(graph *g, const model *m, const double *incumbent, bool convex_whole,
               interrupt stop) {
    *g = (graph){.m = m};
    translator t = {.incumbent = incumbent, .convex_whole = convex_whole};
    builder_init(&t.b, g);
    t.b.stop = stop;
    t.switched = find_switched(m, &g->memory);
    choose_dense_variables(&t);
    lift_definitions(&t.b, lift_argument);
    expression e = lift_sum(&t, &m->objective, true, PULL_DOWN);
    builder_set_objective(&t.b, &e);
    if (t.aggregate_count > 1) {
        dense_lift(&t.b, &t.aggregate_columns, &t.aggregate, &t.axis, -1);
        builder_constrain(&t.b, &t.aggregate_columns, 0, 0);
    }
    free(t.aggregate_columns.terms);
    for (int i = 0; i < m->constraint_count; i++) {
        interval sides = {m->constraints[i].lower, m->constraints[i].upper};
        e = lift_sum(&t, &m->constraints[i], false, pull_of_sides(sides));
        if (!constrain_as_cone(&t.b, &e, sides))
            builder_constrain(&t.b, &e, sides.lower, sides.upper);
    }
    add_norms(&t.b);
    add_joint_hulls(&t.b);
    add_hard_sides(&t.b);
    add_row_products(&t.b);
    builder_free(&t.b);
    if (!graph_finish(g))
        return false;
    find_reverse_convex_rows(g);
    return (m->integer_count == 0 || probe_graph(g, stop)) && !g->memory.failed;
}
