/* Each residual, and each combination z.r of them, is at most |z| times the root of the sum. That
 * is an interval equation in the amplitudes.
 *
 * Infinite ends are first cut at a trial box. Any amplitudes outside it can be scaled towards zero,
 * together with term 0's, until they lie on a cut, and the residuals shrink with them. So if
 * narrowing with term 0's amplitude in [0, 1] leaves every cut, there are none outside. */
#include "bound/squares/amplitudes.h"

#include "bound/squares/dual.h"

enum { FEW_RESIDUALS = 24, ROUNDS = 6, SWEEPS = 12 };

static const double trial_factor = 1e7;

/* What the equation allows each term to be. */
static void find_room(const design *d, const interval *functions, double reach, interval *room) {
    int count = d->b->term_count;
    interval terms[MOST_TERMS], after[MOST_TERMS + 1], before = {-reach, reach};
    after[count] = (interval){0, 0};
    for (int k = count - 1; k >= 0; k--) {
        terms[k] = interval_product(d->amplitudes[k], functions[k]);
        after[k] = interval_plus(after[k + 1], terms[k]);
    }
    for (int k = 0; k < count; before = interval_plus(before, terms[k++]))
        room[k] = interval_negated(interval_plus(before, after[k + 1]));
}

static bool narrow_by(design *d, const interval *functions, double reach) {
    interval room[MOST_TERMS];
    find_room(d, functions, reach, room);
    for (int k = 1; k < d->b->term_count; k++) {
        if (!interval_holds(functions[k], 0))
            d->amplitudes[k] =
                interval_meet(d->amplitudes[k], interval_quotient(room[k], functions[k]));
        if (interval_is_empty(d->amplitudes[k]))
            return false;
    }
    return true;
}

static double reach_of(const design *d, int i, double most) {
    return nudge_up(sqrt(most) / d->b->weights[i]);
}

static bool narrow_by_residuals(design *d, double most, int stride) {
    for (int i = 0; i < d->b->count; i += stride)
        if (!narrow_by(d, d->ranges + i * d->b->term_count, reach_of(d, i, most)))
            return false;
    return true;
}

static void narrow_by_peaks(design *d, double most) {
    int terms = d->b->term_count;
    interval hulls[MOST_TERMS], room[MOST_TERMS];
    for (int k = 0; k < terms; k++)
        hulls[k] = NO_NUMBER;
    for (int i = 0; i < d->b->count && d->is_flat; i++)
        for (int k = 1; k < terms; k++)
            if (!interval_is_empty(d->peaks[i * terms + k])) {
                find_room(d, d->ranges + i * terms, reach_of(d, i, most), room);
                interval size = interval_quotient(room[k], d->peaks[i * terms + k]);
                if (d->ranges[i * terms + k].upper > 0)
                    hulls[k] = interval_hull(hulls[k], size);
                if (d->ranges[i * terms + k].lower < 0)
                    hulls[k] = interval_hull(hulls[k], interval_negated(size));
            }
    for (int k = 1; k < terms; k++)
        if (!interval_is_empty(interval_meet(d->amplitudes[k], hulls[k])))
            d->amplitudes[k] = interval_meet(d->amplitudes[k], hulls[k]);
}

/* Only with term 0's amplitude at 1 can this leave none. */
static bool narrow_by_all(design *d, const isolation *equations, int count, double most) {
    for (int turn = 0; turn < SWEEPS * count; turn++)
        if (!narrow_by(d, equations[turn % count].functions,
                       nudge_up(equations[turn % count].length * sqrt(most))))
            return false;
    narrow_by_peaks(d, most);
    return narrow_by_residuals(d, most, 1);
}

static double total_width(const design *d, const double *sizes) {
    double total = 0;
    for (int k = 1; k < d->b->term_count; k++)
        total += (d->amplitudes[k].upper - d->amplitudes[k].lower) * sizes[k];
    return total;
}

amplitudes_left amplitudes_enclose(design *d, double most, double *spare) {
    int terms = d->b->term_count;
    interval given[MOST_TERMS], cuts[MOST_TERMS];
    double sizes[MOST_TERMS] = {0};
    bool is_finite = true;
    for (int k = 0; k < terms; k++) {
        given[k] = d->amplitudes[k];
        is_finite &= interval_size(given[k]) < 1e60;
    }
    if (is_finite && !d->is_flat)
        return narrow_by_residuals(d, most, 1 + d->b->count / FEW_RESIDUALS) ? LEFT_FINITE
                                                                             : LEFT_NONE;
    design_term_sizes(d, sizes);
    isolation equations[MOST_TERMS];
    int count = dual_isolate(d, sizes, equations, spare);
    for (int k = 0; k < terms; k++) {
        double far = lesser(trial_factor * (sizes[0] + sqrt(most)) / sizes[k], 1e100);
        cuts[k] = d->amplitudes[k] =
            k == 0 ? (interval){0, 1}
                   : (interval){clamp(given[k].lower, -far, 0), clamp(given[k].upper, 0, far)};
    }
    bool is_inside = false;
    for (int round = 0; round < 2 && !is_inside; round++) {
        is_inside = narrow_by_all(d, equations, count, most);
        for (int k = 1; k < terms; k++)
            is_inside &=
                (given[k].lower >= cuts[k].lower || d->amplitudes[k].lower > cuts[k].lower) &&
                (given[k].upper <= cuts[k].upper || d->amplitudes[k].upper < cuts[k].upper);
    }
    bool is_left = true;
    for (int k = 0; k < terms; k++) {
        d->amplitudes[k] = is_inside ? interval_meet(d->amplitudes[k], given[k]) : given[k];
        is_left &= !interval_is_empty(d->amplitudes[k]);
    }
    double before = HUGE_VAL;
    for (int round = 0; round < ROUNDS && is_left && total_width(d, sizes) < before / 2; round++) {
        before = total_width(d, sizes);
        is_left = narrow_by_all(d, equations, count, most);
    }
    return !is_left ? LEFT_NONE : is_inside || is_finite ? LEFT_FINITE : LEFT_LOOSE;
}
