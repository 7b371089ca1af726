/* The dual simplex method. The most broken limit, by steepest edge, becomes active; its multiplier
 * grows until another's reaches zero (with Harris's tolerance), and limits with two ends are
 * flipped on the way for as long as the cost still rises.
 *
 * Multipliers must start with the right signs. A few wrong ones are set to zero, which shifts the
 * costs. Many are put right by a first phase, on the same rows with each end at 0 or, for an
 * infinite one, at 1: there every limit can be flipped, and the least cost is their wrongness. */
#include "lp/sparse/state.h"
#include "support/random.h"
#include "support/vector.h"

enum { STALL = 12, UNFILTERED = 64 };

static const double perturbation = 3e-7;
static const double widest_flip = 1e4;

static double range_of(const sparse_solver *s, int k) {
    return s->upper[k] - s->lower[k];
}

static double size_of(const sparse_solver *s, candidate c) {
    return fabs(s->terms.value[c.index]);
}

/* In a tie a row is let go before a column, which keeps the basis small. */
static bool is_better_pivot(const sparse_solver *s, candidate a, candidate b) {
    return size_of(s, a) != size_of(s, b) ? size_of(s, a) > size_of(s, b) : a.index > b.index;
}

/* Ranks them by the step at which their multipliers reach zero. Those beyond one that no flip could
 * pass are left out. */
VECTORISED static int list_blockers(sparse_solver *s, int side, double miss, double leeway) {
    const int *index = s->terms.index;
    const double *terms = s->terms.value, *ways = s->way, *multiplier = s->multiplier;
    int *found = s->queue, count = 0, kept = 0;
    double reach = HUGE_VAL, least = s->least_pivot;
    for (int e = 0, end = s->terms.count; e < end; e++) {
        int k = index[e];
        double rate = side * terms[k], way = ways[k];
        way = way == EITHER_WAY ? copysign(1, rate) : way;
        double size = rate * way, slack = multiplier[k] * way;
        found[count] = k;
        if (e >= UNFILTERED && !((size > least) & (slack <= reach * size)))
            continue;
        count += size > least;
        bool stops = (size > least) & (size * range_of(s, k) >= miss);
        reach = lesser(stops ? (greater(slack, 0) + leeway) / size : HUGE_VAL, reach);
    }
    for (int b = 0; b < count; b++) {
        int k = found[b];
        double step = multiplier[k] / (side * terms[k]);
        s->blockers[kept] = (candidate){step, fabs(terms[k]) * range_of(s, k), k};
        kept += step <= reach;
    }
    s->p->work += 6 * s->terms.count + 20 * count;
    return kept;
}

/* Returns the blocker that is let go, with an index of -1 if there is none. Those before `flips`
 * can be passed. */
static candidate choose_blocker(sparse_solver *s, int count, double miss, double leeway,
                                int *flips) {
    candidate *list = s->blockers;
    *flips = kernel_take_lowest(list, count, miss);
    if (*flips == count)
        return (candidate){.index = -1};
    double reach = HUGE_VAL, largest = 0;
    candidate best = list[*flips];
    for (int b = *flips; b < count; b++)
        reach = lesser(greater(list[b].rank, 0) + leeway / size_of(s, list[b]), reach);
    for (int b = *flips; b < count; b++)
        if (list[b].rank <= reach && is_better_pivot(s, list[b], best))
            best = list[b];
    for (int b = 0; b < *flips; b++)
        largest = greater(size_of(s, list[b]), largest);
    /* A shorter step is worth it for a much larger pivot. */
    double wanted = 0.1 * lesser(largest, 1);
    for (int b = 0; b < *flips; b++)
        if (size_of(s, list[b]) >= wanted &&
            (size_of(s, best) < wanted || list[b].rank > best.rank))
            best = list[b];
    return best;
}

/* Adds step * edge to the values, and clears the edge. */
VECTORISED static void move(sparse_solver *s, double step) {
    double farthest = 0;
    for (int e = 0; e < s->edge.count; e++) {
        int k = s->edge.index[e];
        s->value[k] += step * s->edge.value[k];
        farthest = greater(fabs(s->edge.value[k]), farthest);
        s->edge.value[k] = 0;
    }
    note_faults(s, DUAL_METHOD, &s->edge);
    s->edge.count = 0;
    s->shakiness += 0.1 * fabs(step) * farthest;
}

