/* The dual simplex method with steepest edges and a bound-flipping ratio test. */
#include "lp/dense/simplex.h"

#include "lp/dense/inverse.h"
#include "lp/dense/tableau.h"
#include "lp/dense/vertex.h"
#include "support/numeric.h"
#include "support/random.h"

static const double PERTURBATION = 1e-7;
/* A cost of the wrong sign becomes this share of its opposite: zero would make ties. */
static const double MIRRORED_SHARE = 0.01;
static const double STABLE_SHARE = 1e-3;

VECTORISED int kernel_worst_head(const kernel *k) {
    const double *value = k->heads.value, *lower = k->heads.lower, *upper = k->heads.upper;
    const double *weight = k->heads.weight;
    double tolerance = k->primal_tolerance;
    int64_t best = 0, end = padded(head_count(k));
    for (int64_t h = 0; h < end; h++) {
        double outside = greater(lower[h] - value[h], value[h] - upper[h]);
        int64_t key =
            key_of(steepness(outside, fabs(weight[h])), h) & -(int64_t)(outside > tolerance);
        best = key > best ? key : best;
    }
    return index_in(best);
}

/* Flips the first `count` places in `moved`, and gives the change in the cost. */
static double flip_places(kernel *k, int count) {
    if (count == 0)
        return 0;
    double change = 0;
    for (int m = 0; m < count; m++) {
        k->moved_by[m] = kernel_flip_place(k, k->moved[m]);
        change += k->moved_by[m] * k->places.reduced[k->moved[m]];
    }
    kernel_follow_moves(k, count, k->moved, k->moved_by, k->heads.shift);
    block_add_multiple(1, k->heads.shift, head_count(k), k->heads.value);
    return change;
}

static void perturb_costs(kernel *k) {
    place_arrays *places = &k->places;
    for (int q = 0; q < place_count(k); q++)
        places->reduced[q] += places->sign[q] * PERTURBATION * random_between(&k->random, 1, 2);
    k->costs_changed = true;
}

/* A place whose cost has the wrong sign is flipped or, failing that, has its cost changed. Gives
 * whether the costs are still the objective's, but for a perturbation. */
static bool make_costs_feasible(kernel *k) {
    place_arrays *places = &k->places;
    int count = 0, flips = 0, ties = 0, end = place_count(k), *wrong = k->moved;
    kernel_aim_free_places(k, places->reduced, 1);
    for (int q = 0; q < end; q++) {
        wrong[count] = q;
        count += places->sign[q] * places->reduced[q] < -k->dual_tolerance;
        ties += (places->sign[q] != 0) & (places->reduced[q] == 0);
    }
    for (int c = 0; c < count; c++) {
        int q = wrong[c];
        if (places->range[q] < INFINITY && k->flip_to_start) {
            k->moved[flips++] = q;
        } else {
            places->reduced[q] *= places->any_free ? 0 : -MIRRORED_SHARE;
            k->costs_changed = true;
        }
    }
    flip_places(k, flips);
    if (2 * ties > k->set.slots && !places->any_free)
        perturb_costs(k);
    return flips == count;
}

/* Ranks each place that would help by the dual step at which its cost changes sign; the others get
 * infinity. Gives the step beyond which one place alone would overshoot, by Harris's rule. */
VECTORISED static double rank_places(const kernel *k, double direction, double violation,
                                     double *restrict rank) {
    const double *sign = k->places.sign, *rate = k->places.rate, *range = k->places.range;
    const double *reduced = k->places.reduced;
    double tolerance = k->dual_tolerance / 2;
    int64_t limit = bits_of(DBL_MAX);
    int end = padded(place_count(k));
    for (int q = 0; q < end; q++) {
        double help = direction * sign[q] * rate[q], cost = greater(sign[q] * reduced[q], 0);
        double reciprocal = 1 / greater(help, LEAST_PIVOT);
        double useless = help > LEAST_PIVOT ? 0 : INFINITY;
        double too_short = help * range[q] >= violation ? useless : INFINITY;
        rank[q] = cost * reciprocal + useless;
        int64_t reach = bits_of((cost + tolerance) * reciprocal + too_short);
        limit = reach < limit ? reach : limit;
    }
    return from_bits(limit);
}

