/* The primal simplex method with steepest edges and Harris's ratio test. An edge's length is taken
 * over the columns alone, each in units of its range, so it does not depend on the slack rows and
 * does not favour a column that has hardly any room to move. */
#include "lp/dense/simplex.h"

#include "lp/dense/tableau.h"
#include "lp/dense/vertex.h"
#include "support/numeric.h"
#include "support/random.h"

static void gather_basic_metric(const kernel *k, double *metric) {
    set_zero(metric, k->inverse.size);
    for (int s = 0; s < k->inverse.size; s++)
        metric[s] = k->metric[k->inverse.basic_slot[s]];
}

void kernel_forget_slot_weights(kernel *k, int first) {
    for (int slot = first; slot < k->set.slots; slot++) {
        double range = clamp(k->places.range[slot], 1e-4, 1e4);
        k->metric[slot] = 1 / (range * range);
        k->places.weight[slot] = UNKNOWN_WEIGHT;
    }
}

static void forget_stale_weights(kernel *k) {
    if (k->stale_weights >= TOO_STALE) {
        kernel_forget_slot_weights(k, 0);
        k->stale_weights = 0;
        k->row_weights_known = false;
    }
    for (int r = 0; !k->row_weights_known && r < k->inverse.size; r++)
        k->places.weight[k->places.first_row + r] = UNKNOWN_WEIGHT;
    k->row_weights_known = true;
}

/* An edge is first measured when it would lower the cost, so most are not. */
static void weigh_downhill_places(kernel *k) {
    place_arrays *places = &k->places;
    const basis_inverse *inverse = &k->inverse;
    int count = 0, end = place_count(k), *unknown = k->moved;
    for (int q = 0; q < end; q++) {
        unknown[count] = q;
        count +=
            (places->weight[q] < 0) & (-places->sign[q] * places->reduced[q] > k->dual_tolerance);
    }
    gather_basic_metric(k, k->factors);
    for (int c = 0; c < count && !must_stop(k); c++) {
        int q = unknown[c], r = q - places->first_row;
        if (r < 0)
            kernel_follow_slot(k, q, k->by_position);
        const double *moves = r < 0 ? k->by_position : inverse_row(inverse, r);
        places->weight[q] = (r < 0 ? k->metric[q] : 0) +
                            block_weigh(moves, k->factors, inverse->size, k->other_weights);
    }
}

VECTORISED static int steepest_place(const kernel *k) {
    const double *sign = k->places.sign, *reduced = k->places.reduced, *weight = k->places.weight;
    double tolerance = k->dual_tolerance;
    int64_t best = 0, end = padded(place_count(k));
    for (int64_t q = 0; q < end; q++) {
        double gain = -sign[q] * reduced[q];
        int64_t key = key_of(steepness(gain, fabs(weight[q])), q) & -(int64_t)(gain > tolerance);
        best = key > best ? key : best;
    }
    return index_in(best);
}

/* Harris's first pass: the longest step that leaves every head within the tolerance. */
VECTORISED static double longest_step(const kernel *k, double direction, double *restrict room) {
    const double *value = k->heads.value, *lower = k->heads.lower, *upper = k->heads.upper;
    const double *rate = k->heads.rate;
    double tolerance = k->primal_tolerance / 2;
    int64_t steepest = 0;
    int end = padded(head_count(k));
    for (int h = 0; h < end; h++) {
        double above = upper[h] - value[h], below = value[h] - lower[h];
        double ahead = direction * rate[h] > 0 ? above : below;
        room[h] = fabs(rate[h]) > LEAST_PIVOT ? ahead : INFINITY;
        int64_t speed = bits_of(fabs(rate[h]) / greater(room[h] + tolerance, tolerance / 64));
        steepest = speed > steepest ? speed : steepest;
    }
    return 1 / from_bits(steepest);
}

/* The second pass: the largest pivot among the heads that such a step would reach. */
VECTORISED static int blocking_head(const kernel *k, const double *room, double step) {
    const double *rate = k->heads.rate;
    int64_t best = 0, end = padded(head_count(k));
    for (int64_t h = 0; h < end; h++) {
        double size = fabs(rate[h]);
        int64_t key = key_of(bits_of(size), h) & -(int64_t)(room[h] <= step * size);
        best = key > best ? key : best;
    }
    return index_in(best);
}

