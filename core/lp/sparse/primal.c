/* The primal simplex method. The active limit whose multiplier is most wrong, by Devex weights, is
 * let go, and the vertex moves along its edge until another limit blocks (with Harris's tolerance).
 */
#include "lp/sparse/state.h"
#include "support/random.h"

enum { STALL = 30 };

static const double perturbation = 1e-7;

/* Its rank is the step to it and its amount the pivot, which is zero if nothing blocks within
 * `reach`. */
VECTORISED static candidate choose_blocker(sparse_solver *s, double direction, double reach) {
    const double *ends[] = {s->lower, s->upper}, *rates = s->edge.value, *value = s->value;
    const int *index = s->edge.index;
    candidate *found = s->blockers;
    int count = 0;
    double own_reach = reach, least = s->least_pivot, leeway = s->primal_tolerance / 2;
    for (int e = 1, end = s->edge.count; e < end; e++) {
        int k = index[e];
        double rate = direction * rates[k], size = fabs(rate);
        double slack = fabs(greater((ends[rate > 0][k] - value[k]) * copysign(1, rate), 0));
        if (!((size > least) & (slack < reach * size)))
            continue;
        found[count++] = (candidate){slack / size, size, k};
        reach = lesser((slack + leeway) / size, reach);
    }
    candidate best = {0};
    for (int b = 0; b < count && reach < own_reach; b++)
        if (s->blockers[b].rank <= reach && s->blockers[b].amount > best.amount)
            best = s->blockers[b];
    return best;
}

/* Widens the limits that are met with nothing to spare, each by a random amount. */
static void shift_limits(sparse_solver *s) {
    for (int k = 0; k < s->limits; k++) {
        if (s->state[k] != BASIC)
            continue;
        if (s->value[k] - s->lower[k] < perturbation)
            s->lower[k] -= perturbation * random_between(&s->random, 1, 2);
        if (s->upper[k] - s->value[k] < perturbation)
            s->upper[k] += perturbation * random_between(&s->random, 1, 2);
    }
    s->limits_shifted = true;
    s->p->work += 10 * (int64_t)s->limits;
}

/* Adds step * edge to the values, and clears the edge. Returns its squared length in the columns.
 */
VECTORISED static double move(sparse_solver *s, double step) {
    double farthest = 0, length = 0;
    for (int e = 0; e < s->edge.count; e++) {
        int k = s->edge.index[e];
        double rate = s->edge.value[k];
        s->value[k] += step * rate;
        farthest = greater(fabs(rate), farthest);
        length += k < s->columns ? rate * rate : 0;
        s->edge.value[k] = 0;
    }
    s->edge.count = 0;
    s->shakiness += 0.1 * fabs(step) * farthest;
    return length;
}

VECTORISED static void update_multipliers(sparse_solver *s, int released, int k, double weight) {
    double pivot = s->terms.value[released], step = s->multiplier[released] / pivot;
    weight /= pivot * pivot;
    for (int e = 0; e < s->terms.count; e++) {
        int other = s->terms.index[e];
        double term = s->terms.value[other];
        s->multiplier[other] -= step * term;
        s->weight[other] = greater(term * term * weight, s->weight[other]);
    }
    note_faults(s, PRIMAL_METHOD, &s->terms);
    s->multiplier[k] = step;
    s->weight[k] = greater(weight, 1);
    s->p->work += 10 * s->terms.count;
}

static void reset_weights(sparse_solver *s) {
    for (int k = 0; k < s->limits; k++)
        s->weight[k] = 1;
    s->has_dual_weights = false;
}

sparse_result sparse_run_primal(sparse_solver *s) {
    if (!sparse_list_faults(s, PRIMAL_METHOD))
        return SPARSE_FINISHED;
    reset_weights(s);
    for (int idle = 0, released; (released = sparse_worst_fault(s, PRIMAL_METHOD)) >= 0;) {
        if (sparse_must_stop(s))
            return SPARSE_PAUSED;
        double direction = s->multiplier[released] < 0 ? 1 : -1;
        double range = s->upper[released] - s->lower[released];
        sparse_push(s, released, 1, &s->edge);
        sparse_follow(s, true, &s->edge);
        candidate block = choose_blocker(s, direction, range);
        if (block.amount == 0 && isinf(range)) {
            clear_listed(&s->edge);
            return SPARSE_UNBOUNDED;
        }
        if (block.amount == 0) {
            move(s, direction * range);
            s->state[released] = (signed char)-s->state[released];
            sparse_set_way(s, released);
            continue;
        }
        int k = block.index, side = direction * s->edge.value[k] > 0 ? AT_UPPER : AT_LOWER;
        sparse_express(s, k);
        double pivot = s->edge.value[k];
        if (!(fabs(s->terms.value[released] - pivot) <=
              (s->updates > 0 ? 1e-8 : 0.1) * block.amount)) {
            clear_listed(&s->edge);
            s->factored = false;
            return SPARSE_PAUSED;
        }
        update_multipliers(s, released, k, move(s, direction * block.rank));
        if (!sparse_exchange(s, released, k, side, pivot))
            return SPARSE_NO_ROOM;
        if (sparse_needs_factorising(s)) {
            if (!sparse_refactorise(s))
                return SPARSE_NO_ROOM;
            reset_weights(s);
            sparse_list_faults(s, PRIMAL_METHOD);
        }
        idle = block.rank > s->primal_tolerance ? 0 : idle + 1;
        if (idle > STALL + s->limits / 200) {
            shift_limits(s);
            idle = 0;
        }
    }
    return SPARSE_FINISHED;
}
