/* Sequential linear programming with a trust region. Each program minimises the weighted misses of
 * the linearised conditions, plus a small multiple of the objective when descending, plus a far
 * smaller one of the step's length. So where the conditions can be met it takes the shortest Newton
 * step. Its columns are the step's rises and falls and the misses, in units that shrink with the
 * step, so that the simplex method's tolerance does not limit the accuracy. */
#include "local/slp.h"

#include "local/sift.h"
#include "lp/lp.h"
#include "support/vector.h"

#include <stdlib.h>

enum { FEWEST_CONDITIONS = 48, FEWEST_CELLS = 16000, MOST_STEPS = 60, MOST_SLOW_STEPS = 8 };

static const double length_cost = 1e-6, first_objective_weight = 0.02;

struct slp {
    arena memory;
    walk *path;
    lp *program;
    int conditions, columns;
    double *lower, *upper, *value; /* by column */
    int *index;
    double *weights;   /* by condition */
    double *last_step; /* by variable */
    double objective_weight;
};

bool slp_suits(const walk *path) {
    const model *m = path->m;
    int64_t conditions = m->row_count + m->constraint_count, free_count = 0, entries = 0;
    if (m->constraint_count == 0 || conditions < FEWEST_CONDITIONS)
        return false;
    for (int j = 0; j < m->n; j++)
        free_count += path->lower[j] < path->upper[j];
    for (int i = 0; i < m->row_count; i++)
        entries += m->rows[i].f.count;
    return free_count * conditions > FEWEST_CELLS && 4 * entries < conditions * m->n;
}

/* The first `count` entries are slopes in the variables. */
static void set_row(slp *solver, int condition, int count) {
    int n = solver->path->m->n;
    for (int k = 0; k < count; k++) {
        solver->index[count + k] = n + solver->index[k];
        solver->value[count + k] = -solver->value[k];
    }
    for (int side = 0; side < 2; side++) {
        solver->index[2 * count + side] = 2 * (n + condition) + side;
        solver->value[2 * count + side] = side == 0 ? 1 : -1;
    }
    lp_set_row(solver->program, condition, 2 * count + 2, solver->index, solver->value, -HUGE_VAL,
               HUGE_VAL);
}

slp *slp_create(walk *path) {
    const model *m = path->m;
    slp *solver = calloc(1, sizeof *solver);
    if (!solver)
        return NULL;
    solver->path = path;
    solver->conditions = m->row_count + m->constraint_count;
    solver->columns = 2 * (m->n + solver->conditions);
    solver->program =
        lp_create(solver->conditions, solver->columns, NULL, LP_AUTOMATIC, path->spent.stop);
    solver->lower = ARENA_NEW(&solver->memory, double, solver->columns);
    solver->upper = ARENA_NEW(&solver->memory, double, solver->columns);
    solver->value = ARENA_NEW(&solver->memory, double, solver->columns);
    solver->index = ARENA_NEW(&solver->memory, int, solver->columns);
    solver->weights = ARENA_NEW(&solver->memory, double, solver->conditions);
    solver->last_step = ARENA_NEW(&solver->memory, double, m->n);
    if (!solver->program || solver->memory.failed) {
        slp_free(solver);
        return NULL;
    }
    for (int i = 0; i < m->row_count; i++) {
        const affine *f = &m->rows[i].f;
        for (int k = 0; k < f->count; k++) {
            solver->index[k] = f->index[k];
            solver->value[k] = f->value[k];
        }
        solver->weights[i] = 1;
        set_row(solver, i, f->count);
    }
    return solver;
}

void slp_free(slp *solver) {
    if (!solver)
        return;
    lp_free(solver->program);
    arena_free(&solver->memory);
    free(solver);
}

/* ---- The program ---- */

