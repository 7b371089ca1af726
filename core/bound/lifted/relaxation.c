/* Every coefficient here is one or two roundings from exact, which the LP's proof allows for. */
#include "bound/lifted/relaxation.h"

#include <assert.h>
#include <string.h>

enum { MCCORMICK_PLANES = 4, MOST_CUTS = 200, SMALL_WIDTH = 80 };

static const double steepest_plane = 1e15;
/* Of its span. A polyline's ends repeat its argument's, but for rounding. A vertex should lie on
 * the argument's, or its variables would be off by that rounding. */
static const double polyline_room = 1e-4;

/* Tangents come last in a block. */
static int rows_for(const graph *g, int j) {
    static const int fixed[] = {[COLUMN_SQUARE] = 1,
                                [COLUMN_RECIPROCAL] = 1,
                                [COLUMN_PRODUCT] = MCCORMICK_PLANES,
                                [COLUMN_QUOTIENT] = MCCORMICK_PLANES,
                                [COLUMN_REMAINDER] = 2 * CUTS_A_SIDE};
    const column *c = &g->columns[j];
    if (c->kind == COLUMN_CONVEX || c->kind == COLUMN_NORM)
        return CONVEX_TANGENTS;
    if (column_has_shape(c))
        return (c->curvature == 0 ? 2 : 1) + TANGENTS;
    return fixed[c->kind] + (column_takes_tangents(c) ? TANGENTS : 0);
}

int relaxation_cut_room(const graph *g) {
    const model *m = g->m;
    double sources = 4.0 * (m->row_count + m->constraint_count);
    return m->integer_count > 0
               ? (int)lesser(lesser(10 + 2.0 * m->integer_count, sources), MOST_CUTS)
               : 0;
}

static void lay_out_blocks(relaxation *r) {
    r->first_cut_row = r->graph->row_count + 1 + r->graph->reverse_convex_count;
    r->cut_room = relaxation_cut_room(r->graph);
    r->row_count = r->first_cut_row + r->cut_room;
    for (int j = r->graph->m->n; j < r->graph->width; j++) {
        plane_block *block = relaxation_block(r, j);
        *block = (plane_block){r->row_count, rows_for(r->graph, j), .built_for = {{NAN, NAN}}};
        r->row_count += block->row_count;
        for (int k = 0; k < TANGENTS; k++)
            block->touch[k] = NAN;
        for (int k = 0; k < 2 * CUTS_A_SIDE; k++)
            block->cut_depth[k] = -1;
    }
}

bool relaxation_basis_bytes(const graph *g, size_t *bytes) {
    int rows = g->row_count + 1 + g->reverse_convex_count + relaxation_cut_room(g);
    for (int j = g->m->n; j < g->width; j++)
        rows += rows_for(g, j);
    lp *empty = lp_create(rows, g->width, NULL, LP_AUTOMATIC, (interrupt){0});
    if (!empty)
        return false;
    *bytes = lp_basis_bytes(empty);
    lp_free(empty);
    return true;
}

static void load_row(lp *program, int row, const affine *f, double lower, double upper) {
    interval sides = sides_less_constant(&(linear_row){*f, lower, upper, 0});
    lp_set_row(program, row, f->count, f->index, f->value, sides.lower, sides.upper);
}

/* A column's unit in the LP. Propagation pins some columns to within rounding, and in units of that
 * width their values would be too large for any tolerance. A variable is of order 1. */
static double size_of(const graph *g, int j) {
    double width = g->upper[j] - g->lower[j], near = fabs(clamp(0, g->lower[j], g->upper[j]));
    if (j < g->m->n)
        return width > 1e-9 * near + 1e-12 ? width : 1;
    return !(width > 0) ? 1 : width > 1e-9 * near ? lesser(width, greater(16, near)) : 1e-3 * near;
}

bool relaxation_init(relaxation *r, const graph *g, arena *memory, interrupt stop) {
    *r = (relaxation){.graph = g,
                      .plane = ARENA_NEW(memory, double, 2 * g->m->n + 1),
                      .plane_index = ARENA_NEW(memory, int, g->m->n + 1),
                      .blocks = ARENA_NEW(memory, plane_block, g->width - g->m->n),
                      .concavity_cuts = ARENA_NEW(memory, concavity_cut, g->reverse_convex_count),
                      .loaded = {.lower = ARENA_NEW(memory, double, g->width),
                                 .upper = ARENA_NEW(memory, double, g->width)}};
    if (memory->failed)
        return false;
    lay_out_blocks(r);
    double *sizes = r->loaded.lower;
    for (int j = 0; j < g->width; j++)
        sizes[j] = size_of(g, j);
    /* Small LPs whose objective keeps changing gain from the dense kernel's exact edge weights. */
    bool mostly_tightened =
        g->m->integer_count == 0 && g->reverse_convex_count == 0 && g->width <= SMALL_WIDTH;
    r->program =
        lp_create(r->row_count, g->width, sizes, mostly_tightened ? LP_DENSE : LP_AUTOMATIC, stop);
    if (!r->program)
        return false;
    lp_stop_leaks(r->program);
    for (int i = 0; i < g->row_count; i++)
        load_row(r->program, i, &g->rows[i].f, g->rows[i].lower, g->rows[i].upper);
    load_row(r->program, g->row_count, &g->objective, -HUGE_VAL, HUGE_VAL);
    return true;
}