static int list_candidates(kernel *k, double direction, double violation) {
    const place_arrays *places = &k->places;
    double *rank = places->overlap, limit = rank_places(k, direction, violation, rank);
    int end = place_count(k), *listed = k->moved;
    int count = block_list_at_most(rank, end, limit, listed);
    for (int c = 0; c < count; c++) {
        int q = listed[c];
        k->candidates[c] = (candidate){rank[q], fabs(places->rate[q]) * places->range[q], q};
    }
    k->p->work += 10 * end + 50 * count;
    return count;
}

/* The largest pivot among the candidates that are reached together with the first one not passed.
 */
static int harris_choice(const kernel *k, int passed, int count) {
    const candidate *c = k->candidates;
    const double *rate = k->places.rate;
    double limit = INFINITY;
    int best = passed;
    for (int i = passed; i < count; i++)
        if (c[i].rank < limit)
            limit = lesser(limit, c[i].rank + k->dual_tolerance / 2 / fabs(rate[c[i].index]));
    for (int i = passed; i < count; i++)
        if (c[i].rank <= limit && fabs(rate[c[i].index]) > fabs(rate[c[best].index]))
            best = i;
    return best;
}

/* A shorter step is better than a pivot far below one that it passes. */
static int stable_choice(const kernel *k, int passed, int choice) {
    const candidate *c = k->candidates;
    const double *rate = k->places.rate;
    double largest = 0;
    for (int i = 0; i < passed; i++)
        largest = greater(largest, fabs(rate[c[i].index]));
    double least = STABLE_SHARE * largest;
    if (fabs(rate[c[choice].index]) >= least)
        return choice;
    choice = -1;
    for (int i = 0; i < passed; i++)
        if (fabs(rate[c[i].index]) >= least && (choice < 0 || c[i].rank > c[choice].rank))
            choice = i;
    return choice;
}

/* The place to enter, or -1 if all of them together cannot close the violation. Lists in `moved`
 * those that the step passes. */
static int ratio_test(kernel *k, double direction, double violation, int *flips) {
    const candidate *c = k->candidates;
    kernel_aim_free_places(k, k->places.rate, -direction);
    double needed = violation - k->primal_tolerance / 2;
    int count = list_candidates(k, direction, needed);
    int passed = kernel_take_lowest(k->candidates, count, needed);
    if (passed == count)
        return -1;
    int choice = stable_choice(k, passed, harris_choice(k, passed, count));
    *flips = 0;
    for (int i = 0; choice >= 0 && i < passed; i++) {
        k->moved[*flips] = c[i].index;
        *flips += c[i].rank < c[choice].rank || choice >= passed;
    }
    return choice < 0 ? -1 : c[choice].index;
}

static double row_metric(const kernel *k, int head) {
    return k->p->row[k->set.row_of[head]].squared_length;
}

static void forget_weights(kernel *k) {
    head_arrays *heads = &k->heads;
    for (int h = 0; h < padded(head_count(k)); h++)
        heads->weight[h] = UNKNOWN_WEIGHT;
}

/* A head's weight from its rates by binding row, whose products with the metric are kept. */
static double exact_weight(kernel *k, int head, const double *rates, double *weighted) {
    int size = k->inverse.size;
    double own = head < k->heads.first_basic ? row_metric(k, head) : 0;
    return own + 1e-30 + block_weigh(rates, k->inverse.row_metric, size, weighted);
}

/* Marks with -1 the heads that are outside their limits and have no weight, and others with 0. */
VECTORISED static void mark_unweighed(const kernel *k, double *restrict mark) {
    const double *value = k->heads.value, *lower = k->heads.lower, *upper = k->heads.upper;
    const double *weight = k->heads.weight;
    double tolerance = k->primal_tolerance;
    int end = padded(head_count(k));
    for (int h = 0; h < end; h++) {
        double outside = greater(lower[h] - value[h], value[h] - upper[h]);
        mark[h] = ((outside > tolerance) & (weight[h] < 0)) ? -1 : 0;
    }
}