static bool linearise_constraint(slp *solver, int i) {
    walk *path = solver->path;
    const double *x = path->here.point.x;
    const sparse_gradient *gradient =
        walk_gradient(path, &path->constraints[i - path->m->row_count]);
    const double *slope = gradient->slope;
    double largest = 0;
    int count = 0;
    path->grain[i] = path->steepness[i] = 0;
    for (int k = 0; k < gradient->variables.count; k++) {
        int j = gradient->variables.index[k];
        if (slope[j] != 0 && path->lower[j] < path->upper[j]) {
            path->grain[i] += fabs(slope[j] * x[j]);
            path->steepness[i] += fabs(slope[j]);
            largest = greater(largest, fabs(slope[j]));
            solver->index[count++] = j;
        }
    }
    if (!isfinite(path->steepness[i]))
        return false;
    solver->weights[i] =
        1 / (greater(largest, 1e-3 * walk_miss(path, i, path->here.activity[i])) + 1e-100);
    int kept = 0;
    for (int k = 0; k < count; k++) {
        solver->index[kept] = solver->index[k];
        solver->value[kept] = slope[solver->index[k]] * solver->weights[i];
        kept += fabs(solver->value[kept]) > 1e-11;
    }
    set_row(solver, i, kept);
    path->spent.work += 2 * (int64_t)gradient->variables.count + 300;
    return true;
}

static bool linearise(slp *solver) {
    walk *path = solver->path;
    int n = path->m->n;
    for (int i = path->m->row_count; i < solver->conditions; i++)
        if (effort_stopped(&path->spent) || !linearise_constraint(solver, i))
            return false;
    const double *slope = path->heeded == HEED_OBJECTIVE ? sift_slope(path) : NULL;
    if (slope && !isfinite(dense_dot(n, slope, slope)))
        return false;
    for (int c = 0; c < solver->columns; c++) {
        solver->index[c] = c;
        solver->value[c] = c < 2 * n ? length_cost : 1;
        if (slope && c < 2 * n)
            solver->value[c] += solver->objective_weight * (c < n ? slope[c] : -slope[c - n]);
    }
    lp_set_objective(solver->program, solver->columns, solver->index, solver->value);
    return true;
}

static double weighted_misses(const slp *solver, const walk_point *at) {
    const walk *path = solver->path;
    double sum = 0;
    for (int i = 0; i < solver->conditions; i++)
        sum += solver->weights[i] *
               greater(walk_miss(path, i, at->activity[i]) - walk_tolerance(path, i) / 4, 0);
    return sum;
}

static double merit(const slp *solver, const walk_point *at) {
    return weighted_misses(solver, at) +
           (solver->path->heeded == HEED_OBJECTIVE ? solver->objective_weight * at->objective : 0);
}

static void bound_step(slp *solver, double unit) {
    const walk *path = solver->path;
    const double *x = path->here.point.x;
    int n = path->m->n;
    for (int j = 0; j < n; j++) {
        solver->upper[j] = lesser(lesser(path->upper[j] - x[j], path->radius[j]) / unit, 1e6);
        solver->upper[n + j] = lesser(lesser(x[j] - path->lower[j], path->radius[j]) / unit, 1e6);
    }
    for (int i = 0; i < solver->conditions; i++) {
        double factor = solver->weights[i] / unit, activity = path->here.activity[i];
        double slack = walk_tolerance(path, i) / 4;
        double lower = (walk_lower_side(path, i) - activity),
               upper = (walk_upper_side(path, i) - activity);
        /* A miss that is only rounding is left alone. */
        lower = lower > 0 && lower < slack ? 0 : lower;
        upper = upper < 0 && upper > -slack ? 0 : upper;
        lp_set_sides(solver->program, i,
                     lower * factor < -1e9 ? -HUGE_VAL : lesser(lower, upper) * factor,
                     upper * factor > 1e9 ? HUGE_VAL : greater(lower, upper) * factor);
        solver->upper[2 * (n + i)] =
            2 * greater(lower * factor, 0) + (path->heeded == HEED_OBJECTIVE ? 0 : 1e3);
        solver->upper[2 * (n + i) + 1] =
            2 * greater(-upper * factor, 0) + (path->heeded == HEED_OBJECTIVE ? 0 : 1e3);
    }
    lp_set_bounds(solver->program, solver->lower, solver->upper);
}

