/* Fixes one fractional integer at a time, and lets the other variables restore feasibility. Where
 * they cannot, it rounds the other way. */
#include "local/dive.h"

#include "local/dense.h"
#include "local/restore.h"
#include "local/spectral.h"

enum { MOST_WORK = 50000000, BATCHES = 10, FEW_FRACTIONAL = 64 };

/* The fractional integer that is closest to rounding up, or -1. A choice that is made settles more
 * of the others than one that is ruled out. */
static int next_to_fix(const walk *w) {
    int best = -1;
    double largest = 1e-9;
    for (int j = 0; j < w->m->n; j++) {
        double x = w->here.point.x[j], fraction = x - floor(x);
        if (w->m->integer[j] && fraction > largest && fraction < 1 - 1e-9) {
            largest = fraction;
            best = j;
        }
    }
    return best;
}

static bool fix(walk *w, int variable, double value) {
    w->lower[variable] = w->upper[variable] = value;
    walk_place(w, w->kept);
    return restore(w);
}

static int count_fractional(const walk *w) {
    int count = 0;
    for (int j = 0; j < w->m->n; j++)
        count += w->m->integer[j] && w->here.point.x[j] != round(w->here.point.x[j]);
    return count;
}

/* Fixes ever more doubtful integers, many at a time. */
static void fix_in_batches(walk *w) {
    for (int batch = 1; batch <= BATCHES && count_fractional(w) > FEW_FRACTIONAL; batch++) {
        const double *x = w->here.point.x;
        for (int j = 0; j < w->m->n; j++)
            if (w->m->integer[j] && fabs(x[j] - round(x[j])) <= 0.5 * batch / BATCHES)
                w->lower[j] = w->upper[j] = round(x[j]);
        walk_place(w, x);
        spectral_approach(w);
    }
}

bool dive(walk *w) {
    if (w->m->n > w->capacity)
        fix_in_batches(w);
    int64_t last_work = w->spent.work + MOST_WORK;
    if (!restore(w))
        return false;
    for (int j = next_to_fix(w); j >= 0; j = next_to_fix(w)) {
        if (w->spent.work > last_work || effort_stopped(&w->spent))
            return false;
        dense_copy(w->m->n, w->here.point.x, w->kept);
        double lowest = ceil(w->lower[j]), highest = floor(w->upper[j]);
        double nearer = clamp(round(w->kept[j]), lowest, highest);
        double farther = nearer + (nearer > w->kept[j] ? -1 : 1);
        if (!fix(w, j, nearer) && (farther < lowest || farther > highest || !fix(w, j, farther)))
            return false;
    }
    return true;
}