/* Flips the blockers whose multipliers the step makes wrong. Returns what the cost rises by. */
static double flip(sparse_solver *s, int count, double step, double leeway) {
    double rise = 0;
    int flipped = 0;
    for (const candidate *b = s->blockers; b < s->blockers + count; b++) {
        if (!((step - b->rank) * size_of(s, *b) > leeway) || step == 0)
            continue;
        sparse_push(s, b->index, s->way[b->index] * range_of(s, b->index), &s->edge);
        s->queue[flipped++] = b->index;
        rise += b->rank * b->amount;
    }
    if (flipped == 0)
        return 0;
    sparse_follow(s, false, &s->edge);
    move(s, 1);
    for (int b = 0; b < flipped; b++) {
        s->state[s->queue[b]] = (signed char)-s->state[s->queue[b]];
        sparse_set_way(s, s->queue[b]);
    }
    return rise;
}

/* A weight is the squared length of a limit's terms in the rows. */
static double exact_weight(const sparse_solver *s) {
    double total = 0;
    for (int e = 0; e < s->terms.count && s->terms.index[e] >= s->columns; e++)
        total += s->terms.value[s->terms.index[e]] * s->terms.value[s->terms.index[e]];
    return total;
}

/* Forrest and Goldfarb's update, or a guess that saves a solve. */
VECTORISED static void update_weights(sparse_solver *s, double weight, double pivot, bool exactly) {
    for (int e = 0; exactly && e < s->terms.count && s->terms.index[e] >= s->columns; e++)
        if (s->state[s->terms.index[e]] != BASIC)
            sparse_push(s, s->terms.index[e], s->terms.value[s->terms.index[e]], &s->overlap);
    if (exactly)
        sparse_follow(s, false, &s->overlap);
    double reciprocal = 1 / pivot;
    for (int e = 0; e < s->edge.count; e++) {
        int k = s->edge.index[e];
        double share = s->edge.value[k] * reciprocal;
        s->weight[k] =
            exactly
                ? greater(s->weight[k] + share * (share * weight - 2 * s->overlap.value[k]), 1e-4)
                : greater(share * share * weight, s->weight[k]);
    }
    clear_listed(&s->overlap);
}

static double typical_cost(const sparse_solver *s) {
    double total = 0, count = 0;
    for (int j = 0; j < s->columns; j++) {
        total += sqrt(fabs(s->p->cost[j]));
        count += s->p->cost[j] != 0;
    }
    return count > 0 ? total * total / (count * count) : 1;
}

/* Parts the multipliers that tie, by random amounts. Returns a tolerance that is well below those.
 */
static double perturb(sparse_solver *s) {
    double typical = typical_cost(s);
    for (int k = 0; k < s->limits; k++)
        if (fabs(s->way[k]) == 1) {
            double size = typical + (k < s->columns ? fabs(s->p->cost[k]) : 0);
            s->multiplier[k] = s->way[k] * (greater(s->way[k] * s->multiplier[k], 0) +
                                            perturbation * size * random_between(&s->random, 1, 2));
        }
    s->p->work += 20 * (int64_t)s->limits;
    return greater(0.02 * perturbation * typical, s->dual_tolerance);
}

