/* All that matters of x is the outputs y = (N(x), D(x)). Planes that hold for every y make a small
 * sum of ratios, whose bound is true. A point of it that beats the best value is either near a
 * mixture of known points, which is feasible, or shows where to ask the large program for one more
 * plane. */
#include "solve/few_ratios.h"

#include "convex/outcomes.h"
#include "solve/course.h"
#include "support/vector.h"

enum { DESCENTS = 4, LINE_TRIALS = 42, ROUNDS_BETWEEN_BOUNDS = 40 };

/* Of the gap that is allowed: for the small problem, and at least for a plane. */
static const double small_share = 0.8, plane_share = 0.05;
/* Of a target's distance from the known points: the gap that its plane may have. */
static const double distance_share = 0.15;

typedef struct {
    solver *s;
    subproblem *p;
    outcome_set set;
    int count;                 /* of outputs */
    double best[MOST_OUTPUTS]; /* those of the best mixture, whose real ones may be better */
    double value, bound;       /* the first is the objective at `best` */
    double cutoff;             /* a search of the small problem ends at any point below this */
    int64_t nodes;
} outcome_search;

static double objective_at(const outcome_search *o, const double *y) {
    double value = y[0];
    for (int k = 1; k < o->count; k += 2)
        value += y[k] / y[k + 1];
    return isnan(value) ? HUGE_VAL : value;
}

static void gradient_at(const outcome_search *o, const double *y, double *gradient) {
    gradient[0] = 1;
    for (int k = 1; k < o->count; k += 2) {
        gradient[k] = 1 / y[k + 1];
        gradient[k + 1] = -y[k] / (y[k + 1] * y[k + 1]);
    }
}

static double allowed_gap(const outcome_search *o) {
    return monitor_tolerance(&o->s->watch, o->value);
}

/* ---- The small problem ---- */

static ratiod_error add_terms(const outcome_search *o, ratiod_problem *small) {
    static const double one = 1;
    ratiod_error error = RATIOD_OK;
    for (int k = 0; k < o->count && !error; k++)
        error = ratiod_add_variable(
            small, &(ratiod_variable){NULL, nudge_down(o->set.ranges[k].lower),
                                      nudge_up(o->set.ranges[k].upper), RATIOD_CONTINUOUS});
    for (int k = 0; k < o->count && !error; k += 2) {
        int top = k > 0 ? k - 1 : 0;
        error = ratiod_add_ratio(small, &(ratiod_ratio){1,
                                                        {.linear = {1, &top, &one, 0}},
                                                        {.linear = {k > 0, &k, &one, k == 0}},
                                                        NULL});
    }
    return error;
}

/* A problem's numbers may be read a unit off in their last place, which the sides allow for. */
static ratiod_problem *small_problem(const outcome_search *o) {
    ratiod_problem *small = ratiod_problem_create();
    ratiod_error error = small ? add_terms(o, small) : RATIOD_ERROR_MEMORY;
    for (const outcome_plane *plane = o->set.planes;
         plane != o->set.planes + o->set.plane_count && !error; plane++) {
        int index[MOST_OUTPUTS], count = 0;
        double value[MOST_OUTPUTS], size = fabs(plane->level);
        for (int k = 0; k < o->count; k++) {
            index[count] = k;
            value[count] = plane->weights[k];
            count += plane->weights[k] != 0;
            size += end_product(fabs(plane->weights[k]), interval_size(o->set.ranges[k]));
        }
        error = ratiod_add_constraint(
            small, &(ratiod_constraint){.linear = {count, index, value, 0},
                                        .lower = plane->level - rounding_share(0) * size,
                                        .upper = HUGE_VAL});
    }
    if (!error)
        return small;
    ratiod_problem_free(small);
    return NULL;
}

static bool goes_on(const ratiod_progress *progress, void *context) {
    outcome_search *o = context;
    o->s->watch.nodes += progress->nodes - o->nodes;
    o->nodes = progress->nodes;
    return !monitor_poll(&o->s->watch) && !(progress->objective < o->cutoff);
}

/* Raises the bound. False unless it gives a target that beats the best value by more than the gap.
 */
static bool find_target(outcome_search *o, bool for_bound, double *target) {
    ratiod_options options = ratiod_default_options();
    options.abs_gap = small_share * allowed_gap(o);
    options.rel_gap = 0;
    options.time_limit = HUGE_VAL;
    options.threads = o->s->watch.options->threads;
    options.start = o->best;
    options.callback = goes_on;
    options.context = o;
    options.node_limit = for_bound ? 200 : 0;
    double beaten = lesser(o->value, o->s->best.value) - (1 - small_share) * allowed_gap(o);
    o->cutoff = for_bound ? -HUGE_VAL : beaten;
    o->nodes = 0;
    ratiod_problem *small = small_problem(o);
    ratiod_result result = {.objective = NAN, .bound = NAN};
    bool found = small && solve_course(small, &options, true, NULL, &result) == RATIOD_OK &&
                 result.objective < beaten;
    if (found)
        dense_copy(o->count, result.solution, target);
    o->bound = greater(result.bound, o->bound);
    monitor_record_bound(&o->s->watch, o->bound);
    ratiod_result_free(&result);
    ratiod_problem_free(small);
    return found;
}