/* Goldfarb and Reid's recurrence. Cancellation can spoil it, so a weight keeps a floor. */
VECTORISED static void update_weights(kernel *k, double pivot, double length, double floor) {
    const double *restrict rate = k->places.rate, *restrict overlap = k->places.overlap;
    double *restrict weight = k->places.weight;
    double reciprocal = 1 / pivot;
    int end = padded(place_count(k));
    for (int q = 0; q < end; q++) {
        double share = rate[q] * reciprocal;
        double updated = weight[q] + share * (share * length - 2 * overlap[q]);
        updated = greater(updated, share * share * floor + 1e-6 * weight[q] + 1e-30);
        weight[q] = weight[q] < 0 ? weight[q] : updated;
    }
}

static bool pivot_on(kernel *k, exchange *e) {
    const double *moves = k->heads.rate + k->heads.first_basic;
    double *edge = k->factors, pivot = k->heads.rate[e->leaving];
    gather_basic_metric(k, edge);
    double own = e->entering < k->places.first_row ? k->metric[e->entering] : 0;
    double length = own + block_weigh(moves, edge, k->inverse.size, edge);
    double error = fabs(k->places.weight[e->entering] / length - 1);
    k->stale_weights += error > 0.5;
    kernel_rates_of_head(k, e->leaving, edge);
    update_weights(k, pivot, length, own);
    if (!kernel_make_exchange(k, e))
        return false;
    k->places.weight[e->leaving] = length / (pivot * pivot);
    return true;
}

/* Moves the limits that heads are on a little way off, each by its own amount. */
static void perturb_limits(kernel *k) {
    head_arrays *heads = &k->heads;
    for (int h = 0; h < head_count(k); h++) {
        double shift = k->primal_tolerance * random_between(&k->random, 100, 1000);
        if (heads->value[h] - heads->lower[h] < shift)
            heads->lower[h] -= shift;
        if (heads->upper[h] - heads->value[h] < shift)
            heads->upper[h] += shift;
    }
    k->perturbed = true;
}

run_result kernel_run_primal(kernel *k) {
    head_arrays *heads = &k->heads;
    const double one = 1;
    double *room = heads->shift;
    int stalled = 0;
    for (int pivots = 0; pivots < RUN_LENGTH + 2 * k->inverse.size && !must_stop(k);) {
        kernel_aim_free_places(k, k->places.reduced, 1);
        forget_stale_weights(k);
        int q = steepest_place(k);
        if (q < 0)
            return RUN_FINISHED;
        if (k->places.weight[q] < 0) {
            weigh_downhill_places(k);
            q = steepest_place(k);
        }
        double direction = k->places.sign[q];
        kernel_follow_moves(k, 1, &q, &one, heads->rate);
        double longest = longest_step(k, direction, room);
        k->values_exact = false;
        if (!(longest < k->places.range[q])) {
            if (k->places.range[q] == INFINITY)
                return RUN_UNBOUNDED;
            block_add_multiple(kernel_flip_place(k, q), heads->rate, head_count(k), heads->value);
            continue;
        }
        int h = blocking_head(k, room, longest * (1 + 1e-12));
        if (h < 0)
            return RUN_PAUSED;
        double pivot = heads->rate[h];
        bool risky = fabs(pivot) < SMALL_PIVOT * block_largest_size(heads->rate, head_count(k));
        stalled = room[h] > k->primal_tolerance ? 0 : stalled + 1;
        exchange e = {q, h, direction * pivot > 0 ? AT_UPPER : AT_LOWER,
                      direction * greater(room[h], 0) / fabs(pivot), false};
        if (!pivot_on(k, &e))
            return RUN_TOO_LARGE;
        pivots++;
        if (risky)
            return RUN_PAUSED;
        if (stalled == STALL) {
            perturb_limits(k);
            stalled = 0;
        }
    }
    return RUN_PAUSED;
}
