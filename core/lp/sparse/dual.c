/* The dual simplex method. The most broken limit, by Devex weights, becomes active; its multiplier
 * grows until another's reaches zero (with Harris's tolerance), and limits with two ends are
 * flipped on the way for as long as the cost still rises. */
#include "lp/sparse/state.h"
#include "support/numeric.h"
#include "support/random.h"

#include <stdlib.h>

enum { STALL = 12, PASSES_BEFORE_SORTING = 32 };

static const double perturbation = 1e-7;

/* Returns -1 if every limit is met, and drops from the list those that are. */
static int choose_broken(sparse_solver *s) {
    int chosen = -1, kept = 0;
    double best = 0;
    for (int b = 0; b < s->broken_count; b++) {
        int k = s->broken[b];
        double miss = greater(s->lower[k] - s->value[k], s->value[k] - s->upper[k]);
        bool broken = miss > s->primal_tolerance && s->state[k] == BASIC;
        s->is_listed[k] = broken;
        s->broken[kept] = k;
        kept += broken;
        if (broken && (chosen < 0 || miss * miss > best * s->weight[k])) {
            best = miss * miss / s->weight[k];
            chosen = k;
        }
    }
    s->p->work += 6 * s->broken_count;
    s->broken_count = kept;
    return chosen;
}

bool sparse_any_broken(sparse_solver *s) {
    return choose_broken(s) >= 0;
}

static int list_blockers(sparse_solver *s, int side, double *squared_length) {
    int count = 0;
    double total = 0;
    for (int e = 0; e < s->terms.count; e++) {
        int position = s->terms.index[e];
        double rate = side * s->terms.value[position], way = s->way[position];
        way = way == EITHER_WAY ? copysign(1, rate) : way;
        total += rate * rate * way * way;
        s->blockers[count] = (blocker){position, rate * way, s->multiplier[position] * way};
        count += rate * way > s->least_pivot;
    }
    *squared_length = total;
    return count;
}

static double range_at(const sparse_solver *s, int position) {
    return s->upper[s->active[position]] - s->lower[s->active[position]];
}

static int by_step(const void *left, const void *right) {
    const blocker *a = left, *b = right;
    double first = a->slack / a->size, second = b->slack / b->size;
    return first != second ? (first > second) - (first < second) : a->position - b->position;
}

/* Returns the blocker that leaves, or -1. Those before `flips` are to be flipped. Each pass takes
 * the nearest few; if many are needed the rest are sorted, so that a pass can end early. */
static int choose_leaving(sparse_solver *s, int count, double miss, int *flips) {
    blocker *list = s->blockers;
    for (int first = 0, pass = 0; first < count; pass++) {
        if (pass == PASSES_BEFORE_SORTING) {
            qsort(list + first, (size_t)(count - first), sizeof *list, by_step);
            s->p->work += 100 * (int64_t)(count - first);
        }
        bool sorted = pass >= PASSES_BEFORE_SORTING;
        double reach = HUGE_VAL, made_up = 0;
        int end = first, best = first, last = first;
        for (; last < count && !(sorted && list[last].slack > reach * list[last].size); last++)
            reach = lesser((greater(list[last].slack, 0) + sparse_dual_tolerance) / list[last].size,
                           reach);
        for (int b = first; b < last; b++) {
            if (!(list[b].slack <= reach * list[b].size))
                continue;
            blocker taken = list[b];
            list[b] = list[end];
            list[end] = taken;
            made_up += taken.size * range_at(s, taken.position);
            best = taken.size > list[best].size ? end : best;
            end++;
        }
        s->p->work += 10 * (last - first);
        *flips = first;
        if (end == first)
            break;
        if (!(made_up < miss - s->primal_tolerance))
            return best;
        miss -= made_up;
        first = end;
    }
    return -1;
}

static void flip(sparse_solver *s, int count) {
    for (int b = 0; b < count; b++) {
        int position = s->blockers[b].position;
        s->edge.value[position] = s->way[position] * range_at(s, position);
    }
    sparse_follow(s);
    sparse_move(s, 1);
    for (int b = 0; b < count; b++) {
        int position = s->blockers[b].position, k = s->active[position];
        s->state[k] = (signed char)-s->state[k];
        sparse_set_way(s, position);
    }
}

static void update_weights(sparse_solver *s, double weight) {
    for (int e = 0; e < s->edge.count; e++) {
        int k = s->edge.index[e];
        s->weight[k] = greater(s->edge.value[k] * s->edge.value[k] * weight, s->weight[k]);
    }
}

/* Makes the multipliers' signs right, and parts those that are zero by a random amount. */
static void shift_multipliers(sparse_solver *s, double amount) {
    for (int position = 0; position < s->columns; position++) {
        double way = s->way[position], *multiplier = &s->multiplier[position];
        if (wrongness(*multiplier, way) > 0)
            *multiplier = 0;
        if (amount > 0 && fabs(way) == 1)
            *multiplier += way * amount * random_between(&s->random, 1, 2);
    }
}

sparse_result sparse_run_dual(sparse_solver *s, double room_to_cutoff, int *stuck) {
    shift_multipliers(s, 0);
    for (int k = 0; k < s->limits; k++)
        s->weight[k] = 1;
    for (int idle = 0, k; (k = choose_broken(s)) >= 0;) {
        if (sparse_must_stop(s))
            return SPARSE_PAUSED;
        int side = s->value[k] < s->lower[k] ? AT_LOWER : AT_UPPER, flips = 0;
        double target = side == AT_LOWER ? s->lower[k] : s->upper[k], squared_length = 0;
        sparse_express(s, k);
        int count = list_blockers(s, side, &squared_length);
        int leaving = choose_leaving(s, count, side * (target - s->value[k]), &flips);
        *stuck = k;
        if (leaving < 0)
            return SPARSE_UNBOUNDED;
        blocker chosen = s->blockers[leaving];
        double pivot = s->terms.value[chosen.position];
        double step = greater(chosen.slack, 0) / chosen.size;
        for (int b = 0; b < flips; b++)
            room_to_cutoff -= s->blockers[b].slack * range_at(s, s->blockers[b].position);
        if (flips > 0)
            flip(s, flips);
        room_to_cutoff -= step * side * (target - s->value[k]);
        s->edge.value[chosen.position] = 1;
        sparse_follow(s);
        bool doubtful = !(fabs(s->edge.value[k] - pivot) <= 1e-8 * fabs(pivot));
        if (doubtful && s->updates > 0) {
            clear_listed(&s->edge);
            if (!sparse_refactorise(s))
                return SPARSE_NO_ROOM;
            continue;
        }
        update_weights(s, (squared_length + 1) / (pivot * pivot));
        sparse_move(s, (target - s->value[k]) / pivot);
        for (int e = 0; e < s->terms.count; e++)
            s->multiplier[s->terms.index[e]] -= side * step * s->terms.value[s->terms.index[e]];
        s->multiplier[chosen.position] = side * step;
        s->shakiness += 1 / lesser(fabs(pivot), 1);
        if (!sparse_exchange(s, chosen.position, k, side) ||
            (sparse_needs_factorising(s) && !sparse_refactorise(s)))
            return SPARSE_NO_ROOM;
        if (room_to_cutoff < 0)
            return SPARSE_AT_CUTOFF;
        idle = step > sparse_dual_tolerance ? 0 : idle + 1;
        if (idle % STALL == STALL - 1)
            shift_multipliers(s, perturbation);
    }
    return SPARSE_FINISHED;
}