/* Sets the trial point, and returns the fall in merit that the program promises; or NAN. */
static double propose(slp *solver) {
    walk *path = solver->path;
    int n = path->m->n;
    double misses = weighted_misses(solver, &path->here), unit = clamp(1e3 * misses, 1e-10, 1);
    for (int j = 0; j < n && path->heeded == HEED_OBJECTIVE; j++)
        unit = greater(unit, lesser(path->radius[j], 1));
    bound_step(solver, unit);
    int64_t work = lp_work(solver->program);
    const lp_solution *solution = lp_solve(solver->program, HUGE_VAL);
    path->spent.work += lp_work(solver->program) - work + 40 * (int64_t)solver->columns;
    if (solution->status != LP_OPTIMAL)
        return NAN;
    double length = 0;
    for (int j = 0; j < n; j++) {
        double x = path->here.point.x[j], moved = x + unit * (solution->x[j] - solution->x[n + j]);
        double rounding = 4 * DBL_EPSILON * fabs(x);
        path->trial.point.x[j] = moved <= path->lower[j] + rounding   ? path->lower[j]
                                 : moved >= path->upper[j] - rounding ? path->upper[j]
                                                                      : moved;
        length += solution->x[j] + solution->x[n + j];
    }
    return misses - unit * (solution->value - length_cost * length);
}

/* ---- Steps ---- */

/* A variable that turns back has passed its best value, so its own radius halves. */
static void adapt_radii(slp *solver, double agreement) {
    walk *path = solver->path;
    double share = 0;
    for (int j = 0; j < path->m->n; j++)
        if (path->radius[j] > 0)
            share = greater(fabs(path->trial.point.x[j] - path->here.point.x[j]) / path->radius[j],
                            share);
    for (int j = 0; j < path->m->n; j++) {
        double step = path->trial.point.x[j] - path->here.point.x[j];
        if (!(agreement > 0.05)) {
            path->radius[j] *= 0.3 * clamp(share, 1e-3, 1);
            continue;
        }
        if (step * solver->last_step[j] < 0)
            path->radius[j] /= 2;
        else if (agreement > 0.4)
            path->radius[j] = greater(path->radius[j], 2 * fabs(step));
        solver->last_step[j] = step;
    }
}

static void iterate(slp *solver, double first_radius) {
    walk *path = solver->path;
    bool descending = path->heeded == HEED_OBJECTIVE, moved = true;
    walk_reset_radii(path, first_radius);
    dense_clear(path->m->n, solver->last_step);
    for (int steps = 0, slow = 0; steps < MOST_STEPS && slow < MOST_SLOW_STEPS; steps++) {
        if (effort_stopped(&path->spent) || (moved && !linearise(solver)) ||
            (!descending && walk_is_feasible(path, &path->here)))
            return;
        double before = merit(solver, &path->here), promised = propose(solver);
        if (!(promised >
              1e-9 * (descending ? solver->objective_weight * path->objective.size : before)))
            return;
        double gained = walk_try_afresh(path) ? before - merit(solver, &path->trial) : -HUGE_VAL;
        adapt_radii(solver, gained / promised);
        moved = gained > 0.05 * promised;
        if (moved)
            walk_accept(path);
        slow += descending ? promised < 1e-5 * solver->objective_weight * path->objective.size
                           : (moved ? gained : promised) < 0.02 * before;
    }
}

bool slp_restore(slp *solver) {
    walk *path = solver->path;
    for (int shakes = 0; !walk_heed(path, HEED_CONSTRAINTS); shakes++) {
        if (shakes == 2)
            return false;
        walk_shake(path, 0.1);
    }
    if (!walk_is_feasible(path, &path->here))
        iterate(solver, 1);
    walk_place(path, path->here.point.x);
    /* The tolerances need the slopes. */
    return walk_heed(path, HEED_CONSTRAINTS) && linearise(solver) && walk_is_nearly_feasible(path);
}

void slp_descend(slp *solver) {
    walk *path = solver->path;
    const double *slope = sift_slope(path);
    double kept_objective = path->here.objective, steepest = DBL_MIN;
    for (int j = 0; j < path->m->n; j++)
        steepest = path->lower[j] < path->upper[j] ? greater(fabs(slope[j]), steepest) : steepest;
    dense_copy(path->m->n, path->here.point.x, path->kept);
    solver->objective_weight = first_objective_weight / steepest;
    iterate(solver, 0.25);
    walk_place(path, path->here.point.x);
    if (!slp_restore(solver) || !walk_heed(path, HEED_OBJECTIVE) ||
        path->here.objective > kept_objective) {
        walk_place(path, path->kept);
        walk_heed(path, HEED_OBJECTIVE);
    }
}
