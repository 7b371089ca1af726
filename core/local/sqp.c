/* Sequential quadratic programming with exact Hessians and a trust region.
 *
 * Steps keep to the linear rows. They are judged by the objective plus a price on each nonlinear
 * constraint's miss, and one that fails through the constraints' curvature gets a second-order
 * correction before the region shrinks.
 */
#include "local/sqp.h"

#include "local/restore.h"
#include "local/sift.h"
#include "support/vector.h"

enum { MOST_STEPS = 200, MOST_RESTORATIONS = 4 };

static const double accuracy = 1e-12, first_radius = 0.5;

typedef enum {
    STEP_TAKEN,
    STEP_LAST,    /* taken, and the next would gain nothing */
    STEP_REFUSED, /* the region has shrunk */
    STEP_NONE,    /* these variables have nothing to gain */
    STEP_LOST     /* the linearised conditions cannot be met within the region */
} outcome;

static double priced_misses(const walk *path, const walk_point *at) {
    double sum = 0;
    for (int i = path->m->row_count; i < walk_condition_count(path); i++)
        sum += path->penalties[i] * walk_miss(path, i, at->activity[i]);
    return sum;
}

static double merit(const walk *path, const walk_point *at) {
    return at->objective + priced_misses(path, at);
}

VECTORISED static double model_change(const qp *program) {
    double change = 0;
    for (int c = 0; c < program->n; c++)
        if (program->step[c] != 0)
            change += program->step[c] *
                      (program->gradient[c] +
                       dense_dot(program->n, program->hessian + c * program->n, program->step) / 2);
    return change;
}

/* How much of a change in the merit may be rounding. */
static double merit_noise(const walk *path) {
    const qp *program = &path->program;
    double size = path->objective.size;
    for (int c = 0; c < program->n; c++) {
        double x = path->here.point.x[path->moving.members[c]];
        if (program->step[c] != 0)
            size +=
                fabs(x * program->gradient[c]) + fabs(x * x * program->hessian[c * program->n + c]);
    }
    double noise = 8 * DBL_EPSILON * size;
    for (int r = 0; r < program->m; r++)
        noise += 4 * fabs(program->multipliers[r]) * walk_rounding(path, path->condition[r]);
    return noise;
}

/* Prices follow the multipliers up at once and down by halves (Powell), and must pay for a step
 * that climbs in order to meet the constraints. */
static void update_penalties(walk *path, double climb) {
    const qp *program = &path->program;
    double unit_cost = 0;
    for (int r = 0; r < program->m; r++) {
        int i = path->condition[r];
        if (i < path->m->row_count)
            continue;
        double least = 1.5 * fabs(program->multipliers[r]);
        path->penalties[i] = greater(least, (path->penalties[i] + least) / 2);
        unit_cost += program->weights[r] * walk_miss(path, i, path->here.activity[i]);
    }
    double shortfall = 1.2 * climb - priced_misses(path, &path->here);
    if (shortfall <= 0 || unit_cost == 0 || walk_is_feasible(path, &path->here))
        return;
    for (int r = 0; r < program->m; r++)
        path->penalties[path->condition[r]] += shortfall / unit_cost * program->weights[r];
}

/* Solves the program and proposes its step. False if that misses a linearised condition. */
static bool propose(walk *path) {
    qp *program = &path->program;
    qp_minimise(program, &path->spent);
    walk_propose(path);
    for (int r = 0; r < program->m; r++) {
        double change = path->predicted[r] - path->here.activity[path->condition[r]];
        double miss = distance_outside(change, program->row_lower[r], program->row_upper[r]);
        if (!(miss <= walk_tolerance(path, path->condition[r]) + 1e-10 / program->weights[r]))
            return false;
    }
    return true;
}

/* A constraint with no price yet must not be left far behind. */
static bool strays(const walk *path) {
    for (int r = 0; r < path->program.m; r++) {
        int i = path->condition[r];
        if (i >= path->m->row_count &&
            path->program.weights[r] * walk_miss(path, i, path->trial.activity[i]) >
                0.5 + path->program.weights[r] * walk_tolerance(path, i))
            return true;
    }
    return false;
}

