/* From a corner of the box, with s >= 0, x'Ex is linear but for the sum of s[j] * (Es)[j], and each
 * (Es)[j] is at least its least value over the box and a knapsack row. Any multiplier on that row
 * gives a true bound, so a few are tried. A product of a variable at its corner with one inside the
 * box is charged wholly to the first, which makes that part of the cut exact at the point.
 */
#include "bound/lifted/remainder.h"

#include "support/vector.h"

#include <string.h>

enum { TRIALS = 3 };

bool cutter_init(remainder_cutter *c, const formulation *f, arena *memory) {
    int n = f->dense_count;
    *c = (remainder_cutter){.inside = ARENA_NEW(memory, bool, n),
                            .scratch = ARENA_NEW(memory, double, (TRIALS + 2) * n),
                            .index = ARENA_NEW(memory, int, n + 1)};
    double **vectors[] = {
        &c->of_rows.slopes, &c->of_costs.slopes, &c->corner,    &c->sign,  &c->width,
        &c->offset,         &c->factor[0],       &c->factor[1], &c->least, &c->cut};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(memory, double, n + 1);
    if (memory->failed)
        return false;
    for (int j = 0; j < n; j++)
        c->index[j] = f->dense_variables[j];
    return true;
}

/* From the sum of slope * x, of which `slopes` holds a part, plus |reduced| * distance <= room. */
static void finish_knapsack(knapsack *row, const relaxation *r, const lp_solution *solution,
                            double room) {
    double size = fabs(room);
    row->limit = room;
    for (int k = 0; k < r->f->dense_count; k++) {
        int j = r->f->dense_variables[k];
        double cost = solution->reduced[j];
        row->limit += cost * (cost > 0 ? r->loaded.lower[j] : r->loaded.upper[j]);
        size += (fabs(cost) + fabs(row->slopes[k])) * interval_size(box_side(&r->loaded, j));
        row->slopes[k] += cost;
    }
    row->limit += rounding_share(r->f->dense_count) * size;
    row->known = solution->leak == 0 && isfinite(row->limit);
}

void cutter_learn_rows(remainder_cutter *c, relaxation *r) {
    const formulation *f = r->f;
    int n = f->dense_count;
    for (int j = 0; j < n; j++) {
        const double *row = f->remainders[0].matrix + j * n;
        c->of_rows.slopes[j] = sqrt(vector_dot(n, row, row));
        c->cut[j] = -c->of_rows.slopes[j];
    }
    lp_set_objective(r->program, n, f->dense_variables, c->cut);
    const lp_solution *solution = lp_solve(r->program, HUGE_VAL);
    finish_knapsack(&c->of_rows, r, solution, -solution->bound);
}

void cutter_learn_costs(remainder_cutter *c, const relaxation *r, const lp_solution *solution,
                        double room) {
    memset(c->of_costs.slopes, 0, (size_t)r->f->dense_count * sizeof(double));
    finish_knapsack(&c->of_costs, r, solution, room);
}

void cutter_aim(remainder_cutter *c, const formulation *f, const box *b, const double *point) {
    for (int k = 0; k < f->dense_count; k++) {
        int j = f->dense_variables[k];
        bool low = point[j] - b->lower[j] <= b->upper[j] - point[j];
        c->corner[k] = low ? b->lower[j] : b->upper[j];
        c->sign[k] = low ? 1 : -1;
        c->width[k] = nudge_up(b->upper[j] - b->lower[j]);
        c->offset[k] = greater(c->sign[k] * (point[j] - c->corner[k]), 0);
        c->inside[k] = c->offset[k] > 1e-3 * c->width[k];
    }
}

/* The multipliers at which no variable is worth raising. */
VECTORISED static void find_multipliers(const remainder_cutter *c, int n, const double *matrix,
                                        const double *weight, double room, double *multiplier) {
    memset(multiplier, 0, (size_t)n * sizeof *multiplier);
    for (int k = 0; k < n; k++) {
        if (!(weight[k] * c->width[k] > 0.1 * room))
            continue;
        const double *row = matrix + k * n, *factor = c->factor[c->inside[k]];
        double scale = -c->sign[k] / weight[k];
#pragma omp simd
        for (int j = 0; j < n; j++)
            multiplier[j] = greater(scale * factor[j] * row[j], multiplier[j]);
    }
}

VECTORISED static void try_multipliers(const remainder_cutter *c, int n, const double *matrix,
                                       const double *weight, const double *multiplier,
                                       double *totals) {
    memset(totals, 0, (size_t)(TRIALS * n) * sizeof *totals);
    for (int k = 0; k < n; k++) {
        const double *row = matrix + k * n, *factor = c->factor[c->inside[k]];
        double scale = c->sign[k] * c->width[k], price = weight[k] * c->width[k];
        if (scale == 0)
            continue;
#pragma omp simd
        for (int j = 0; j < n; j++) {
            double cost = scale * factor[j] * row[j], charge = price * multiplier[j];
            totals[j] += lesser(cost, 0);
            totals[n + j] += lesser(cost + 0.6 * charge, 0);
            totals[2 * n + j] += lesser(cost + 0.9 * charge, 0);
        }
    }
}

