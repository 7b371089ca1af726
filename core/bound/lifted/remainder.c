/* From a corner of the box, with s >= 0, x'Ex is linear but for the sum of s[j] * (Es)[j], and each
 * (Es)[j] is at least its least value over the box and a knapsack row. Any multiplier on that row
 * gives a true bound, so a few are tried. A product of a variable at its corner with one inside the
 * box is charged wholly to the first, which makes that part of the cut exact at the point. A
 * fine cut leaves the products among the variables inside to interior.c. */
#include "bound/lifted/remainder.h"

#include "support/vector.h"

#include <string.h>

enum { TRIALS = 3 };

bool cutter_init(remainder_cutter *c, const graph *g, arena *memory) {
    int n = g->remainder_count > 0 ? g->dense_count : 0;
    *c = (remainder_cutter){.view.inside = ARENA_NEW(memory, bool, n),
                            .rows = ARENA_NEW(memory, const double *, n),
                            .scratch = ARENA_NEW(memory, double, (TRIALS + 2) * n),
                            .index = ARENA_NEW(memory, int, n + 1)};
    double **vectors[] = {&c->of_rows.slopes, &c->of_node.slopes, &c->of_costs.slopes,
                          &c->view.corner,    &c->view.sign,      &c->view.width,
                          &c->view.offset,    &c->norms,          &c->factor[0],
                          &c->factor[1],      &c->least,          &c->cut};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = ARENA_NEW(memory, double, n + 1);
    interior_init(&c->inside, n, memory);
    if (memory->failed)
        return false;
    for (int j = 0; j < n; j++) {
        const double *row = g->remainders[0].matrix + j * n;
        c->norms[j] = sqrt(vector_dot(n, row, row));
        c->index[j] = g->dense_variables[j];
    }
    return true;
}

void cutter_learn_rows(remainder_cutter *c, relaxation *r) {
    const lp_solution *solution = knapsack_from_rows(&c->of_rows, r, c->norms);
    knapsack_drop_implied_rows(&c->of_rows, r, solution->multipliers);
}

void cutter_learn_node(remainder_cutter *c, relaxation *r) {
    knapsack_from_rows(&c->of_node, r, c->norms);
}

void cutter_learn_costs(remainder_cutter *c, const relaxation *r, const lp_solution *solution,
                        double room) {
    knapsack_from_costs(&c->of_costs, r, solution, room);
}

void cutter_aim(remainder_cutter *c, const graph *g, const box *b, const double *point) {
    c->inside_state = INTERIOR_UNSEEN;
    for (int k = 0; k < g->dense_count; k++) {
        int j = g->dense_variables[k];
        bool low = point[j] - b->lower[j] <= b->upper[j] - point[j];
        c->view.corner[k] = low ? b->lower[j] : b->upper[j];
        c->view.sign[k] = low ? 1 : -1;
        c->view.width[k] = nudge_up(b->upper[j] - b->lower[j]);
        c->view.offset[k] = greater(c->view.sign[k] * (point[j] - c->view.corner[k]), 0);
        c->view.inside[k] = c->view.offset[k] > 1e-3 * c->view.width[k];
    }
}

/* The multipliers at which no variable is worth raising. */
VECTORISED static void find_multipliers(const remainder_cutter *c, int n, const double *weight,
                                        double room, double *multiplier) {
    memset(multiplier, 0, (size_t)n * sizeof *multiplier);
    for (int k = 0; k < n; k++) {
        if (!(weight[k] * c->view.width[k] > 0.1 * room))
            continue;
        const double *row = c->rows[k], *factor = c->factor[c->view.inside[k]];
        double scale = -c->view.sign[k] / weight[k];
#pragma omp simd
        for (int j = 0; j < n; j++)
            multiplier[j] = greater(scale * factor[j] * row[j], multiplier[j]);
    }
}