void relaxation_free(relaxation *r) {
    lp_free(r->program);
}

void relaxation_set_cutoff(relaxation *r, double cutoff) {
    lp_set_sides(r->program, r->graph->row_count, -HUGE_VAL,
                 nudge_up(cutoff - r->graph->objective.constant));
}

void relaxation_set_plane(relaxation *r, int row, int count, const int *index, const double *value,
                          double level, int side) {
    assert(row >= r->first_cut_row + r->cut_room && row < r->row_count);
    double steepness = fabs(level) / r->graph->columns[index[0]].span;
    for (int k = 1; k < count; k++)
        steepness +=
            fabs(value[k]) * r->graph->columns[index[k]].span / r->graph->columns[index[0]].span;
    if (steepness < steepest_plane)
        lp_set_row(r->program, row, count, index, value, side > 0 ? level : -HUGE_VAL,
                   side > 0 ? HUGE_VAL : level);
    else
        lp_clear_row(r->program, row);
}

/* While the switch is off the line has `spare` to spare, which it may so give up in proportion. */
void relaxation_set_switched_line(relaxation *r, int row, int j, curve_line support, int side) {
    const column *c = &r->graph->columns[j];
    const column_switch *toggle = &c->toggle;
    interval rise = interval_scale(toggle->operand, -support.slope);
    interval excess = interval_plus(interval_plus(toggle->value, rise),
                                    (interval){-support.intercept, -support.intercept});
    double spare = side > 0 ? excess.lower : -excess.upper, level = support.intercept;
    bool switched = toggle->exists && spare > 1e-9 * fabs(level) && spare < HUGE_VAL;
    if (switched && !toggle->off)
        level += side * (spare - rounding_share(2) * (fabs(level) + spare));
    relaxation_set_plane(r, row, switched ? 3 : 2, (int[]){j, c->b, toggle->binary},
                         (double[]){1, -support.slope, (toggle->off ? -side : side) * spare}, level,
                         side);
}

void relaxation_set_line(relaxation *r, int row, int j, const curve_line *support, int side) {
    const column *c = &r->graph->columns[j], *inner = &r->graph->columns[c->a];
    if (!support)
        lp_clear_row(r->program, row);
    else if (c->kind == COLUMN_FUNCTION)
        relaxation_set_switched_line(r, row, j, *support, side);
    else if (inner->kind == COLUMN_RECIPROCAL)
        relaxation_set_plane(r, row, 2, (int[]){j, c->b}, (double[]){1, -support->intercept},
                             support->slope, side);
    else
        relaxation_set_plane(r, row, 3, (int[]){j, inner->a, c->b},
                             (double[]){1, -support->slope, -support->intercept}, 0, side);
}

static void fit_line(relaxation *r, int row, int j, interval range, int side, double at) {
    curve_line support;
    bool found = curve_support(&r->graph->columns[j].shape, range, side, at, &support);
    relaxation_set_line(r, row, j, found ? &support : NULL, side);
}

/* The tangents of a function that curves both ways hold only in the box they were made for. */
static void fit_lines(relaxation *r, int j, interval range) {
    const plane_block *block = relaxation_block(r, j);
    int curvature = r->graph->columns[j].curvature;
    double middle = interval_is_finite(range) ? (range.lower + range.upper) / 2
                                              : clamp(0, range.lower, range.upper);
    if (r->graph->columns[j].covered)
        return;
    fit_line(r, block->first_row, j, range, curvature != 0 ? -curvature : 1, middle);
    if (curvature != 0)
        return;
    fit_line(r, block->first_row + 1, j, range, -1, middle);
    for (int k = 0; k < TANGENTS; k++)
        if (!isnan(block->touch[k]))
            fit_line(r, first_tangent_row(block) + k, j, range, block->touch_side[k],
                     block->touch[k]);
}

/* For result = x * y. The first two planes lie below it. */
static void set_mccormick(relaxation *r, int row, int result, int x, int y, const interval *range) {
    for (int k = 0; k < MCCORMICK_PLANES; k++) {
        double x_end = k % 2 ? range[0].upper : range[0].lower;
        double y_end = k == 1 || k == 2 ? range[1].upper : range[1].lower;
        relaxation_set_plane(r, row + k, 3, (int[]){result, x, y}, (double[]){1, -y_end, -x_end},
                             -x_end * y_end, k < 2 ? 1 : -1);
    }
}

static bool is_within(interval inner, interval outer) {
    return inner.lower >= outer.lower && inner.upper <= outer.upper;
}

static bool is_at_an_end(interval inner, interval outer) {
    return inner.upper == outer.lower || inner.lower == outer.upper;
}