static sparse_result iterate(sparse_solver *s, bool is_long, double room_to_cutoff, int *stuck) {
    double leeway = is_long ? perturb(s) : s->dual_tolerance;
    sparse_list_faults(s, DUAL_METHOD);
    for (int idle = 0, k; (k = sparse_worst_fault(s, DUAL_METHOD)) >= 0;) {
        if (sparse_must_stop(s))
            return SPARSE_PAUSED;
        int side = s->value[k] < s->lower[k] ? AT_LOWER : AT_UPPER, flips = 0;
        double target = side == AT_LOWER ? s->lower[k] : s->upper[k];
        double miss = side * (target - s->value[k]) - s->primal_tolerance;
        sparse_express(s, k);
        double weight = exact_weight(s), guessed = s->weight[k];
        s->weight[k] = weight;
        if (is_long && guessed < 0.25 * weight)
            continue;
        candidate chosen =
            choose_blocker(s, list_blockers(s, side, miss, leeway), miss, leeway, &flips);
        *stuck = k;
        if (chosen.index < 0)
            return SPARSE_UNBOUNDED;
        double pivot = s->terms.value[chosen.index], step = greater(chosen.rank, 0);
        room_to_cutoff -= flip(s, flips, step, leeway);
        room_to_cutoff -= step * side * (target - s->value[k]);
        sparse_push(s, chosen.index, 1, &s->edge);
        sparse_follow(s, true, &s->edge);
        bool doubtful = !(fabs(s->edge.value[k] - pivot) <= 1e-8 * fabs(pivot)) && s->updates > 0;
        if (!doubtful) {
            update_weights(s, weight, pivot, is_long);
            s->weight[chosen.index] = weight / (pivot * pivot);
            move(s, (target - s->value[k]) / pivot);
            for (int e = 0; e < s->terms.count && step > 0; e++)
                s->multiplier[s->terms.index[e]] -= side * step * s->terms.value[s->terms.index[e]];
            s->multiplier[k] = side * step;
            if (!sparse_exchange(s, chosen.index, k, side, pivot))
                return SPARSE_NO_ROOM;
        }
        clear_listed(&s->edge);
        if (doubtful || sparse_needs_factorising(s)) {
            if (!sparse_refactorise(s))
                return SPARSE_NO_ROOM;
            sparse_list_faults(s, DUAL_METHOD);
        }
        if (room_to_cutoff < 0)
            return SPARSE_AT_CUTOFF;
        idle = step > 0 && step * fabs(pivot) > s->dual_tolerance ? 0 : idle + 1;
        if (idle > STALL + s->limits / 200) {
            leeway = perturb(s);
            idle = 0;
        }
    }
    return SPARSE_FINISHED;
}

/* Flips what is within that range of its right end. Returns how many are still wrong. */
static int flip_wrong_limits(sparse_solver *s, double widest, bool *flipped) {
    int left = 0;
    sparse_list_faults(s, PRIMAL_METHOD);
    for (int b = 0; b < s->faulty.count; b++) {
        int k = s->faulty.limits[b];
        bool matters = fault_of(s, PRIMAL_METHOD, k) > 100 * s->dual_tolerance;
        if (matters && range_of(s, k) < widest) {
            s->state[k] = (signed char)-s->state[k];
            sparse_set_way(s, k);
            *flipped = true;
        } else {
            left += matters;
        }
    }
    return left;
}

static sparse_result run_first_phase(sparse_solver *s) {
    for (int k = 0; k < s->limits; k++) {
        double reach = isinf(s->lower[k]) && isinf(s->upper[k]) ? 1e3 : 1;
        s->lower[k] = isinf(s->lower[k]) ? -reach : 0;
        s->upper[k] = isinf(s->upper[k]) ? reach : 0;
        if (s->state[k] != BASIC)
            s->state[k] = s->multiplier[k] < 0 || (s->multiplier[k] == 0 && s->lower[k] < 0)
                              ? AT_UPPER
                              : AT_LOWER;
    }
    sparse_compute_values(s);
    int stuck = 0;
    sparse_result result = iterate(s, true, HUGE_VAL, &stuck);
    sparse_load_limits(s);
    for (int k = 0; k < s->limits; k++)
        if (s->state[k] != BASIC) {
            s->state[k] = s->multiplier[k] < 0 ? AT_UPPER : AT_LOWER;
            s->value[k] = 0;
        }
    if (result != SPARSE_NO_ROOM)
        sparse_compute_values(s);
    return result;
}

sparse_result sparse_run_dual(sparse_solver *s, dual_run run, double cutoff, int *stuck) {
    for (int k = 0; k < s->limits && !s->has_dual_weights; k++)
        s->weight[k] = 1;
    s->has_dual_weights = true;
    bool flipped = false;
    int wrong = flip_wrong_limits(s, run == SHORT_RUN_UNFLIPPED ? 0 : widest_flip, &flipped);
    bool is_long = run == LONG_RUN;
    if (is_long && wrong > 0) {
        if (run_first_phase(s) == SPARSE_NO_ROOM)
            return SPARSE_NO_ROOM;
        sparse_list_faults(s, PRIMAL_METHOD);
    } else if (flipped) {
        sparse_compute_values(s);
    }
    for (int b = 0; b < s->faulty.count; b++)
        if (fault_of(s, PRIMAL_METHOD, s->faulty.limits[b]) > 0)
            s->multiplier[s->faulty.limits[b]] = 0;
    double room = wrong > 0 ? HUGE_VAL : cutoff - vector_dot(s->columns, s->p->cost, s->value);
    /* Perturbed costs rise a little faster than the true ones. */
    return iterate(s, is_long, is_long ? room + 1e-4 * fabs(room) : room, stuck);
}
