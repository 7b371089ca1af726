/* A variable on a bound gains its reduced slope times the room that it has to move. Those that gain
 * most join the free ones, and more join whenever the subset has nothing left to gain. */
#include "local/sift.h"

#include "support/vector.h"

#include <assert.h>

enum { FEW_VARIABLES = 32, LEAST_BATCH = 12 };

static bool is_inside(const walk *path, int j) {
    return path->here.point.x[j] > path->lower[j] && path->here.point.x[j] < path->upper[j];
}

int sift_count_inside(const walk *path) {
    int count = 0;
    for (int j = 0; j < path->m->n; j++)
        count += is_inside(path, j);
    return count;
}

bool sift_is_crowded(const walk *path) {
    return path->m->n > path->capacity &&
           sift_count_inside(path) > path->capacity - path->capacity / 8;
}

static void admit(subset *moving, int variable) {
    assert(moving->place[variable] < 0);
    moving->place[variable] = moving->count;
    moving->members[moving->count++] = variable;
}

const double *sift_slope(walk *path) {
    if (!path->slope_known) {
        walk_refresh(path);
        dense_clear(path->m->n, path->slope);
        sum_add_gradient(&path->objective, path->here.point.x, 1, path->slope);
        chain_fold(&path->definitions, path->here.point.x, path->slope);
        path->spent.work += path->objective.cost + path->definitions.cost;
        path->slope_known = true;
    }
    return path->slope;
}

static double negated_multiplier(const walk *path, int condition) {
    return -path->multipliers[condition];
}

static void find_reduced_slopes(walk *path) {
    const model *m = path->m;
    if (path->heeded == HEED_OBJECTIVE)
        dense_copy(m->n, sift_slope(path), path->reduced);
    else
        dense_clear(m->n, path->reduced);
    walk_add_gradients(path, negated_multiplier, path->reduced);
}

/* Turns each reduced slope into what moving that variable alone would gain, to first order. */
VECTORISED static void find_gains(walk *path) {
    const double *x = path->here.point.x, *lower = path->lower, *upper = path->upper,
                 *radius = path->radius;
    double *gain = path->reduced;
#pragma omp simd
    for (int j = 0; j < path->m->n; j++)
        gain[j] = greater(gain[j] * lesser(x[j] - lower[j], radius[j]),
                          -gain[j] * lesser(upper[j] - x[j], radius[j]));
    path->spent.work += 2 * (int64_t)path->m->n;
}

static bool admit_best(walk *path, int wanted, double threshold) {
    subset *moving = &path->moving;
    int room = path->capacity - moving->count, found = 0, *best = moving->members + moving->count;
    if (wanted > room)
        wanted = room;
    if (wanted == 0)
        return false;
    find_reduced_slopes(path);
    find_gains(path);
    const double *gain = path->reduced;
    for (int j = 0; j < path->m->n; j++) {
        if (!(gain[j] > threshold) || moving->place[j] >= 0)
            continue;
        int k = found < wanted ? found++ : wanted - 1;
        for (; k > 0 && gain[best[k - 1]] < gain[j]; k--)
            best[k] = best[k - 1];
        best[k] = j;
        if (found == wanted)
            threshold = gain[best[wanted - 1]];
    }
    for (int k = 0; k < found; k++)
        admit(moving, best[k]);
    return found > 0;
}

bool sift_extend(walk *path, double threshold) {
    return !path->whole && admit_best(path, LEAST_BATCH + path->moving.count / 2, threshold);
}

void sift_choose(walk *path) {
    subset *moving = &path->moving;
    int n = path->m->n, unfixed = 0, inside = sift_count_inside(path);
    while (moving->count > 0)
        moving->place[moving->members[--moving->count]] = -1;
    for (int j = 0; j < n; j++)
        unfixed += path->lower[j] < path->upper[j];
    path->whole = unfixed <= path->capacity && unfixed <= FEW_VARIABLES + inside;
    if (inside > path->capacity) {
        admit_best(path, path->capacity / 2, 0);
        return;
    }
    for (int j = 0; j < n; j++)
        if (path->whole ? path->lower[j] < path->upper[j] : is_inside(path, j))
            admit(moving, j);
    sift_extend(path, 0);
}
