/* The columns are the weights, and then the least weighted sum at any point. That sum less the
 * target's is made greatest, and the rows' multipliers are the shares. */
#include "lp/hull.h"

#include "support/numeric.h"
#include "support/vector.h"

bool hull_init(hull *h, int dimensions, int most_points, interrupt stop) {
    *h = (hull){.program = lp_create(most_points, dimensions + 1, NULL, LP_DENSE, stop),
                .dimensions = dimensions};
    return h->program != NULL;
}

void hull_free(hull *h) {
    lp_free(h->program);
}

void hull_reset(hull *h, const double *origin, const double *units, const int *trend) {
    double lower[MOST_HULL_DIMENSIONS + 1], upper[MOST_HULL_DIMENSIONS + 1];
    for (int k = 0; k < h->dimensions; k++) {
        lower[k] = trend[k] > 0 ? 0 : -1;
        upper[k] = trend[k] < 0 ? 0 : 1;
    }
    lower[h->dimensions] = -HUGE_VAL;
    upper[h->dimensions] = HUGE_VAL;
    dense_copy(h->dimensions, origin, h->origin);
    dense_copy(h->dimensions, units, h->units);
    while (h->count > 0)
        lp_clear_row(h->program, --h->count);
    lp_set_bounds(h->program, lower, upper);
}

static void measure(const hull *h, const double *point, int *index, double *value) {
    for (int k = 0; k <= h->dimensions; k++) {
        index[k] = k;
        value[k] = k < h->dimensions ? (point[k] - h->origin[k]) * h->units[k] : -1;
    }
}

void hull_add(hull *h, const double *point) {
    int index[MOST_HULL_DIMENSIONS + 1];
    double value[MOST_HULL_DIMENSIONS + 1];
    measure(h, point, index, value);
    lp_set_row(h->program, h->count++, h->dimensions + 1, index, value, 0, HUGE_VAL);
}

double hull_separate(hull *h, const double *target, double *weights, double *shares) {
    int index[MOST_HULL_DIMENSIONS + 1];
    double value[MOST_HULL_DIMENSIONS + 1], total = 0;
    measure(h, target, index, value);
    lp_set_objective(h->program, h->dimensions + 1, index, value);
    const lp_solution *solution = lp_solve(h->program, HUGE_VAL);
    if (solution->status != LP_OPTIMAL)
        return NAN;
    for (int i = 0; i < h->count; i++)
        total += shares[i] = greater(solution->multipliers[i], 0);
    for (int i = 0; i < h->count; i++)
        shares[i] /= total;
    for (int k = 0; k < h->dimensions; k++)
        weights[k] = solution->x[k] * h->units[k];
    return -solution->value;
}
