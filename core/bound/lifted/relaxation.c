/* Every coefficient here is one or two roundings from exact, which the LP's proof allows for. */
#include "bound/lifted/relaxation.h"

#include "bound/lifted/convex.h"

#include <string.h>

enum { MCCORMICK_PLANES = 4 };

/* y * y / d with d positive. */
static bool is_square_over_positive(const formulation *f, const column *c) {
    return c->kind == COLUMN_QUOTIENT && f->columns[c->a].kind == COLUMN_SQUARE &&
           f->columns[c->a].a != c->b && f->lower[c->b] > 0;
}

bool column_is_convex(const formulation *f, int j) {
    const column *c = &f->columns[j];
    return c->kind == COLUMN_SQUARE || c->kind == COLUMN_CONVEX || c->kind == COLUMN_RECIPROCAL ||
           is_square_over_positive(f, c);
}

/* Tangents come last in a block. */
static int rows_for(const formulation *f, int j) {
    static const int fixed[] = {[COLUMN_SQUARE] = 1,
                                [COLUMN_RECIPROCAL] = 1,
                                [COLUMN_PRODUCT] = MCCORMICK_PLANES,
                                [COLUMN_QUOTIENT] = MCCORMICK_PLANES,
                                [COLUMN_REMAINDER] = 2 * CUTS_A_SIDE};
    if (f->columns[j].kind == COLUMN_CONVEX)
        return CONVEX_TANGENTS;
    return fixed[f->columns[j].kind] + (column_is_convex(f, j) ? TANGENTS : 0);
}

static void lay_out_blocks(relaxation *r) {
    r->row_count = r->f->row_count + 1;
    for (int j = r->f->m->n; j < r->f->width; j++) {
        plane_block *block = relaxation_block(r, j);
        *block = (plane_block){r->row_count, rows_for(r->f, j), .built_for = {{NAN, NAN}}};
        r->row_count += block->row_count;
        for (int k = 0; k < TANGENTS; k++)
            block->touch[k] = NAN;
        for (int k = 0; k < 2 * CUTS_A_SIDE; k++)
            block->cut_depth[k] = -1;
    }
}

bool relaxation_basis_bytes(const formulation *f, size_t *bytes) {
    int rows = f->row_count + 1;
    for (int j = f->m->n; j < f->width; j++)
        rows += rows_for(f, j);
    lp *empty = lp_create(rows, f->width, NULL, LP_AUTOMATIC, (interrupt){0});
    if (!empty)
        return false;
    *bytes = lp_basis_bytes(empty);
    lp_free(empty);
    return true;
}

static void load_row(lp *program, int row, const affine *f, double lower, double upper) {
    /* Taking the constant across can cancel, and so magnify its own rounding. */
    double slack = lower == 0 && upper == 0 ? 0 : 8 * DBL_EPSILON * fabs(f->constant);
    lp_set_row(program, row, f->count, f->index, f->value, lower - f->constant - slack,
               upper - f->constant + slack);
}

bool relaxation_init(relaxation *r, const formulation *f, arena *memory, interrupt stop) {
    *r = (relaxation){.f = f,
                      .plane = ARENA_NEW(memory, double, f->m->n + 1),
                      .plane_index = ARENA_NEW(memory, int, f->m->n + 1),
                      .blocks = ARENA_NEW(memory, plane_block, f->width - f->m->n),
                      .loaded = {.lower = ARENA_NEW(memory, double, f->width),
                                 .upper = ARENA_NEW(memory, double, f->width)}};
    if (memory->failed)
        return false;
    lay_out_blocks(r);
    double *sizes = r->loaded.lower;
    for (int j = 0; j < f->width; j++) {
        double width = f->upper[j] - f->lower[j];
        sizes[j] = width > 0 && isfinite(width) ? lesser(width, j < f->m->n ? HUGE_VAL : 16) : 1;
    }
    r->program = lp_create(r->row_count, f->width, sizes, LP_AUTOMATIC, stop);
    if (!r->program)
        return false;
    for (int i = 0; i < f->row_count; i++)
        load_row(r->program, i, &f->rows[i].f, f->rows[i].lower, f->rows[i].upper);
    load_row(r->program, f->row_count, &f->objective, -HUGE_VAL, HUGE_VAL);
    return true;
}

void relaxation_free(relaxation *r) {
    if (r->program)
        lp_free(r->program);
}

void relaxation_set_cutoff(relaxation *r, double cutoff) {
    lp_set_sides(r->program, r->f->row_count, -HUGE_VAL,
                 nudge_up(cutoff - r->f->objective.constant));
}

/* result + the sum of slopes * operands is at least the side if `sense` is positive, else at most.
 */
static void set_plane(relaxation *r, int row, int count, const int *index, const double *value,
                      double side, double sense) {
    if (isfinite(side + value[1] + value[count - 1]))
        lp_set_row(r->program, row, count, index, value, sense > 0 ? side : -HUGE_VAL,
                   sense > 0 ? HUGE_VAL : side);
    else
        lp_clear_row(r->program, row);
}

/* For result = x * y. The first two planes lie below it. */
static void set_mccormick(relaxation *r, int row, int result, int x, int y, const interval *range) {
    for (int k = 0; k < MCCORMICK_PLANES; k++) {
        double x_end = k % 2 ? range[0].upper : range[0].lower;
        double y_end = k == 1 || k == 2 ? range[1].upper : range[1].lower;
        set_plane(r, row + k, 3, (int[]){result, x, y}, (double[]){1, -y_end, -x_end},
                  -x_end * y_end, k < 2 ? 1 : -1);
    }
}

