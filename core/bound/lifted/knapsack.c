#include "bound/lifted/knapsack.h"

#include <string.h>

/* From the sum of slope * x, of which `slopes` holds a part, plus |reduced| * distance <= room. */
static void finish_knapsack(knapsack *row, const relaxation *r, const lp_solution *solution,
                            double room) {
    double size = fabs(room);
    row->limit = room;
    for (int k = 0; k < r->graph->dense_count; k++) {
        int j = r->graph->dense_variables[k];
        double cost = solution->reduced[j];
        row->limit += cost * (cost > 0 ? r->loaded.lower[j] : r->loaded.upper[j]);
        size += (fabs(cost) + fabs(row->slopes[k])) * interval_size(box_side(&r->loaded, j));
        row->slopes[k] += cost;
    }
    row->limit += rounding_share(r->graph->dense_count) * size;
    row->known = solution->leak == 0 && isfinite(row->limit);
}

void knapsack_from_costs(knapsack *row, const relaxation *r, const lp_solution *solution,
                         double room) {
    memset(row->slopes, 0, (size_t)r->graph->dense_count * sizeof(double));
    finish_knapsack(row, r, solution, room);
}

const lp_solution *knapsack_from_rows(knapsack *row, relaxation *r, const double *weights) {
    int n = r->graph->dense_count;
    for (int k = 0; k < n; k++)
        row->slopes[k] = -weights[k];
    lp_set_objective(r->program, n, r->graph->dense_variables, row->slopes);
    memcpy(row->slopes, weights, (size_t)n * sizeof(double));
    const lp_solution *solution = lp_solve(r->program, HUGE_VAL);
    finish_knapsack(row, r, solution, -solution->bound);
    return solution;
}

/* At least the greatest value of direction * sum, where the knapsack has this much room from its
 * best corner. Its rounding does not matter, as no bound is less true for a row that is left out.
 */
static double reach_under(const knapsack *row, double room, const graph *g, const affine *sum,
                          double direction) {
    double multiplier = 0, value = direction * sum->constant;
    for (int e = 0; e < sum->count; e++) {
        int j = sum->index[e], k = dense_place(g, j);
        double slope = direction * sum->value[e];
        bool held = k >= 0 && slope > 0 && row->slopes[k] > 0;
        value += slope * (held || slope < 0 ? g->lower[j] : g->upper[j]);
        multiplier = held ? greater(slope / row->slopes[k], multiplier) : multiplier;
    }
    return value + 1.001 * multiplier * room;
}

void knapsack_drop_implied_rows(const knapsack *row, relaxation *r, const double *multipliers) {
    const graph *g = r->graph;
    double room = row->limit;
    for (int k = 0; k < g->dense_count; k++)
        room -= row->slopes[k] * (row->slopes[k] >= 0 ? g->lower : g->upper)[g->dense_variables[k]];
    for (int i = 0; i < g->m->row_count && row->known; i++) {
        const linear_row *other = &g->rows[i];
        if (multipliers[i] == 0 && reach_under(row, room, g, &other->f, 1) < other->upper &&
            (other->lower == -HUGE_VAL || reach_under(row, room, g, &other->f, -1) < -other->lower))
            lp_clear_row(r->program, i);
    }
}
