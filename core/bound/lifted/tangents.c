/* A convex function lies above its tangents. The perspective b g(p/b) of a convex g is convex for
 * b > 0, and lies above s p + c b wherever s t + c lies below g(t). For g(t) = t^2 that is
 * p^2/b >= 2 t p - t^2 b. A tangent of a column whose curvature is one throughout holds in every
 * box.
 */
#include "bound/lifted/tangents.h"

#include "bound/lifted/convex.h"

/* A function's tangent that rises more than this, over the ranges of its columns, is no help. */
static const double steepest_tangent = 1e5;
/* Of a polyline's span. */
static const double slight_miss = 1e-9;

/* Takes an empty slot, or else that of the unused tangent that touches farthest away. Returns its
 * row, or -1 if that point has a tangent. */
static int claim_row(plane_block *block, double at, int side, const double *multipliers) {
    int first = first_tangent_row(block), slot = -1;
    double farthest = -1;
    for (int k = 0; k < TANGENTS && isfinite(at); k++) {
        double distance = isnan(block->touch[k]) ? HUGE_VAL : fabs(block->touch[k] - at);
        if (distance <= 1e-9 * fabs(at) && block->touch_side[k] == side)
            return -1;
        if (distance > farthest && (!multipliers || multipliers[first + k] == 0)) {
            farthest = distance;
            slot = k;
        }
    }
    if (slot < 0)
        return -1;
    block->touch[slot] = at;
    block->touch_side[slot] = (signed char)side;
    return first + slot;
}

/* The oldest that the multipliers do not use, or -1. */
static int claim_long_row(plane_block *block, const double *multipliers) {
    for (int k = 0; k < CONVEX_TANGENTS; k++) {
        block->next_tangent = (block->next_tangent + 1) % CONVEX_TANGENTS;
        if (!multipliers || multipliers[block->first_row + block->next_tangent] == 0)
            return block->first_row + block->next_tangent;
    }
    return -1;
}

/* A part Q is a sum of squares, so by Cauchy and Schwarz sqrt(Q(x) Q(v)) is at least Q(v) plus half
 * the tangent's rise from v. */
static bool add_long_tangent(relaxation *r, int j, const double *point, const double *multipliers) {
    const graph *g = r->graph;
    const column *c = &g->columns[j];
    double error = 0, level = convex_tangent(g, &g->convex_parts[c->a], point, r->plane, &error);
    bool root = c->kind == COLUMN_NORM;
    int row =
        root && !(level > 1e3 * error) ? -1 : claim_long_row(relaxation_block(r, j), multipliers);
    if (row < 0)
        return false;
    double unit = root ? nudge_down(1 / sqrt(level + error)) : 1, share = root ? 0.5 : 1;
    int count = 0;
    for (int k = 0; k < g->m->n; k++)
        if (r->plane[k] != 0) {
            level -= share * r->plane[k] * point[k];
            r->plane_index[count] = k;
            r->plane[count++] = -unit * share * r->plane[k];
        }
    r->plane_index[count] = j;
    r->plane[count++] = 1;
    lp_set_row(r->program, row, count, r->plane_index, r->plane, unit * (level - error), HUGE_VAL);
    return true;
}

/* How far the column's switch is on at a point; 1 if it has none that helps there. */
static double share_on(const column *c, const double *point) {
    if (!c->toggle.exists)
        return 1;
    double on = c->toggle.off ? 1 - point[c->toggle.binary] : point[c->toggle.binary];
    return on > 1e-6 ? lesser(on, 1) : 1;
}

/* The operand's value while the switch is on, if the point is a mixture of on and off. */
static double operand_when_on(const graph *g, const column *c, const double *point) {
    double on = share_on(c, point), rest = c->toggle.operand.lower;
    double at = on < 1 ? rest + (point[c->b] - rest) / on : point[c->b];
    return clamp(at, g->lower[c->b], g->upper[c->b]);
}