/* ---- Points and planes ---- */

/* Returns the target's distance from the known points. */
static double approach(outcome_search *o, const double *target, double *weights) {
    double nearest[MOST_OUTPUTS], distance = outcomes_separate(&o->set, target, weights, nearest);
    if (distance > -HUGE_VAL && objective_at(o, nearest) < o->value) {
        o->value = objective_at(o, nearest);
        dense_copy(o->count, nearest, o->best);
        solver_try(o->s, o->p, o->set.form->graph.m, outcomes_mixture(&o->set));
    }
    return distance;
}

/* Distances are then in the objective's units. */
static bool measure_from_best(outcome_search *o) {
    double units[MOST_OUTPUTS], most = 0;
    gradient_at(o, o->best, units);
    for (int k = 0; k < o->count; k++)
        most = greater(fabs(units[k] * o->best[k]), most);
    for (int k = 2; k < o->count; k += 2)
        units[k] = greater(fabs(units[k]), 0.05 * most / fabs(o->best[k]));
    for (int k = 0; k < o->count; k++)
        units[k] = fabs(units[k]);
    return isfinite(most) && outcomes_set_units(&o->set, o->best, units);
}

static const outcome *best_known_point(const outcome_search *o) {
    const outcome *best = o->set.points;
    for (const outcome *other = best; other != o->set.points + o->set.point_count; other++)
        best = objective_at(o, other->outputs) < objective_at(o, best->outputs) ? other : best;
    return best;
}

static double best_on_segment(const outcome_search *o, const double *end, double *found) {
    double least = o->value, y[MOST_OUTPUTS] = {0};
    for (int trial = 0; trial < LINE_TRIALS; trial++) {
        double share = pow(0.8, trial);
        for (int k = 0; k < o->count; k++)
            y[k] = o->best[k] + share * (end[k] - o->best[k]);
        if (objective_at(o, y) < least) {
            least = objective_at(o, y);
            dense_copy(o->count, y, found);
        }
    }
    return least;
}

/* Frank and Wolfe's steps, towards the point that is best for the objective's slope. False if that
 * slope asks for an output's worst value, which no convex program finds. */
static bool descend(outcome_search *o) {
    double weights[MOST_OUTPUTS], target[MOST_OUTPUTS], least = plane_share * allowed_gap(o);
    for (int round = 0; round < DESCENTS; round++) {
        gradient_at(o, o->best, weights);
        for (int k = 0; k < o->count; k++)
            if (!isfinite(weights[k]) ||
                !(output_convexity(o->set.form, k) & (weights[k] >= 0 ? CONVEX : CONCAVE)))
                return false;
        if (!outcomes_ask(&o->set, weights, least / 2))
            return false;
        if (!(best_on_segment(o, o->set.points[o->set.point_count - 1].outputs, target) <
              o->value - least))
            break;
        approach(o, target, weights);
    }
    return true;
}

static bool start(outcome_search *o) {
    double weights[MOST_OUTPUTS];
    dense_copy(o->count, best_known_point(o)->outputs, o->best);
    return measure_from_best(o) && !isnan(approach(o, o->best, weights)) && isfinite(o->value) &&
           descend(o) && measure_from_best(o);
}

static void refine(outcome_search *o) {
    double target[MOST_OUTPUTS], weights[MOST_OUTPUTS];

    for (int round = 0; !o->s->watch.stopped && !solver_is_closed_by(o->s, o->bound); round++) {
        bool for_bound = round % ROUNDS_BETWEEN_BOUNDS == 0;
        if (for_bound && round > 0 && !measure_from_best(o))
            return;
        if (!find_target(o, for_bound, target)) {
            if (!for_bound)
                return;
            continue;
        }
        double before = o->value, distance = approach(o, target, weights),
               least = plane_share * allowed_gap(o);
        if (!(distance > least)
                ? !(o->value < before)
                : !outcomes_ask(&o->set, weights, greater(distance_share * distance, least / 2)))
            return;
    }
}

double solve_few_ratios(solver *s, subproblem *p, convex_solver *method) {
    outcome_search o = {.s = s,
                        .p = p,
                        .count = method->program.form->output_count,
                        .value = HUGE_VAL,
                        .bound = -HUGE_VAL};
    if (outcomes_start(&o.set, method) && start(&o))
        refine(&o);
    outcomes_free(&o.set);
    return o.set.is_empty ? HUGE_VAL : o.bound;
}
