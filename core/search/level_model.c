/* Where D is positive, N/D >= t exactly when N - tD >= 0 (Dinkelbach). Likewise the greatest of
 * several ratios is at least t exactly when the greatest (N - tD)/w is not negative, for any
 * positive weights w. With each w the denominator's value at the incumbent, the least point of that
 * is a step of Newton's kind towards the optimum (Crouzeix, Ferland and Schaible).
 *
 * Each t is rounded up and each N - tD down, so the level model is never too high. */
#include "search/level_model.h"

#include "model/combine.h"
#include "model/range.h"
#include "model/shape.h"

#include <stdlib.h>

static const quadratic zero, one = {.linear.constant = 1};

static bool is_one_ratio(const ratio_sum *sum) {
    return sum->count == 1 && sum->ratios->positive && quadratic_is_constant(&sum->polynomial);
}

/* True too if there is no memory to tell. */
static bool is_used_beyond_objective(const model *m, int j) {
    bool *used = calloc((size_t)m->width, sizeof *used);
    if (!used)
        return true;
    sum_cursor cursor = {0};
    for (const ratio_sum *sum; (sum = model_next_sum(m, &cursor)) && sum != &m->objective;)
        ratio_sum_mark_used(sum, used);
    bool is_used = used[j];
    free(used);
    return is_used;
}

static bool is_worst_ratio(const model *m) {
    const quadratic *f = &m->objective.polynomial;
    if (m->objective.count > 0 || !quadratic_is_affine(f) || f->linear.count != 1 ||
        f->linear.index[0] < m->n)
        return false;
    const model_definition *worst = &m->definitions[f->linear.index[0] - m->n];
    if (worst->function.kind != (f->linear.value[0] > 0 ? RATIOD_MAX : RATIOD_MIN))
        return false;
    int ratios = 0;
    for (int a = 0; a < worst->count; a++) {
        if (worst->arguments[a].count > 0 && !is_one_ratio(&worst->arguments[a]))
            return false;
        ratios += worst->arguments[a].count;
    }
    return ratios > 0 && !is_used_beyond_objective(m, f->linear.index[0]);
}

bool has_level_form(const model *m) {
    return is_one_ratio(&m->objective) || is_worst_ratio(m);
}

bool has_linear_levels(const model *m) {
    if (m->integer_count > 0 || m->constraint_count > 0 || m->definition_count != 1 ||
        !is_worst_ratio(m))
        return false;
    for (int a = 0; a < m->definitions->count; a++) {
        const ratio_sum *sum = &m->definitions->arguments[a];
        if (!quadratic_is_affine(&sum->polynomial) ||
            (sum->count > 0 && !(quadratic_is_affine(&sum->ratios->numerator) &&
                                 quadratic_is_affine(&sum->ratios->denominator))))
            return false;
    }
    return true;
}

/* To ten bits, so that polishing the point does not change the model that a checkpoint is of. */
static double coarse(double value) {
    double unit = power_of_two_above(value) / 1024;
    return unit * round(value / unit);
}

/* Restates sign * sum >= t, weighted to a denominator of 1 at the point or not at all. */
static quadratic restate(level_model *level, const model *m, const ratio_sum *sum, double sign,
                         double t, const double *point, bool weighted) {
    const ratio *r = sum->count > 0 ? sum->ratios : NULL;
    const quadratic *top = r ? &r->numerator : &sum->polynomial,
                    *bottom = r ? &r->denominator : &one;
    if (r) {
        double constant = sum->polynomial.linear.constant;
        t = nudge_up(t - nudge_down(sign * constant));
    }
    double there = quadratic_at(bottom, point), weight = weighted ? 1 / coarse(there) : 1;
    double slack = 0, scaling_slack = 0;
    if (!(there > 0 && there < HUGE_VAL && weight < HUGE_VAL)) {
        level->noise = HUGE_VAL;
        return zero;
    }
    quadratic scaled = *top;
    if (weighted) {
        scaled = quadratic_below_sum(m, &zero, top, sign * weight, &level->memory, &scaling_slack);
        t = nudge_up(t * weight);
    }
    if (level->memory.failed)
        return zero;
    quadratic restated = quadratic_below_sum(m, &scaled, bottom, -t, &level->memory, &slack);
    double noise = ((slack + scaling_slack) / there + 100 * DBL_EPSILON * fabs(t)) / weight;
    level->noise = noise <= level->noise ? level->noise : noise;
    level->floor = lesser(level->floor, nudge_down(weight * (r ? r->floor : 1)));
    level->unit = weight * there;
    return restated;
}

static void restate_worst(level_model *level, const model *m, const double *point) {
    const affine *f = &m->objective.polynomial.linear;
    int j = f->index[0];
    const model_definition *worst = &m->definitions[j - m->n];
    double size = fabs(f->value[0]), sign = copysign(1, f->value[0]);
    double t = nudge_up(nudge_up(level->cutoff - nudge_down(f->constant)) / size);
    model *restated = &level->m;
    restated->definitions =
        ARENA_COPY(&level->memory, model_definition, m->definitions, m->definition_count);
    restated->lower = ARENA_COPY(&level->memory, double, m->lower, m->width);
    restated->upper = ARENA_COPY(&level->memory, double, m->upper, m->width);
    ratio_sum *arguments = ARENA_NEW(&level->memory, ratio_sum, worst->count);
    interval range = {-HUGE_VAL, -HUGE_VAL};
    for (int a = 0; a < worst->count && !level->memory.failed; a++) {
        arguments[a].polynomial = restate(level, m, &worst->arguments[a], sign, t, point, true);
        if (level->memory.failed)
            break;
        interval own = quadratic_range(&arguments[a].polynomial, m->lower, m->upper);
        range = (interval){greater(range.lower, own.lower), greater(range.upper, own.upper)};
    }
    if (level->memory.failed)
        return;
    restated->definitions[j - m->n] =
        (model_definition){{RATIOD_MAX, 0}, worst->count, arguments, worst->label};
    restated->lower[j] = range.lower;
    restated->upper[j] = range.upper;
    restated->objective.polynomial.linear = (affine){1, f->index, &one.linear.constant, 0};
    level->floor = nudge_down(level->floor / size);
    level->unit /= size;
    level->noise *= size;
}

bool level_model_build(level_model *level, const model *m, double cutoff, const double *point) {
    *level = (level_model){.m = *m, .cutoff = cutoff, .floor = HUGE_VAL};
    level->m.objective = (ratio_sum){0};
    if (m->objective.count == 1)
        level->m.objective.polynomial = restate(level, m, &m->objective, 1, cutoff, point, false);
    else
        restate_worst(level, m, point);
    return !level->memory.failed && level->noise < HUGE_VAL;
}