double tangent_value(const graph *g, int j, const double *point) {
    const column *c = &g->columns[j];
    double on = share_on(c, point);
    if (on == 1)
        return column_value(g, j, point);
    double at = operand_when_on(g, c, point);
    double value = c->kind == COLUMN_SQUARE       ? at * at
                   : c->kind == COLUMN_RECIPROCAL ? 1 / at
                                                  : curve_value(&c->shape, at);
    return on * value + (1 - on) * c->toggle.value.lower;
}

static bool add_line(relaxation *r, int j, double at, int side, const double *multipliers) {
    const column *c = &r->graph->columns[j];
    plane_block *block = relaxation_block(r, j);
    interval range = c->curvature != 0 ? root_range(r->graph, c->a) : block->built_for[0];
    curve_line support;
    if (isnan(range.lower) || !curve_support(&c->shape, range, side, at, &support))
        return false;
    int row = claim_row(block, at, side, multipliers);
    if (row >= 0)
        relaxation_set_line(r, row, j, &support, side);
    return row >= 0;
}

/* Where the curve is too steep above the point (at, height), the place at which it has that height
 * gives a tangent that cuts the point off too. */
static double gentler_touch(const relaxation *r, int j, double at, double height) {
    const column *c = &r->graph->columns[j];
    interval range = box_side(&r->loaded, c->a);
    double width = lesser(range.upper - range.lower, r->graph->columns[c->a].span);
    double rise = lesser(r->loaded.upper[j] - r->loaded.lower[j], c->span + fabs(height));
    double rate = fabs(curve_derivative(&c->shape, at));
    if (rate * width < steepest_tangent * rise || (c->kind == COLUMN_PERSPECTIVE && rate < 1e6))
        return at;
    interval level = curve_preimage(&c->shape, (interval){height, height}, range);
    double moved = clamp(at, level.lower, level.upper);
    if (!interval_is_empty(level) && isfinite(curve_derivative(&c->shape, moved)))
        return moved;
    return isfinite(rate) ? at
                          : at + (at - range.lower < range.upper - at ? 1e-10 : -1e-10) * width;
}

static double argument_at(const graph *g, const column *c, const double *point) {
    if (c->toggle.exists)
        return operand_when_on(g, c, point);
    bool anew = c->kind == COLUMN_PERSPECTIVE && point[c->b] > 0;
    return clamp(anew ? column_value(g, c->a, point) : point[c->a], g->lower[c->a], g->upper[c->a]);
}

static bool add_shape_tangent(relaxation *r, int j, const double *point,
                              const double *multipliers) {
    const column *c = &r->graph->columns[j];
    double at = argument_at(r->graph, c, point);
    double height = c->kind == COLUMN_PERSPECTIVE ? point[j] / point[c->b] : point[j];
    int side = c->curvature != 0 ? c->curvature : curve_value(&c->shape, at) > height ? 1 : -1;
    return add_line(r, j, share_on(c, point) < 1 ? at : gentler_touch(r, j, at, height), side,
                    multipliers);
}

/* Where the bottom is near zero, the tangent is only as steep as cutting the point off needs. */
static bool add_cone_tangent(relaxation *r, int j, const double *point, const double *multipliers) {
    const column *c = &r->graph->columns[j];
    double top = c->shape.slope * point[c->a] + c->shape.offset;
    double most = greater(1e3, 4 * point[j] / fabs(top));
    double at = top / greater(point[c->b], fabs(top) / most);
    int row = claim_row(relaxation_block(r, j), at, 1, multipliers);
    if (row >= 0)
        relaxation_set_plane(r, row, c->shape.slope != 0 ? 3 : 2, (int[]){j, c->b, c->a},
                             (double[]){1, at * at, -2 * at * c->shape.slope},
                             2 * at * c->shape.offset, 1);
    return row >= 0;
}

