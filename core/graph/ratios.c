/* N/D is a quotient of two columns. Where N = t D + c it is t + c/D, which is convex or concave. */
#include "graph/ratios.h"

#include "graph/identities.h"
#include "model/range.h"
#include "model/shape.h"

/* As a share of a ratio's level: more slack than this could keep a gap from ever closing. */
static const double most_doubt = 3e-8;

weighted lift_denominator(builder *b, const ratio *r, expression *bottom) {
    graph *g = b->graph;
    weighted d = builder_operand(b, bottom);
    if (g->memory.failed)
        return d;
    g->columns[d.column].nonzero = g->columns[d.column].breaks_at_zero = true;
    double floor = nudge_down(r->floor / fabs(d.weight));
    g->columns[d.column].hole = greater(g->columns[d.column].hole, floor);
    if (r->positive && d.weight > 0)
        g->lower[d.column] = clamp(floor, g->lower[d.column], g->upper[d.column]);
    else if (r->positive)
        g->upper[d.column] = clamp(-floor, g->lower[d.column], g->upper[d.column]);
    return d;
}

/* True if N = level * D + a constant, to rounding; the ratio is then a multiple of 1/D. */
static bool is_shifted_reciprocal(const ratio *r, double *level) {
    const affine *top = &r->numerator.linear, *bottom = &r->denominator.linear;
    *level = 0;
    if (!r->positive || !quadratic_is_affine(&r->numerator) || top->count == 0)
        return r->positive && quadratic_is_constant(&r->numerator);
    if (r->floor == 0 || !quadratic_is_affine(&r->denominator) || top->count != bottom->count)
        return false;
    *level = top->value[0] / bottom->value[0];
    for (int k = 0; k < top->count; k++)
        if (top->index[k] != bottom->index[k] ||
            fabs(top->value[k] - *level * bottom->value[k]) > 4 * DBL_EPSILON * fabs(top->value[k]))
            return false;
    return true;
}

/* For a ratio that is level + weight * column j, with the level known to within `doubt`. */
static void limit_ratio(builder *b, int j, interval range, double level, double doubt,
                        double weight) {
    if (level != 0)
        range = interval_plus(range, (interval){-level - doubt, -level + doubt});
    if (weight != 0)
        builder_limit(b, j, interval_scale(range, 1 / weight));
}

/* How far the ratio may be from level + a multiple of 1/D, which grows as D nears zero. */
static double reciprocal_doubt(const model *m, const ratio *r, double level) {
    const affine *top = &r->numerator.linear;
    double size = fabs(level * r->denominator.linear.constant) + fabs(top->constant);
    for (int k = 0; k < top->count; k++)
        size += fabs(top->value[k]) * model_reach(m, top->index[k]);
    return level != 0 ? rounding_share(8) * size / r->floor : 0;
}

static void add_reciprocal(builder *b, expression *e, const ratio *r, double level, weighted d) {
    const affine *top = &r->numerator.linear;
    double shifted = level * r->denominator.linear.constant;
    double doubt = reciprocal_doubt(b->graph->m, r, level);
    double weight = (top->constant - shifted) / d.weight;
    int j = builder_term(b, COLUMN_RECIPROCAL, d.column, d.column);
    e->slack += doubt;
    expression_add_constant(e, level);
    expression_add(b, e, j, weight);
    limit_ratio(b, j, r->range, level, doubt, weight);
}

bool lift_reciprocal(builder *b, expression *e, const ratio *r, weighted bottom) {
    double level = 0;
    bool suits = b->purpose == GRAPH_AS_WRITTEN
                     ? quadratic_is_constant(&r->numerator)
                     : bottom.weight > 0 && is_shifted_reciprocal(r, &level) &&
                           reciprocal_doubt(b->graph->m, r, level) <= most_doubt * fabs(level);
    if (suits && !b->graph->memory.failed)
        add_reciprocal(b, e, r, level, bottom);
    return suits;
}

void lift_ratio(builder *b, expression *e, double level, expression *top, weighted bottom,
                interval range) {
    weighted n = builder_operand(b, top);
    expression_add_constant(e, level);
    if (n.column == bottom.column) {
        expression_add_constant(e, n.weight / bottom.weight);
        return;
    }
    weighted q = lift_quotient(b, n.column, bottom.column);
    q.weight *= n.weight / bottom.weight;
    expression_add(b, e, q.column, q.weight);
    limit_ratio(b, q.column, range, level, 0, q.weight);
}