/* Where nothing pulls on it, a secant only helps tightening, which integer problems do little of.
 */
static bool keeps_root_secant(const graph *g, const column *c) {
    return g->m->integer_count > 0 && c->curvature != 0 && c->kind != COLUMN_QUOTIENT &&
           !column_miss_matters(c, -c->curvature);
}

/* Planes for a wider box still serve if they are exact in this one. */
static bool planes_serve(const graph *g, const column *c, const interval *range,
                         const interval *old) {
    if (!is_within(range[0], old[0]) || !is_within(range[1], old[1]))
        return false;
    if (is_within(old[0], range[0]) && is_within(old[1], range[1]))
        return true;
    if (c->kind == COLUMN_PRODUCT)
        return is_at_an_end(range[0], old[0]) || is_at_an_end(range[1], old[1]);
    return keeps_root_secant(g, c);
}

static bool has_planes(const column *c) {
    return column_has_operands(c) && c->kind != COLUMN_CONE && c->kind != COLUMN_HAT;
}

static void fit_planes(relaxation *r, int j, const box *b) {
    const column *c = &r->graph->columns[j];
    plane_block *block = relaxation_block(r, j);
    interval range[2] = {box_side(b, c->kind == COLUMN_QUOTIENT ? j : c->a),
                         box_side(b, column_has_shape(c) ? c->a : c->b)};
    if (planes_serve(r->graph, c, range, block->built_for))
        return;
    if (keeps_root_secant(r->graph, c))
        range[0] = range[1] = root_range(r->graph, c->a);
    memcpy(block->built_for, range, sizeof range);
    double lower = range[1].lower, upper = range[1].upper;
    int row = block->first_row, pair[] = {j, c->b};
    if (column_has_shape(c))
        fit_lines(r, j, range[0]);
    else if (c->kind == COLUMN_SQUARE)
        relaxation_set_plane(r, row, 2, pair, (double[]){1, -(lower + upper)}, -lower * upper, -1);
    else if (c->kind == COLUMN_RECIPROCAL)
        relaxation_set_plane(r, row, 2, pair, (double[]){1, 1 / (lower * upper)},
                             1 / lower + 1 / upper, -1);
    else if (c->kind == COLUMN_PRODUCT)
        set_mccormick(r, row, j, c->a, c->b, range);
    else
        set_mccormick(r, row, c->a, j, c->b, range);
}

void relaxation_load_bounds(relaxation *r, const box *b) {
    memcpy(r->loaded.lower, b->lower, (size_t)r->graph->width * sizeof(double));
    memcpy(r->loaded.upper, b->upper, (size_t)r->graph->width * sizeof(double));
    for (int j = r->graph->m->n; j < r->graph->width; j++) {
        if (b->upper[j] > vast_end && b->upper[j] > 1e3 * b->lower[j])
            r->loaded.upper[j] = HUGE_VAL;
        if (b->lower[j] < -vast_end && b->lower[j] < 1e3 * b->upper[j])
            r->loaded.lower[j] = -HUGE_VAL;
        if (column_is_polyline(&r->graph->columns[j])) {
            r->loaded.lower[j] -= polyline_room * r->graph->columns[j].span;
            r->loaded.upper[j] += polyline_room * r->graph->columns[j].span;
        }
    }
    lp_set_bounds(r->program, r->loaded.lower, r->loaded.upper);
}

static void fit_ball(relaxation *r, int h, const box *b) {
    concavity_cut cut = cut_reverse_convex(r->graph, r->graph->reverse_convex_rows[h], b),
                  *old = &r->concavity_cuts[h];
    bool same = cut.count == old->count && cut.level == old->level;
    for (int k = 0; k < cut.count && same; k++)
        same = cut.index[k] == old->index[k] && cut.value[k] == old->value[k];
    if (!same)
        lp_set_row(r->program, r->graph->row_count + 1 + h, cut.count, cut.index, cut.value,
                   cut.count > 0 ? cut.level : -HUGE_VAL, HUGE_VAL);
    *old = cut;
}

void relaxation_load(relaxation *r, const box *b) {
    for (int h = 0; h < r->graph->reverse_convex_count; h++)
        fit_ball(r, h, b);
    for (int j = r->graph->m->n; j < r->graph->width; j++)
        if (has_planes(&r->graph->columns[j]))
            fit_planes(r, j, b);
    relaxation_load_bounds(r, b);
}

double relaxation_pressure(const relaxation *r, int j, const lp_solution *solution) {
    const plane_block *block = relaxation_block(r, j);
    double pressure = solution->reduced[j];
    bool quotient = r->graph->columns[j].kind == COLUMN_QUOTIENT;
    for (int k = 0; k < block->row_count; k++) {
        double multiplier = solution->multipliers[block->first_row + k];
        if (multiplier != 0 && quotient && k < MCCORMICK_PLANES)
            multiplier *=
                k == 1 || k == 2 ? -block->built_for[1].upper : -block->built_for[1].lower;
        pressure += multiplier;
    }
    return pressure;
}