static void fit_planes(relaxation *r, int j, const box *b) {
    const column *c = &r->f->columns[j];
    plane_block *block = relaxation_block(r, j);
    interval range[2] = {box_side(b, c->kind == COLUMN_QUOTIENT ? j : c->a), box_side(b, c->b)};
    const interval *old = block->built_for;
    if (range[0].lower == old[0].lower && range[0].upper == old[0].upper &&
        range[1].lower == old[1].lower && range[1].upper == old[1].upper)
        return;
    memcpy(block->built_for, range, sizeof range);
    double lower = range[1].lower, upper = range[1].upper;
    int row = block->first_row, pair[] = {j, c->b};
    if (c->kind == COLUMN_SQUARE)
        set_plane(r, row, 2, pair, (double[]){1, -(lower + upper)}, -lower * upper, -1);
    else if (c->kind == COLUMN_RECIPROCAL)
        set_plane(r, row, 2, pair, (double[]){1, 1 / (lower * upper)}, 1 / lower + 1 / upper, -1);
    else if (c->kind == COLUMN_PRODUCT)
        set_mccormick(r, row, j, c->a, c->b, range);
    else
        set_mccormick(r, row, c->a, j, c->b, range);
}

void relaxation_load_bounds(relaxation *r, const box *b) {
    memcpy(r->loaded.lower, b->lower, (size_t)r->f->width * sizeof(double));
    memcpy(r->loaded.upper, b->upper, (size_t)r->f->width * sizeof(double));
    lp_set_bounds(r->program, b->lower, b->upper);
}

void relaxation_load(relaxation *r, const box *b) {
    for (int j = r->f->m->n; j < r->f->width; j++)
        if (column_has_operands(&r->f->columns[j]))
            fit_planes(r, j, b);
    relaxation_load_bounds(r, b);
}

/* An empty slot, or else the unused tangent that touches farthest away; -1 if that point has one.
 */
static int slot_for_tangent(const plane_block *block, double at, const double *multipliers) {
    int first = block->first_row + block->row_count - TANGENTS, slot = -1;
    double farthest = -1;
    for (int k = 0; k < TANGENTS; k++) {
        double distance = isnan(block->touch[k]) ? HUGE_VAL : fabs(block->touch[k] - at);
        if (distance <= 1e-9 * fabs(at))
            return -1;
        if (distance > farthest && (!multipliers || multipliers[first + k] == 0)) {
            farthest = distance;
            slot = k;
        }
    }
    return slot;
}

/* In place of the oldest that the multipliers do not use. */
static bool add_convex_tangent(relaxation *r, int j, const double *point,
                               const double *multipliers) {
    const formulation *f = r->f;
    plane_block *block = relaxation_block(r, j);
    int row = -1, count = 0;
    for (int k = 0; k < CONVEX_TANGENTS && row < 0; k++) {
        block->next_tangent = (block->next_tangent + 1) % CONVEX_TANGENTS;
        if (!multipliers || multipliers[block->first_row + block->next_tangent] == 0)
            row = block->first_row + block->next_tangent;
    }
    if (row < 0)
        return false;
    double error = 0,
           side = convex_tangent(f, &f->convex_parts[f->columns[j].a], point, r->plane, &error);
    for (int k = 0; k < f->m->n; k++)
        if (r->plane[k] != 0) {
            side -= r->plane[k] * point[k];
            r->plane_index[count] = k;
            r->plane[count++] = -r->plane[k];
        }
    r->plane_index[count] = j;
    r->plane[count++] = 1;
    lp_set_row(r->program, row, count, r->plane_index, r->plane, side - error, HUGE_VAL);
    return true;
}

bool relaxation_add_tangent(relaxation *r, int j, const double *point, const double *multipliers) {
    const formulation *f = r->f;
    const column *c = &f->columns[j];
    if (!column_is_convex(f, j))
        return false;
    if (c->kind == COLUMN_CONVEX)
        return add_convex_tangent(r, j, point, multipliers);
    plane_block *block = relaxation_block(r, j);
    int root = c->kind == COLUMN_QUOTIENT ? f->columns[c->a].a : c->b;
    /* An integer's square also lies above the chord between any two neighbouring values. */
    bool whole = c->kind == COLUMN_SQUARE && f->integer[root];
    double at = c->kind == COLUMN_QUOTIENT ? point[root] / point[c->b]
                : whole                    ? floor(point[root]) + 0.5
                                           : point[root];
    int slot = slot_for_tangent(block, at, multipliers);
    if (slot < 0 || !isfinite(at) || (c->kind == COLUMN_RECIPROCAL && at <= 0))
        return false;
    block->touch[slot] = at;
    int row = block->first_row + block->row_count - TANGENTS + slot, index[] = {j, root, c->b};
    if (c->kind == COLUMN_SQUARE)
        set_plane(r, row, 2, index, (double[]){1, -2 * at},
                  whole ? -(at - 0.5) * (at + 0.5) : -at * at, 1);
    else if (c->kind == COLUMN_RECIPROCAL)
        set_plane(r, row, 2, index, (double[]){1, 1 / (at * at)}, 2 / at, 1);
    else
        set_plane(r, row, 3, index, (double[]){1, -2 * at, at * at}, 0, 1);
    return true;
}

double relaxation_pressure(const relaxation *r, int j, const lp_solution *solution) {
    const plane_block *block = relaxation_block(r, j);
    double pressure = solution->reduced[j];
    bool quotient = r->f->columns[j].kind == COLUMN_QUOTIENT;
    for (int k = 0; k < block->row_count; k++) {
        double multiplier = solution->multipliers[block->first_row + k];
        if (multiplier != 0 && quotient && k < MCCORMICK_PLANES)
            multiplier *=
                k == 1 || k == 2 ? -block->built_for[1].upper : -block->built_for[1].lower;
        pressure += multiplier;
    }
    return pressure;
}
