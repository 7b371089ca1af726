#include "local/vertex.h"

#include "local/dense.h"
#include "local/sift.h"

#include <stdlib.h>

enum { MOST_STEPS = 40, MOST_HALVINGS = 12 };

void vertex_finder_free(vertex_finder *finder) {
    if (finder->program)
        lp_free(finder->program);
    free(finder->index);
    free(finder->lower);
    *finder = (vertex_finder){0};
}

static bool prepare(vertex_finder *finder, walk *w) {
    const model *m = w->m;
    if (finder->index)
        return true;
    finder->index = calloc((size_t)m->n, sizeof *finder->index);
    finder->lower = calloc(3 * (size_t)m->n, sizeof *finder->lower);
    if (m->row_count > 0)
        finder->program = lp_create(m->row_count, m->n, NULL, LP_AUTOMATIC, w->spent.stop);
    if (!finder->index || !finder->lower || (m->row_count > 0 && !finder->program)) {
        vertex_finder_free(finder);
        return false;
    }
    finder->upper = finder->lower + m->n;
    finder->target = finder->upper + m->n;
    for (int j = 0; j < m->n; j++)
        finder->index[j] = j;
    for (int i = 0; i < m->row_count; i++) {
        const linear_row *row = &m->rows[i];
        lp_set_row(finder->program, i, row->f.count, row->f.index, row->f.value, row->lower,
                   row->upper);
    }
    return true;
}

/* Minimises the cost over the rows, each variable within reach * its extent of here. */
static bool find_target(vertex_finder *finder, walk *w, const double *cost, double reach) {
    int n = w->m->n;
    const double *x = w->here.point.x;
    if (!prepare(finder, w) || !isfinite(dense_dot(n, cost, cost)))
        return false;
    for (int j = 0; j < n; j++) {
        finder->lower[j] = greater(w->lower[j], x[j] - reach * walk_extent(w, j));
        finder->upper[j] = lesser(w->upper[j], x[j] + reach * walk_extent(w, j));
        finder->target[j] = cost[j] > 0 ? finder->lower[j] : cost[j] < 0 ? finder->upper[j] : x[j];
    }
    if (!finder->program)
        return true;
    int64_t work = lp_work(finder->program);
    lp_set_bounds(finder->program, finder->lower, finder->upper);
    lp_set_objective(finder->program, n, finder->index, cost);
    const lp_solution *solution = lp_solve(finder->program, INFINITY);
    w->spent.work += lp_work(finder->program) - work;
    if (solution->status == LP_OPTIMAL)
        dense_copy(n, solution->x, finder->target);
    return solution->status == LP_OPTIMAL;
}

bool vertex_jump(vertex_finder *finder, walk *w) {
    dense_clear(w->m->n, w->reduced);
    const double *cost = walk_heed(w, HEED_OBJECTIVE) ? sift_slope(w) : w->reduced;
    bool found = find_target(finder, w, cost, 1e6);
    walk_place(w, found ? finder->target : w->here.point.x);
    return found;
}

/* The longest of the halved steps towards the target that is feasible and gains; or zero. */
static double search_line(const vertex_finder *finder, walk *w) {
    const model *m = w->m;
    const double *x = w->here.point.x;
    double length = 1;
    for (int k = 0; k < MOST_HALVINGS && !effort_stopped(&w->spent); k++, length /= 2) {
        double *to = w->trial.point.x;
        for (int j = 0; j < m->n; j++)
            to[j] = clamp(finder->target[j] + (1 - length) * (x[j] - finder->target[j]),
                          w->lower[j], w->upper[j]);
        if (!walk_try(w) || w->trial.objective >= w->here.objective)
            continue;
        for (int i = 0; i < m->row_count; i++)
            w->trial.activity[i] = form_value(&m->rows[i].f, &w->trial.point);
        if (walk_is_feasible(w, &w->trial))
            return length;
    }
    return 0;
}

void vertex_descend(vertex_finder *finder, walk *w) {
    double reach = 1;
    for (int steps = 0; steps < MOST_STEPS && sift_count_inside(w) > w->capacity / 2; steps++) {
        double length = find_target(finder, w, sift_slope(w), reach) ? search_line(finder, w) : 0;
        if (length == 0)
            return;
        walk_accept(w);
        reach = lesser(1, reach * (length == 1 ? 1.5 : length));
    }
}