/* A weight is first computed when its head is outside its limits, so most are not. */
static int steepest_head(kernel *k) {
    head_arrays *heads = &k->heads;
    int worst = kernel_worst_head(k), *unknown = k->moved;
    if (worst < 0 || !(heads->weight[worst] < 0))
        return worst;
    mark_unweighed(k, heads->shift);
    int count = block_list_at_most(heads->shift, head_count(k), -1, unknown);
    for (int c = 0; c < count && !must_stop(k); c++) {
        kernel_rates_by_binding_row(k, unknown[c], k->other_weights);
        heads->weight[unknown[c]] = exact_weight(k, unknown[c], k->other_weights, k->factors);
    }
    return kernel_worst_head(k);
}

/* Forrest and Goldfarb's recurrence. Cancellation can spoil it, so a weight keeps a floor. */
VECTORISED static void update_weights(kernel *k, double pivot, double length) {
    const double *restrict rate = k->heads.rate, *restrict overlap = k->heads.shift;
    double *restrict weight = k->heads.weight;
    double reciprocal = 1 / pivot;
    int end = padded(head_count(k));
    for (int h = 0; h < end; h++) {
        double share = rate[h] * reciprocal, old = weight[h];
        double updated = greater(old + share * (share * length - 2 * overlap[h]), 1e-6 * old);
        weight[h] = old > 0 ? greater(updated, 1e-30) : old;
    }
}

static bool pivot_on(kernel *k, exchange *e) {
    head_arrays *heads = &k->heads;
    double pivot = heads->rate[e->leaving];
    double length = exact_weight(k, e->leaving, k->places.rate + k->places.first_row, k->factors);
    kernel_follow_binding_rows(k, k->factors, heads->shift);
    update_weights(k, pivot, length);
    if (!kernel_make_exchange(k, e))
        return false;
    heads->weight[e->entering] = length / (pivot * pivot);
    k->places.weight[e->leaving] = UNKNOWN_WEIGHT;
    k->stale_weights += 2;
    k->row_weights_known = false;
    return true;
}

run_result kernel_run_dual(kernel *k, double cutoff, int *stuck_head) {
    head_arrays *heads = &k->heads;
    place_arrays *places = &k->places;
    const double one = 1;
    bool changed_before = k->costs_changed;
    if (!make_costs_feasible(k) || changed_before)
        cutoff = INFINITY;
    k->values_exact = false;
    forget_weights(k);
    double objective = kernel_objective_value(k);
    int stalled = 0;
    for (int pivots = 0; pivots < RUN_LENGTH + 2 * k->inverse.size && !must_stop(k); pivots++) {
        int h = steepest_head(k), flips = 0;
        if (h < 0)
            return RUN_FINISHED;
        if (objective > cutoff)
            return RUN_AT_CUTOFF;
        int side = heads->value[h] < heads->lower[h] ? AT_LOWER : AT_UPPER;
        double target = side == AT_LOWER ? heads->lower[h] : heads->upper[h];
        kernel_rates_of_head(k, h, NULL);
        int q = ratio_test(k, side, fabs(target - heads->value[h]), &flips);
        if (q < 0) {
            *stuck_head = h;
            return RUN_UNBOUNDED;
        }
        objective += flip_places(k, flips);
        kernel_follow_moves(k, 1, &q, &one, heads->rate);
        double pivot = heads->rate[h], step = (target - heads->value[h]) / pivot;
        if (!(fabs(pivot - places->rate[q]) < 1e-3 * fabs(pivot))) {
            k->inverse.valid = false;
            return RUN_PAUSED;
        }
        bool risky = fabs(pivot) < SMALL_PIVOT * block_largest_size(heads->rate, head_count(k));
        if (places->sign[q] * places->reduced[q] < 0)
            places->reduced[q] = 0;
        stalled = fabs(places->reduced[q]) > k->dual_tolerance ? 0 : stalled + 1;
        objective += step * places->reduced[q];
        if (!pivot_on(k, &(exchange){q, h, side, step, true}))
            return RUN_TOO_LARGE;
        if (risky)
            return RUN_PAUSED;
        if (stalled == STALL)
            perturb_costs(k);
    }
    return RUN_PAUSED;
}