VECTORISED static void try_multipliers(const remainder_cutter *c, int n, const double *weight,
                                       const double *multiplier, double *totals) {
    memset(totals, 0, (size_t)(TRIALS * n) * sizeof *totals);
    for (int k = 0; k < n; k++) {
        const double *row = c->rows[k], *factor = c->factor[c->view.inside[k]];
        double scale = c->view.sign[k] * c->view.width[k], price = weight[k] * c->view.width[k];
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
static void apply_knapsack(remainder_cutter *c, int n, const knapsack *row) {
    double *weight = c->scratch, *multiplier = weight + n, *totals = multiplier + n;
    double room = row->known ? row->limit : 0, size = fabs(room);
    for (int k = 0; k < n; k++) {
        weight[k] = row->known ? c->view.sign[k] * row->slopes[k] : 0;
        room -= c->view.sign[k] * weight[k] * c->view.corner[k];
        size += fabs(weight[k]) * (fabs(c->view.corner[k]) + c->view.width[k]);
    }
    room += 2 * rounding_share(n) * size;
    find_multipliers(c, n, weight, greater(room, 0), multiplier);
    try_multipliers(c, n, weight, multiplier, totals);
    for (int j = 0; j < n; j++) {
        double best = greater(totals[n + j] - 0.6 * multiplier[j] * room, totals[j]);
        best = greater(totals[2 * n + j] - 0.9 * multiplier[j] * room, best);
        c->least[j] = greater(best, c->least[j]);
    }
    c->work += 2 * (int64_t)n * n;
}

/* Sets `least` to the slopes in s of a plane below side * s'Es, or below its terms outside the
 * interior's care. */
static void find_least(remainder_cutter *c, int n, const double *matrix, int side, bool fine) {
    for (int j = 0; j < n; j++) {
        c->rows[j] = matrix + j * n;
        c->factor[false][j] = side * c->view.sign[j] * (c->view.inside[j] ? 0 : 1);
        c->factor[true][j] = side * c->view.sign[j] * (c->view.inside[j] ? !fine : 2);
        c->least[j] = -HUGE_VAL;
    }
    for (int a = 0; a < c->inside.count && fine; a++)
        c->rows[c->inside.variable[a]] = c->inside.rows + a * n;
    apply_knapsack(c, n, c->of_node.known ? &c->of_node : &c->of_rows);
    if (c->of_costs.known)
        apply_knapsack(c, n, &c->of_costs);
}

/* Sets the slopes of a plane below side * x'Ex, and returns its constant. */
static double corner_cut(remainder_cutter *c, int n, const remainder_form *form, int side,
                         bool fine) {
    find_least(c, n, form->matrix, side, fine);
    if (fine)
        vector_add(n, 1, c->inside.slopes, c->least);
    memset(c->cut, 0, (size_t)n * sizeof(double));
    for (int k = 0; k < n; k++)
        if (c->view.corner[k] != 0)
            vector_add(n, 2 * side * c->view.corner[k], form->matrix + k * n, c->cut);
    double constant = (fine ? c->inside.constant : 0) - vector_dot(n, c->cut, c->view.corner) / 2;
    for (int j = 0; j < n; j++) {
        c->cut[j] += c->view.sign[j] * c->least[j];
        constant -= c->view.sign[j] * c->least[j] * c->view.corner[j];
    }
    /* No sum here has terms larger than 16 times the form's own and the facets'. */
    return constant - 16 * rounding_share(2 * n) * (form->size + (fine ? c->inside.size : 0));
}

static bool bound_interior(remainder_cutter *c, const relaxation *r, const remainder_form *form,
                           int side) {
    if (c->inside_state == INTERIOR_UNSEEN)
        c->inside_state = interior_aim(&c->inside, r->graph, &r->loaded, &c->view)
                              ? INTERIOR_USABLE
                              : INTERIOR_USELESS;
    return c->inside_state == INTERIOR_USABLE &&
           interior_bound(&c->inside, r->graph->dense_count, &c->view, form->matrix, side);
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

double cutter_cut(remainder_cutter *c, relaxation *r, cut_order order, const double *point,
                  const double *multipliers) {
    int j = order.column, side = order.side, n = r->graph->dense_count;
    const remainder_form *form = &r->graph->remainders[r->graph->columns[j].a];
    double constant = corner_cut(c, n, form, side, order.fine && bound_interior(c, r, form, side));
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
    block->cut_depth[slot] = order.depth;
    lp_set_row(r->program, block->first_row + slot, n + 1, c->index, c->cut,
               side > 0 ? constant : -HUGE_VAL, side > 0 ? HUGE_VAL : -constant);
    return at_point - side * point[j];
}

bool cutter_has_cut(const relaxation *r, int j, int side) {
    const int *depths = relaxation_block(r, j)->cut_depth + (side > 0 ? 0 : CUTS_A_SIDE);
    for (int k = 0; k < CUTS_A_SIDE; k++)
        if (depths[k] >= 0)
            return true;
    return false;
}

void cutter_forget(relaxation *r, int depth) {
    for (int j = r->graph->m->n; j < r->graph->width; j++) {
        plane_block *block = relaxation_block(r, j);
        for (int k = 0; k < 2 * CUTS_A_SIDE; k++)
            if (block->cut_depth[k] >= depth) {
                block->cut_depth[k] = -1;
                lp_clear_row(r->program, block->first_row + k);
            }
    }
}
