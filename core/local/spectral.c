/* An augmented Lagrangian over the box, minimised by projected gradient steps of Barzilai and
 * Borwein's length. A step need only beat the worst of the last few values. */
#include "local/spectral.h"

#include "local/restore.h"
#include "local/sift.h"
#include "support/vector.h"

enum { MEMORY = 8, MOST_ROUNDS = 16, STEPS_A_ROUND = 100, FEASIBILITY_STEPS = 600, MOST_CUTS = 20 };

/* How far a condition, shifted by its multiplier, is beyond its sides. */
static double excess(const walk *path, const walk_point *at, int i) {
    double shifted = at->activity[i] - path->multipliers[i] / path->penalties[i];
    return shifted - clamp(shifted, walk_lower_side(path, i), walk_upper_side(path, i));
}

static double lagrangian(const walk *path, const walk_point *at) {
    double sum = path->heeded == HEED_OBJECTIVE ? at->objective : 0;
    for (int i = 0; i < walk_condition_count(path); i++) {
        double beyond = excess(path, at, i);
        sum += path->penalties[i] * beyond * beyond / 2;
    }
    return sum;
}

static double pull_of(const walk *path, int condition) {
    return path->penalties[condition] * excess(path, &path->here, condition);
}

static void find_gradient(walk *path, double *gradient) {
    if (path->heeded == HEED_OBJECTIVE)
        dense_copy(path->m->n, sift_slope(path), gradient);
    else
        dense_clear(path->m->n, gradient);
    walk_add_gradients(path, pull_of, gradient);
}

/* Returns the first-order change in value. */
static double project_step(walk *path, const double *gradient, double length) {
    const double *from = path->here.point.x;
    double *to = path->trial.point.x, change = 0;
    for (int j = 0; j < path->m->n; j++) {
        to[j] = clamp(from[j] - length * gradient[j], path->lower[j], path->upper[j]);
        change += gradient[j] * (to[j] - from[j]);
    }
    path->spent.work += 4 * (int64_t)path->m->n;
    return change;
}

static bool take_step(walk *path, const double *gradient, double *length, double ceiling) {
    for (int cuts = 0; cuts < MOST_CUTS && !effort_stopped(&path->spent); cuts++) {
        double change = project_step(path, gradient, *length);
        if (!(change < -1e-15 * fabs(ceiling)))
            return false;
        if (walk_try_afresh(path) && lagrangian(path, &path->trial) <= ceiling + 1e-4 * change) {
            walk_accept(path);
            return true;
        }
        *length /= 4;
    }
    return false;
}

/* After a step, the trial holds the point that was left. */
static double next_length(const walk *path, const double *gradient, const double *previous,
                          double length) {
    double squared = 0, bend = 0;
    for (int j = 0; j < path->m->n; j++) {
        double step = path->here.point.x[j] - path->trial.point.x[j];
        squared += step * step;
        bend += step * (gradient[j] - previous[j]);
    }
    return bend > 0 ? lesser(squared / bend, 1e6 * length) : 4 * length;
}

static double largest_free_slope(const walk *path, const double *gradient) {
    double largest = DBL_MIN;
    for (int j = 0; j < path->m->n; j++)
        if (path->lower[j] < path->upper[j])
            largest = greater(largest, fabs(gradient[j]));
    return largest;
}

/* True if no step gains any more. The radii serve as room for the last gradient. */
static bool minimise(walk *path, int steps) {
    double *gradient = path->reduced, *previous = path->radius, recent[MEMORY];
    for (int k = 0; k < MEMORY; k++)
        recent[k] = lagrangian(path, &path->here);
    find_gradient(path, gradient);
    double length = 0.1 / largest_free_slope(path, gradient);
    for (int step = 0; step < steps; step++) {
        double ceiling = recent[0];
        for (int k = 1; k < MEMORY; k++)
            ceiling = greater(ceiling, recent[k]);
        if (!take_step(path, gradient, &length, ceiling))
            return true;
        if (path->heeded != HEED_OBJECTIVE && walk_is_feasible(path, &path->here))
            return true;
        recent[step % MEMORY] = lagrangian(path, &path->here);
        dense_copy(path->m->n, gradient, previous);
        find_gradient(path, gradient);
        length = next_length(path, gradient, previous, length);
    }
    return false;
}

static double constraint_slope(walk *path, int i) {
    const tracked_sum *f = &path->constraints[i - path->m->row_count];
    const sparse_gradient *gradient = walk_gradient(path, f);
    double squared = 0;
    for (int k = 0; k < gradient->variables.count; k++) {
        double slope = gradient->slope[gradient->variables.index[k]];
        squared += slope * slope;
    }
    return greater(sqrt(squared), 1e-3 * f->size);
}

/* Gives every condition the same curvature across its own surface. */
static void set_penalties(walk *path, double curvature) {
    for (int i = 0; i < walk_condition_count(path) && !effort_stopped(&path->spent); i++) {
        const affine *row = i < path->m->row_count ? &path->m->rows[i].f : NULL;
        double slope =
            row ? sqrt(dense_dot(row->count, row->value, row->value)) : constraint_slope(path, i);
        path->multipliers[i] = 0;
        path->penalties[i] = slope > 1e-100 ? curvature / (slope * slope) : curvature;
    }
}

/* Returns the sum of the squared changes, in the penalties' units. */
static double update_multipliers(walk *path) {
    double change = 0;
    for (int i = 0; i < walk_condition_count(path); i++) {
        double updated = -path->penalties[i] * excess(path, &path->here, i);
        change += (updated - path->multipliers[i]) * (updated - path->multipliers[i]) /
                  path->penalties[i];
        path->multipliers[i] = updated;
    }
    return change;
}

void spectral_approach(walk *path) {
    if (walk_heed(path, HEED_CONSTRAINTS) && !walk_is_feasible(path, &path->here)) {
        set_penalties(path, 1);
        if (!effort_stopped(&path->spent))
            minimise(path, FEASIBILITY_STEPS);
    }
    walk_place(path, path->here.point.x);
}

void spectral_descend(walk *path) {
    double kept_objective = path->here.objective, last_change = INFINITY;
    dense_copy(path->m->n, path->here.point.x, path->kept);
    set_penalties(path, 2 * largest_free_slope(path, sift_slope(path)));
    for (int round = 0; round < MOST_ROUNDS && !effort_stopped(&path->spent); round++) {
        bool converged = minimise(path, STEPS_A_ROUND);
        walk_refresh(path);
        double change = update_multipliers(path);
        if (converged && change <= 1e-18 * path->objective.size)
            break;
        for (int i = 0; change > last_change / 4 && i < walk_condition_count(path); i++)
            path->penalties[i] *= 2;
        last_change = change;
    }
    walk_place(path, path->here.point.x);
    spectral_approach(path);
    if (!restore(path) || !walk_heed(path, HEED_OBJECTIVE) ||
        path->here.objective > kept_objective) {
        walk_place(path, path->kept);
        walk_heed(path, HEED_OBJECTIVE);
    }
}