static double try_step(walk *path) {
    return walk_try_step(path) ? merit(path, &path->here) - merit(path, &path->trial) : -INFINITY;
}

static outcome take_step(walk *path) {
    walk_bound_step(path);
    if (!propose(path))
        return STEP_LOST;
    double change = model_change(&path->program), share = walk_step_share(path);
    update_penalties(path, change);
    walk_take_multipliers(path);
    double promised = priced_misses(path, &path->here) - change, noise = merit_noise(path);
    double scale = fabs(path->here.objective);
    if (share == 0)
        return STEP_NONE;
    double gained = try_step(path);
    if (promised <= noise + accuracy * scale && (share < 0.99 || gained <= noise)) {
        if (gained < -noise)
            return STEP_NONE;
        walk_accept(path);
        return STEP_LAST;
    }
    if (isfinite(gained) && (gained < 0.5 * promised || strays(path)) &&
        !walk_is_feasible(path, &path->trial) && path->m->constraint_count > 0) {
        walk_correct_sides(path);
        gained = propose(path) ? try_step(path) : -INFINITY;
    }
    if (!(gained > 0.05 * promised) || strays(path)) {
        walk_narrow_radii(path, 0.3);
        return STEP_REFUSED;
    }
    walk_accept(path);
    if (gained > 0.5 * promised)
        walk_widen_radii(path, fabs(gained - promised) < 0.1 * promised ? 4 : 2);
    bool converged = share < 0.99 && promised < 1e-8 * scale &&
                     fabs(gained - promised) < 0.01 * promised &&
                     walk_is_feasible(path, &path->here);
    return converged ? STEP_LAST : STEP_TAKEN;
}

/* False if it lost touch with the constraints. */
static bool iterate(walk *path, int *steps_left) {
    outcome last = STEP_TAKEN;
    bool curvature_known = path->m->constraint_count == 0;
    for (; *steps_left > 0 && !effort_stopped(&path->spent); --*steps_left) {
        if (last == STEP_TAKEN && sift_is_crowded(path))
            return true;
        if (last == STEP_TAKEN)
            sift_choose(path);
        else if (last != STEP_REFUSED && !sift_extend(path, 10 * accuracy * path->objective.size))
            return true;
        if ((last != STEP_REFUSED || !curvature_known) && !walk_linearise(path))
            return true;
        curvature_known |= last == STEP_REFUSED;
        last = take_step(path);
        if (last == STEP_LOST && walk_is_feasible(path, &path->here)) {
            walk_narrow_radii(path, 0.1);
            last = STEP_REFUSED;
        } else if (last == STEP_LOST) {
            return false;
        }
    }
    return true;
}

/* Evaluates the rows afresh, and mends whatever is missed. */
static bool settle(walk *path) {
    bool was_feasible = walk_is_feasible(path, &path->here);
    walk_place(path, path->here.point.x);
    if (was_feasible && walk_is_feasible(path, &path->here)) {
        path->heeded = HEED_OBJECTIVE;
        return true;
    }
    return restore(path) && walk_heed(path, HEED_OBJECTIVE);
}

void sqp_descend(walk *path) {
    int n = path->m->n, steps_left = MOST_STEPS;
    double radius = first_radius;
    for (int round = 0; round < MOST_RESTORATIONS; round++, radius /= 8) {
        double kept_objective = path->here.objective, rounding = 1e-13 * path->objective.size;
        dense_copy(n, path->here.point.x, path->kept);
        dense_clear(walk_condition_count(path), path->multipliers);
        dense_clear(walk_condition_count(path), path->penalties);
        walk_reset_radii(path, radius);
        bool finished = iterate(path, &steps_left);
        bool improved = settle(path) && path->here.objective <= kept_objective + rounding;
        if (!improved) {
            walk_place(path, path->kept);
            walk_heed(path, HEED_OBJECTIVE);
        }
        if ((finished && improved) || steps_left == 0 || effort_stopped(&path->spent))
            return;
    }
}