/* Raises `least` to what this knapsack proves, but for the rounding of the matrix's own terms. */
static void apply_knapsack(remainder_cutter *c, int n, const double *matrix, const knapsack *row) {
    double *weight = c->scratch, *multiplier = weight + n, *totals = multiplier + n;
    double room = row->known ? row->limit : 0, size = fabs(room);
    for (int k = 0; k < n; k++) {
        weight[k] = row->known ? c->sign[k] * row->slopes[k] : 0;
        room -= c->sign[k] * weight[k] * c->corner[k];
        size += fabs(weight[k]) * (fabs(c->corner[k]) + c->width[k]);
    }
    room += 2 * rounding_share(n) * size;
    find_multipliers(c, n, matrix, weight, greater(room, 0), multiplier);
    try_multipliers(c, n, matrix, weight, multiplier, totals);
    for (int j = 0; j < n; j++) {
        double best = greater(totals[n + j] - 0.6 * multiplier[j] * room, totals[j]);
        best = greater(totals[2 * n + j] - 0.9 * multiplier[j] * room, best);
        c->least[j] = greater(best, c->least[j]);
    }
    c->work += 2 * (int64_t)n * n;
}

/* Sets the slopes of a plane below side * x'Ex, and returns its constant. */
static double corner_cut(remainder_cutter *c, int n, const double *matrix, int side) {
    for (int j = 0; j < n; j++) {
        c->factor[false][j] = side * c->sign[j] * (c->inside[j] ? 0 : 1);
        c->factor[true][j] = side * c->sign[j] * (c->inside[j] ? 1 : 2);
        c->least[j] = -HUGE_VAL;
    }
    apply_knapsack(c, n, matrix, &c->of_rows);
    if (c->of_costs.known)
        apply_knapsack(c, n, matrix, &c->of_costs);
    memset(c->cut, 0, (size_t)n * sizeof(double));
    for (int k = 0; k < n; k++)
        if (c->corner[k] != 0)
            vector_add(n, 2 * side * c->corner[k], matrix + k * n, c->cut);
    double constant = -vector_dot(n, c->cut, c->corner) / 2;
    for (int j = 0; j < n; j++) {
        c->cut[j] += c->sign[j] * c->least[j];
        constant -= c->sign[j] * c->least[j] * c->corner[j];
    }
    return constant;
}

/* An empty slot, or else one that the multipliers do not use, or else the one they use least. */
static int slot_for_cut(const plane_block *block, int side, const double *multipliers) {
    int first = side > 0 ? 0 : CUTS_A_SIDE, slot = first;
    for (int k = first; k < first + CUTS_A_SIDE; k++) {
        if (block->cut_depth[k] < 0)
            return k;
        if (multipliers &&
            fabs(multipliers[block->first_row + k]) <= fabs(multipliers[block->first_row + slot]))
            slot = k;
    }
    return slot;
}

double cutter_cut(remainder_cutter *c, relaxation *r, int j, int side, int depth,
                  const double *point, const double *multipliers) {
    const formulation *f = r->f;
    const remainder_form *form = &f->remainders[f->columns[j].a];
    int n = f->dense_count;
    double constant = corner_cut(c, n, form->matrix, side);
    /* No sum here has terms larger than 16 times the form's own. */
    constant -= 16 * rounding_share(2 * n) * form->size;
    double at_point = constant;
    for (int k = 0; k < n; k++) {
        at_point += c->cut[k] * point[c->index[k]];
        c->cut[k] *= -side;
    }
    if (!isfinite(at_point))
        return 0;
    c->index[n] = j;
    c->cut[n] = 1;
    plane_block *block = relaxation_block(r, j);
    int slot = slot_for_cut(block, side, multipliers);
    block->cut_depth[slot] = depth;
    lp_set_row(r->program, block->first_row + slot, n + 1, c->index, c->cut,
               side > 0 ? constant : -HUGE_VAL, side > 0 ? HUGE_VAL : -constant);
    return at_point - side * point[j];
}

void cutter_forget(relaxation *r, int depth) {
    for (int j = r->f->m->n; j < r->f->width; j++) {
        plane_block *block = relaxation_block(r, j);
        for (int k = 0; k < 2 * CUTS_A_SIDE; k++)
            if (block->cut_depth[k] >= depth) {
                block->cut_depth[k] = -1;
                lp_clear_row(r->program, block->first_row + k);
            }
    }
}
