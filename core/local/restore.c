/* Newton's method for inequalities: each step minimises the weighted misses of the linearised
 * conditions within a trust region. */
#include "local/restore.h"

#include "local/sift.h"

enum { MOST_STEPS = 120, MOST_SLOW_STEPS = 6 };

/* The first guide to which variables can help. */
static void price_misses(walk *path) {
    for (int i = 0; i < walk_condition_count(path); i++) {
        double activity = path->here.activity[i];
        bool missed = walk_miss(path, i, activity) > walk_tolerance(path, i);
        path->multipliers[i] = !missed ? 0 : activity < walk_lower_side(path, i) ? 1 : -1;
    }
}

static double weighted_misses(const walk *path, const walk_point *at) {
    double sum = 0;
    for (int r = 0; r < path->program.m; r++) {
        int i = path->condition[r];
        double miss = walk_miss(path, i, at->activity[i]) - path->program.row_tolerance[r];
        sum += path->program.weights[r] * greater(miss, 0);
    }
    return sum;
}

typedef enum { STEP_GOOD, STEP_SLOW, STEP_REFUSED, STEP_NONE } restoring_outcome;

static restoring_outcome take_step(walk *path) {
    walk_bound_step(path);
    qp_meet_rows(&path->program, &path->spent);
    walk_take_multipliers(path);
    walk_propose(path);
    double before = weighted_misses(path, &path->here);
    double promised = before - weighted_misses(path, &path->trial);
    bool confined = walk_step_share(path) > 0.99;
    if (!(promised > (confined ? 1e-14 : 1e-9) * before))
        return STEP_NONE;
    double gained = walk_try_step(path) ? before - weighted_misses(path, &path->trial) : -1;
    if (gained < 0.05 * promised) {
        walk_narrow_radii(path, 0.3);
        return promised < 0.01 * before ? STEP_SLOW : STEP_REFUSED;
    }
    walk_accept(path);
    bool exact = gained > 0.95 * promised;
    if (gained > 0.3 * promised)
        walk_widen_radii(path, exact ? 8 : 2);
    return gained < 0.02 * before && !(confined && exact) && path->whole ? STEP_SLOW : STEP_GOOD;
}

static bool meet_conditions(walk *path) {
    if (walk_is_feasible(path, &path->here))
        return true;
    walk_reset_radii(path, 1);
    price_misses(path);
    restoring_outcome last = STEP_GOOD;
    for (int steps = 0, slow = 0; steps < MOST_STEPS && slow < MOST_SLOW_STEPS; steps++) {
        if (effort_stopped(&path->spent) || (steps > 8 && sift_is_crowded(path)))
            return false;
        if (last == STEP_NONE && !sift_extend(path, 1e-13))
            return false;
        if (last == STEP_GOOD || last == STEP_SLOW)
            sift_choose(path);
        if (last != STEP_REFUSED && !walk_linearise(path))
            return false;
        last = take_step(path);
        if (walk_is_feasible(path, &path->here))
            return true;
        slow += last == STEP_SLOW;
    }
    return false;
}

/* Steps update the rows' activities, so a long one is followed by a fresh evaluation. */
bool restore_rows(walk *path) {
    for (int round = 0; !walk_is_feasible(path, &path->here); round++) {
        if (round == 3 || !meet_conditions(path))
            return false;
        walk_place(path, path->here.point.x);
    }
    return true;
}

static bool did_not_move(const walk *path) {
    return walk_step_share(path) == 0;
}

bool restore(walk *path) {
    if (!restore_rows(path))
        return false;
    if (path->m->constraint_count == 0)
        return true;
    bool finite = walk_heed(path, HEED_CONSTRAINTS);
    if (finite && meet_conditions(path))
        return true;
    if (finite && !did_not_move(path))
        return false;
    walk_shake(path, 0.1);
    return restore_rows(path) && walk_heed(path, HEED_CONSTRAINTS) && meet_conditions(path);
}
