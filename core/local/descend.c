/* First the rows are met, then the nonlinear constraints, and then the objective falls. With kinks
 * or edges that is repeated for each stage of rounding them off, and the last point is checked on
 * the functions themselves. */
#include "local/descend.h"

#include "local/restore.h"
#include "local/sift.h"
#include "local/spectral.h"
#include "local/sqp.h"
#include "model/shape.h"
#include "support/vector.h"

#include <stdlib.h>

/* ---- A way onto the rows by a linear program ---- */

/* Stands in for a missing bound, in units of the variable's size. */
static const double far_reach = 1e6;

static void vertex_finder_free(vertex_finder *finder) {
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

/* Places the walk at the vertex that the objective's gradient here favours, if there is one. */
static lp_status vertex_jump(vertex_finder *finder, walk *path) {
    int n = path->m->n;
    const double *x = path->here.point.x;
    if (!prepare(finder, path))
        return LP_FAILED;
    for (int j = 0; j < n; j++) {
        finder->lower[j] = greater(path->lower[j], x[j] - far_reach * walk_extent(path, j));
        finder->upper[j] = lesser(path->upper[j], x[j] + far_reach * walk_extent(path, j));
    }
    const double *cost = walk_heed(path, HEED_OBJECTIVE) ? sift_slope(path) : NULL;
    bool has_cost = cost && isfinite(dense_dot(n, cost, cost));
    int64_t work = lp_work(finder->program);
    lp_set_bounds(finder->program, finder->lower, finder->upper);
    lp_set_objective(finder->program, has_cost ? n : 0, finder->index, cost);
    const lp_solution *solution = lp_solve(finder->program, INFINITY);
    path->spent.work += lp_work(finder->program) - work;
    walk_place(path, solution->status == LP_OPTIMAL ? solution->x : x);
    return solution->status;
}

/* ---- Descending ---- */

enum { CROWD = 48, MOST_NUDGES = 6, MOST_CELLS = 4 };

void programs_free(programs *aids) {
    vertex_finder_free(&aids->vertices);
    slp_free(aids->sparse);
}

static double largest_miss(const walk *path) {
    double largest = 0;
    for (int i = 0; i < walk_condition_count(path); i++)
        largest = greater(largest, walk_miss(path, i, path->here.activity[i]));
    return largest;
}

static void place_at_corner_nearest_zero(walk *path) {
    double *x = path->here.point.x;
    for (int j = 0; j < path->m->n; j++) {
        double end = fabs(path->lower[j]) <= fabs(path->upper[j]) ? path->lower[j] : path->upper[j];
        x[j] = isfinite(end) ? end : x[j];
    }
    walk_place(path, x);
}

/* Dense steps are cheap while few variables are free, so a far start with many gives way to a
 * corner, unless the rows are too many for that. An LP takes over where all else fails. */
static bool reach_rows(walk *path, programs *aids) {
    if (walk_is_feasible(path, &path->here))
        return true;
    if (path->m->n > path->capacity && path->m->row_count > path->capacity / 2)
        spectral_approach(path);
    bool is_close = largest_miss(path) < 1e-6;
    int crowd = path->m->integer_count > 0 ? 2 * CROWD : CROWD; /* rounding needs the start more */
    if (!is_close && sift_count_inside(path) > crowd)
        place_at_corner_nearest_zero(path);
    if (sift_is_crowded(path) && is_close)
        return true;
    if (!sift_is_crowded(path)) {
        if (restore_rows(path))
            return true;
        if (path->m->n <= path->capacity || path->whole)
            return false;
    }
    vertex_jump(&aids->vertices, path);
    return sift_is_crowded(path) || restore_rows(path);
}

bool reach_conditions(walk *path, programs *aids) {
    if (!reach_rows(path, aids))
        return false;
    if (sift_is_crowded(path) || (path->m->n > path->capacity && path->m->constraint_count > CROWD))
        spectral_approach(path);
    return restore(path);
}

static bool step_off_pole(walk *path) {
    for (int shakes = 0; shakes < 3; shakes++) {
        walk_shake(path, 0.01 * pow(10, shakes));
        if (!restore(path))
            return false;
        if (walk_heed(path, HEED_OBJECTIVE))
            return true;
    }
    return false;
}

static bool has_sparse_steps(walk *path, programs *aids) {
    bool suits = slp_suits(path);
    if (suits && !aids->sparse)
        aids->sparse = slp_create(path);
    return suits && aids->sparse;
}

/* Of a walk that has just been placed, with the definitions at their present stage. */
static bool descend_smoothly(walk *path, programs *aids) {
    bool sparse = has_sparse_steps(path, aids);
    if (!(sparse ? slp_restore(aids->sparse) : reach_conditions(path, aids)))
        return false;
    if (!walk_heed(path, HEED_OBJECTIVE) && !step_off_pole(path))
        return false;
    if (sparse)
        slp_descend(aids->sparse);
    sqp_descend(path);
    if (!sparse && sift_is_crowded(path)) {
        spectral_descend(path);
        sqp_descend(path);
    }
    return true;
}

/* Meeting a domain's condition to a tolerance may leave the argument just outside, or too close to
 * tell. This moves it in along its gradient, by too little to matter to the other conditions. */
static bool nudge_into_domain(walk *path, int definition, double patience) {
    const chain_link *link = &path->definitions.links[definition];
    const smoothed_link *edge = &path->rounding_off.links[definition];
    const tracked_sum *argument = &link->arguments[0];
    double *x = path->here.point.x, *step = path->reduced, size = argument->size, squared = 0;
    bool cornered = true;
    if (edge->kind != LINK_EDGED || argument->value > 1e-12 * (edge->scale + size))
        return false;
    const sparse_gradient *gradient = walk_gradient(path, argument);
    const coordinate_list *used = &gradient->variables;
    for (int k = 0; k < used->count; k++) {
        int j = used->index[k];
        double slope = gradient->slope[j];
        size += fabs(slope) * greater(fabs(x[j]), 1e-9);
        cornered &= slope == 0 || x[j] == path->lower[j] || x[j] == path->upper[j];
        step[j] = x[j] == (slope > 0 ? path->upper[j] : path->lower[j]) ? 0 : slope;
        squared += step[j] * step[j];
    }
    double length = (patience * DBL_EPSILON * size - argument->value) / squared;
    if ((cornered && isfinite(link->value)) || !(length > 0 && length * sqrt(squared) < 1e-10))
        return false;
    for (int k = 0; k < used->count; k++)
        x[used->index[k]] += length * step[used->index[k]];
    return true;
}

static bool enter_domains(walk *path) {
    const chain *definitions = &path->definitions;
    for (int round = 0; round < MOST_NUDGES; round++) {
        walk_place(path, path->here.point.x);
        bool defined = walk_heed(path, HEED_OBJECTIVE), moved = false;
        for (int k = 0; k < definitions->count && (round == 0 || !defined); k++)
            moved |= !effort_stopped(&path->spent) && nudge_into_domain(path, k, 4 << 2 * round);
        if (!moved)
            return defined;
    }
    return false;
}

static bool has_free_variable(const walk *path) {
    for (int j = 0; j < path->m->n; j++)
        if (path->lower[j] < path->upper[j])
            return true;
    return false;
}

/* False if the first stage found no feasible point. */
static bool descend_in_stages(walk *path, programs *aids) {
    walk_heed(path, HEED_CONSTRAINTS); /* the first stage favours the arguments that lead here */
    for (int stage = 0; stage <= LAST_STAGE && !effort_stopped(&path->spent); stage++) {
        smoothing_set_stage(&path->rounding_off, stage);
        walk_place(path, path->here.point.x);
        if (!descend_smoothly(path, aids))
            return stage > 0;
        walk_refresh(path);
        if (!smoothing_distorts(&path->rounding_off))
            break;
    }
    return true;
}

static bool descend_roughly(walk *path, programs *aids) {
    bool reached = descend_in_stages(path, aids);
    smoothing_set_stage(&path->rounding_off, EXACT_STAGE);
    if (!reached || !enter_domains(path))
        return false;
    if (walk_is_nearly_feasible(path))
        return true;
    walk_place(path, path->here.point.x);
    return restore(path) && enter_domains(path);
}

static bool is_linear_in_coordinates(const model *m) {
    return m->row_count > 0 && m->constraint_count + m->objective.count == 0 &&
           quadratic_is_affine(&m->objective.polynomial);
}

static bool has_landed(walk *path, lp_status jump) {
    return jump == LP_OPTIMAL && walk_heed(path, HEED_OBJECTIVE) && walk_is_nearly_feasible(path);
}

/* Each cell holds the last one's best point. It ends once neither side of the kinks has gained. */
static bool descend_by_cells(walk *path, programs *aids) {
    if (!(has_sparse_steps(path, aids) ? slp_restore(aids->sparse) : reach_conditions(path, aids)))
        return false;
    bool is_linear = aids->cells.holds_all && is_linear_in_coordinates(path->m);
    double best = HUGE_VAL;
    for (int round = 0, idle = 0; round < MOST_CELLS && idle < 2; round++) {
        cell_enter(&aids->cells, path, round);
        walk_place(path, path->here.point.x);
        bool reached = (is_linear && has_landed(path, vertex_jump(&aids->vertices, path))) ||
                       descend_roughly(path, aids);
        cell_leave(&aids->cells, path);
        if (!reached || effort_stopped(&path->spent))
            return reached;
        idle = path->here.objective + 1e-9 * fabs(path->here.objective) < best ? 0 : idle + 1;
        best = path->here.objective;
    }
    return true;
}

static bool is_mixed_linear(const model *m) {
    return m->integer_count > 0 && m->integer_count < m->n && m->definition_count == 0 &&
           is_linear_in_coordinates(m);
}

bool descend_from(walk *path, programs *aids, const double *x) {
    walk_place(path, x);
    if (is_mixed_linear(path->m)) {
        lp_status status = vertex_jump(&aids->vertices, path);
        if (status == LP_INFEASIBLE)
            return false;
        if (has_landed(path, status))
            return true;
    }
    if (!path->rounding_off.rough || !has_free_variable(path))
        return descend_smoothly(path, aids);
    return (aids->cells.variable && descend_by_cells(path, aids)) || descend_roughly(path, aids);
}