/* For a square, a reciprocal, or a square over a positive column. */
static bool add_quadratic_tangent(relaxation *r, int j, const double *point,
                                  const double *multipliers) {
    const graph *g = r->graph;
    const column *c = &g->columns[j];
    int root = c->kind == COLUMN_QUOTIENT ? g->columns[c->a].a : c->b;
    /* An integer's square also lies above the chord between any two neighbouring values. */
    bool whole = c->kind == COLUMN_SQUARE && g->integer[root];
    double at =
        c->kind == COLUMN_QUOTIENT ? point[root] / point[c->b] : operand_when_on(g, c, point);
    at = whole ? floor(at) + 0.5 : at;
    if (c->kind == COLUMN_RECIPROCAL && point[j] * at < 1e-3)
        at = point[j] > 0 ? greater(at, 1e-3 / point[j]) : at;
    int row = c->kind == COLUMN_RECIPROCAL && !(at > 0)
                  ? -1
                  : claim_row(relaxation_block(r, j), at, 1, multipliers);
    if (row < 0)
        return false;
    if (c->kind == COLUMN_SQUARE)
        relaxation_set_switched_line(
            r, row, j, (curve_line){2 * at, whole ? -(at - 0.5) * (at + 0.5) : -at * at}, 1);
    else if (c->kind == COLUMN_RECIPROCAL)
        relaxation_set_switched_line(r, row, j, (curve_line){-1 / (at * at), 2 / at}, 1);
    else
        relaxation_set_plane(r, row, 3, (int[]){j, root, c->b}, (double[]){1, -2 * at, at * at}, 0,
                             1);
    return true;
}

bool add_tangent(relaxation *r, int j, const double *point, const double *multipliers) {
    const column *c = &r->graph->columns[j];
    if (!column_takes_tangents(c))
        return false;
    if (c->kind == COLUMN_CONVEX || c->kind == COLUMN_NORM)
        return add_long_tangent(r, j, point, multipliers);
    if (column_has_shape(c))
        return add_shape_tangent(r, j, point, multipliers);
    return c->kind == COLUMN_CONE ? add_cone_tangent(r, j, point, multipliers)
                                  : add_quadratic_tangent(r, j, point, multipliers);
}

static bool add_hull_side(relaxation *r, int j, const double *point, const double *multipliers) {
    const column *c = &r->graph->columns[j];
    double miss = tangent_value(r->graph, j, point) - point[j], least = slight_miss * c->span;
    int side = miss > 0 ? 1 : -1;
    if (!(fabs(miss) > least) || side == -c->curvature || !column_miss_matters(c, miss))
        return false;
    double at = operand_when_on(r->graph, c, point), off = 1 - share_on(c, point);
    curve_line hull;
    if (!curve_support(&c->shape, box_side(&r->loaded, c->a), side, at, &hull))
        return false;
    double spare = c->toggle.value.lower - hull.slope * c->toggle.operand.lower - hull.intercept;
    double height =
        hull.slope * point[c->a] + hull.intercept + (side * spare > 0 ? off * spare : 0);
    return side * (height - point[j]) > least && add_line(r, j, at, side, multipliers);
}

bool add_hull_sides(relaxation *r, const double *point, const double *multipliers) {
    bool added = false;
    for (int j = r->graph->m->n; j < r->graph->width; j++)
        added |=
            column_is_polyline(&r->graph->columns[j]) && add_hull_side(r, j, point, multipliers);
    return added;
}

void add_first_tangents(relaxation *r, int j, const double *point) {
    const graph *g = r->graph;
    const column *c = &g->columns[j];
    if (!column_has_shape(c)) {
        add_tangent(r, j, point, NULL);
        return;
    }
    double span = g->columns[c->a].span, near = clamp(0, g->lower[c->a], g->upper[c->a]);
    interval range = interval_meet(root_range(g, c->a), (interval){near - span, near + span});
    double places[] = {argument_at(g, c, point), 0.9 * range.lower + 0.1 * range.upper,
                       0.1 * range.lower + 0.9 * range.upper};
    for (int k = 0; k < 3 && c->curvature != 0; k++)
        if (k == 0 ||
            fabs(curve_derivative(&c->shape, places[k])) * span < steepest_tangent * c->span)
            add_line(r, j, places[k], c->curvature, NULL);
}
