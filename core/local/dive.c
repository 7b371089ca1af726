/* Fixes one fractional integer at a time, and lets the other variables restore feasibility. Where
 * they cannot, it rounds the other way. */
#include "local/dive.h"

#include "local/restore.h"
#include "local/spectral.h"
#include "support/vector.h"

enum { MOST_WORK = 50000000, BATCHES = 10, FEW_FRACTIONAL = 64 };

/* The fractional integer that is closest to rounding up, or -1. A choice that is made settles more
 * of the others than one that is ruled out. */
static int next_to_fix(const walk *path) {
    int best = -1;
    double largest = 1e-9;
    for (int j = 0; j < path->m->n; j++) {
        double x = path->here.point.x[j], fraction = x - floor(x);
        if (path->m->integer[j] && fraction > largest && fraction < 1 - 1e-9) {
            largest = fraction;
            best = j;
        }
    }
    return best;
}

static bool fix(walk *path, int variable, double value) {
    path->lower[variable] = path->upper[variable] = value;
    walk_place(path, path->kept);
    return restore(path);
}

static int count_fractional(const walk *path) {
    int count = 0;
    for (int j = 0; j < path->m->n; j++)
        count += path->m->integer[j] && path->here.point.x[j] != round(path->here.point.x[j]);
    return count;
}

/* Fixes ever more doubtful integers, many at a time. */
static void fix_in_batches(walk *path) {
    for (int batch = 1; batch <= BATCHES && count_fractional(path) > FEW_FRACTIONAL; batch++) {
        const double *x = path->here.point.x;
        for (int j = 0; j < path->m->n; j++)
            if (path->m->integer[j] && fabs(x[j] - round(x[j])) <= 0.5 * batch / BATCHES)
                path->lower[j] = path->upper[j] = round(x[j]);
        walk_place(path, x);
        spectral_approach(path);
    }
}

bool dive(walk *path) {
    if (path->m->n > path->capacity)
        fix_in_batches(path);
    int64_t last_work = path->spent.work + MOST_WORK;
    if (!restore(path))
        return false;
    for (int j = next_to_fix(path); j >= 0; j = next_to_fix(path)) {
        if (path->spent.work > last_work || effort_stopped(&path->spent))
            return false;
        dense_copy(path->m->n, path->here.point.x, path->kept);
        double lowest = ceil(path->lower[j]), highest = floor(path->upper[j]);
        double nearer = clamp(round(path->kept[j]), lowest, highest);
        double farther = nearer + (nearer > path->kept[j] ? -1 : 1);
        if (!fix(path, j, nearer) &&
            (farther < lowest || farther > highest || !fix(path, j, farther)))
            return false;
    }
    return true;
}
