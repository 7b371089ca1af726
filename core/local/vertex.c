#include "local/vertex.h"

#include "local/sift.h"
#include "support/vector.h"

#include <stdlib.h>

/* Stands in for a missing bound, in units of the variable's size. */
static const double reach = 1e6;

void vertex_finder_free(vertex_finder *finder) {
    if (finder->program)
        lp_free(finder->program);
    free(finder->index);
    free(finder->lower);
    *finder = (vertex_finder){0};
}

static bool prepare(vertex_finder *finder, walk *path) {
    const model *m = path->m;
    if (finder->index)
        return true;
    finder->index = calloc((size_t)m->n, sizeof *finder->index);
    finder->lower = calloc(2 * (size_t)m->n, sizeof *finder->lower);
    finder->program = lp_create(m->row_count, m->n, NULL, LP_AUTOMATIC, path->spent.stop);
    if (!finder->index || !finder->lower || !finder->program) {
        vertex_finder_free(finder);
        return false;
    }
    finder->upper = finder->lower + m->n;

    for (int j = 0; j < m->n; j++)
        finder->index[j] = j;
    for (int i = 0; i < m->row_count; i++) {
        const linear_row *row = &m->rows[i];
        lp_set_row(finder->program, i, row->f.count, row->f.index, row->f.value, row->lower,
                   row->upper);
    }
    return true;
}

void vertex_jump(vertex_finder *finder, walk *path) {
    int n = path->m->n;
    const double *x = path->here.point.x;
    if (!prepare(finder, path))
        return;
    for (int j = 0; j < n; j++) {
        finder->lower[j] = greater(path->lower[j], x[j] - reach * walk_extent(path, j));
        finder->upper[j] = lesser(path->upper[j], x[j] + reach * walk_extent(path, j));
    }
    const double *cost = walk_heed(path, HEED_OBJECTIVE) ? sift_slope(path) : NULL;
    bool has_cost = cost && isfinite(dense_dot(n, cost, cost));
    int64_t work = lp_work(finder->program);
    lp_set_bounds(finder->program, finder->lower, finder->upper);
    lp_set_objective(finder->program, has_cost ? n : 0, finder->index, cost);
    const lp_solution *solution = lp_solve(finder->program, INFINITY);
    path->spent.work += lp_work(finder->program) - work;
    walk_place(path, solution->status == LP_OPTIMAL ? solution->x : x);
}
