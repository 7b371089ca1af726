/* If each output may be worse than it is, their values over a convex region form a convex set. So
 * the least weighted sum gives both a plane of it and a point of it. */
#include "convex/outcomes.h"

#include "model/values.h"
#include "support/vector.h"

enum { MOST_TRIES = 3, MOST_POINTS = MOST_OUTCOMES + 2 * MOST_OUTPUTS };

/* Of an output's size. */
static const double range_gap = 1e-4;

static bool keep_point(outcome_set *set, const double *outputs) {
    int n = set->form->graph.m->n, count = 0;
    for (int j = 0; j < n; j++)
        count += set->x[j] != 0;
    int *index = ARENA_NEW(&set->memory, int, count + 1);
    double *value = ARENA_NEW(&set->memory, double, count + 1);
    if (set->memory.failed)
        return false;
    outcome *kept = &set->points[set->point_count++];
    kept->x = (affine){0, index, value, 0};
    for (int j = 0; j < n; j++) {
        index[kept->x.count] = j;
        value[kept->x.count] = set->x[j];
        kept->x.count += set->x[j] != 0;
    }
    dense_copy(MOST_OUTPUTS, outputs, kept->outputs);
    return true;
}

static bool has_point(outcome_set *set, convex_answer answer, double *outputs) {
    return isfinite(answer.bound) && (interior_polish(&set->method->ip, true, set->x, outputs) ||
                                      interior_polish(&set->method->ip, false, set->x, outputs));
}

static bool ask(outcome_set *set, const double *weights, double abs_gap, double rel_gap) {
    convex_aim aim = {
        .abs_gap = abs_gap, .rel_gap = rel_gap, .cutoff = HUGE_VAL, .is_one_of_many = rel_gap == 0};
    double outputs[MOST_OUTPUTS] = {0};
    dense_copy(set->form->output_count, weights, aim.weights);
    if (set->plane_count == MOST_OUTCOMES)
        return false;
    convex_answer answer = convex_minimise(set->method, &aim);
    for (int tries = 1; !has_point(set, answer, outputs); tries++) {
        set->is_empty = answer.bound == HUGE_VAL;
        if (tries == MOST_TRIES || set->is_empty)
            return false;
        aim.abs_gap /= 30;
        aim.rel_gap /= 30;
        answer = convex_continue(set->method, &aim);
    }
    outcome_plane *plane = &set->planes[set->plane_count++];
    dense_copy(MOST_OUTPUTS, aim.weights, plane->weights);
    plane->level = answer.bound;
    return keep_point(set, outputs);
}

bool outcomes_ask(outcome_set *set, const double *weights, double gap) {
    return ask(set, weights, gap, 0);
}

bool outcomes_start(outcome_set *set, convex_solver *method) {
    const convex_form *form = method->program.form;
    *set = (outcome_set){.method = method, .form = form};
    set->planes = ARENA_NEW(&set->memory, outcome_plane, MOST_OUTCOMES);
    set->points = ARENA_NEW(&set->memory, outcome, MOST_POINTS);
    set->shares = ARENA_NEW(&set->memory, double, MOST_POINTS);
    set->x = ARENA_NEW(&set->memory, double, form->graph.m->width + 1);
    for (int k = 0; k < form->output_count && !set->memory.failed; k++) {
        interval *range = &set->ranges[k];
        *range = output_range(form, k);
        double size = lesser(range->upper - range->lower, 1);
        for (int side = 1; side >= -1 && size > 1e-12 * interval_size(*range); side -= 2) {
            double weights[MOST_OUTPUTS] = {0};
            weights[k] = side;
            if (!(output_convexity(form, k) & (side > 0 ? CONVEX : CONCAVE)))
                continue;
            if (!ask(set, weights, 1e-6 * range_gap * size, range_gap))
                return false;
            double level = set->planes[--set->plane_count].level;
            *range = interval_meet(*range, side > 0 ? (interval){level, HUGE_VAL}
                                                    : (interval){-HUGE_VAL, -level});
        }
    }
    return !set->memory.failed && set->point_count > 0;
}

void outcomes_free(outcome_set *set) {
    hull_free(&set->reached);
    arena_free(&set->memory);
}

bool outcomes_set_units(outcome_set *set, const double *origin, const double *units) {
    int count = set->form->output_count, trend[MOST_OUTPUTS];
    for (int k = 0; k < count; k++) {
        int convexity = output_convexity(set->form, k);
        trend[k] = (convexity & CONVEX ? 1 : 0) - (convexity & CONCAVE ? 1 : 0);
    }
    if (!set->reached.program && !hull_init(&set->reached, count, MOST_POINTS, set->method->stop))
        return false;
    hull_reset(&set->reached, origin, units, trend);
    return true;
}

double outcomes_separate(outcome_set *set, const double *target, double *weights, double *nearest) {
    int count = set->form->output_count;
    while (set->reached.count < set->point_count)
        hull_add(&set->reached, set->points[set->reached.count].outputs);
    double distance = hull_separate(&set->reached, target, weights, set->shares);
    dense_clear(count, nearest);
    for (int i = 0; i < set->reached.count && !isnan(distance); i++)
        dense_add(count, set->shares[i], set->points[i].outputs, nearest);
    return distance;
}

const double *outcomes_mixture(outcome_set *set) {
    dense_clear(set->form->graph.m->n, set->x);
    for (int i = 0; i < set->reached.count; i++)
        if (set->shares[i] > 0)
            affine_add_gradient(&set->points[i].x, set->shares[i], set->x);
    return set->x;
}
