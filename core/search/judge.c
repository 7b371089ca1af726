/* A point must meet the model's constraints to a tolerance relative to their slopes, so that a
 * large box cannot loosen them. It is then carried back to the user's problem and judged there. */
#include "search/judge.h"

#include "model/range.h"
#include "model/sizes.h"
#include "model/tolerances.h"
#include "model/values.h"
#include "presolve/domain/propagate.h"
#include "search/appraisal.h"

#include <stdlib.h>
#include <string.h>

void point_to_stated(const model *m, const double *x, double *stated) {
    for (int j = 0; j < m->n; j++) {
        interval allowed = variable_range(&m->problem->variables[j]);
        double value = clamp(m->shift[j] + m->scale[j] * x[j], allowed.lower, allowed.upper);
        stated[j] = (m->integer[j] ? round(value) : value) + 0.0; /* never -0 */
    }
}

void point_to_model(const model *m, const double *stated, double *x) {
    for (int j = 0; j < m->n; j++)
        x[j] = (stated[j] - m->shift[j]) / m->scale[j];
}

static bool within_box(const model *m, const double *x) {
    for (int j = 0; j < m->n; j++) {
        double slack = SCALED_TOLERANCE * (1 + fabs(x[j]));
        if (!(isfinite(x[j]) && x[j] >= m->lower[j] - slack && x[j] <= m->upper[j] + slack) ||
            (m->integer[j] && fabs(x[j] - round(x[j])) > SCALED_TOLERANCE))
            return false;
    }
    return true;
}

static bool rows_hold(const model *m, const double *x) {
    for (int i = 0; i < m->row_count; i++) {
        const linear_row *row = &m->rows[i];
        double miss = excess_over(affine_at(&row->f, x), row->lower, row->upper);
        if (miss > SCALED_TOLERANCE &&
            miss > SCALED_TOLERANCE + rounding_share(row->f.count) * affine_size(&row->f, x))
            return false;
    }
    return true;
}

static double slope_of(const ratio_sum *sum, int width, const double *x, double *gradient) {
    memset(gradient, 0, (size_t)width * sizeof *gradient);
    ratio_sum_add_gradient(sum, x, NULL, 1, gradient);
    double slope = 0;
    for (int j = 0; j < width; j++)
        slope += fabs(gradient[j]) * greater(1, fabs(x[j]));
    return slope;
}

/* A 0/0 is left for the stated constraint to report, and so is a miss that is mere rounding. */
static bool sums_hold(const model *m, const double *x, double *gradient) {
    for (int i = 0; i < m->constraint_count; i++) {
        const ratio_sum *sum = &m->constraints[i];
        double value = ratio_sum_at(sum, x), miss = excess_over(value, sum->lower, sum->upper);
        if (miss > 0 && miss > rounding_share(0) * quadratic_term_size(&sum->polynomial, x) &&
            miss > SCALED_TOLERANCE * (fabs(value) + slope_of(sum, m->width, x, gradient)))
            return false;
    }
    return true;
}

/* Tolerance must not carry a point across a pole, where the objective could be anything. */
static bool crosses_a_pole(const model *m, const double *x) {
    sum_cursor cursor = {0};
    for (const ratio_sum *sum; (sum = model_next_sum(m, &cursor));)
        for (int i = 0; i < sum->count; i++) {
            const ratio *r = &sum->ratios[i];
            if (r->positive && r->floor == 0 && quadratic_at(&r->denominator, x) < 0)
                return true;
        }
    return false;
}

judgement judge_stated_point(monitor *watch, const double *stated) {
    judgement found = judge_on_problem(watch->problem, stated);
    if (found.verdict == POINT_FEASIBLE)
        monitor_record_point(watch, stated, found);
    return found;
}

/* The user's point for x, to be freed; null if `strict` and the model refuses x. */
static double *restate(const model *m, const ratiod_problem *user, const double *x, bool strict) {
    if (strict && (!within_box(m, x) || !rows_hold(m, x)))
        return NULL;
    double *point = calloc(2 * (size_t)m->width + 1, sizeof *point);
    double *stated = calloc((size_t)user->variable_count + 1, sizeof *stated);
    bool accepted = point && stated;
    if (accepted) {
        double *spare = point + m->width;
        memcpy(point, x, (size_t)m->n * sizeof *x);
        model_complete_point(m, point);
        accepted = !strict || (sums_hold(m, point, spare) && !crosses_a_pole(m, point));
        point_to_stated(m, x, spare);
        accepted = accepted && problem_restore_point(m->problem, spare, stated);
    }
    free(point);
    if (accepted)
        return stated;
    free(stated);
    return NULL;
}

/* The point x and its definitions, as a box to be freed by its lower ends. Those are null if out of
 * memory. */
static box box_of_point(const model *m, const double *x) {
    double *ends = calloc(2 * (size_t)m->width + 1, sizeof *ends);
    box b = {.lower = ends, .upper = ends ? ends + m->width : NULL, .integer = m->integer};
    for (int j = 0; ends && j < m->width; j++) {
        b.lower[j] = j < m->n ? x[j] : -HUGE_VAL;
        b.upper[j] = j < m->n ? x[j] : HUGE_VAL;
    }
    if (ends)
        box_narrow_definitions(&b, m);
    return b;
}

static bool has_free_continuous(const ratiod_problem *problem) {
    for (const ratiod_variable *v = problem->variables;
         v < problem->variables + problem->variable_count; v++)
        if (v->type == RATIOD_CONTINUOUS && v->lower < v->upper)
            return true;
    return false;
}

/* Terms also cancel where a narrow range lies far from zero, as for kinks at 1e9 and 1e9 + 1. The
 * model has shifted that away, so its own value can vouch for the point. */
static bool is_noisy(const model *m, const double *x, judgement found) {
    double allowed = NOISE_SHARE * greater(fabs(found.value), 1);
    if (!(found.rounding > allowed))
        return false;
    bool is_shifted = false;
    for (int j = 0; j < m->n; j++)
        is_shifted |= m->shift[j] != 0;
    double *point = is_shifted ? calloc((size_t)m->width + 1, sizeof *point) : NULL;
    if (!point)
        return true;
    memcpy(point, x, (size_t)m->n * sizeof *x);
    model_complete_point(m, point);
    appraisal own = appraise_objective(m, point);
    free(point);
    return !(fabs(own.value - found.value) + own.error <= allowed);
}

judgement judge_point(const model *m, monitor *watch, const double *x) {
    double *stated = restate(m, watch->problem, x, true);
    judgement found = stated ? judge_on_problem(watch->problem, stated) : REFUSED;
    if (found.verdict == POINT_FEASIBLE && watch->problem->definition_count > 0 &&
        is_noisy(m, x, found) && has_free_continuous(watch->problem))
        found = (judgement){.verdict = POINT_IN_DOUBT, .value = HUGE_VAL};
    if (found.leans_on_tolerance && watch->wants_exact_point)
        found = (judgement){.verdict = POINT_IN_DOUBT, .value = HUGE_VAL};
    if (found.verdict == POINT_FEASIBLE)
        monitor_record_point(watch, stated, found);
    free(stated);
    return found;
}

point_verdict judge_quietly(const model *m, const monitor *watch, const double *x) {
    double *stated = restate(m, watch->problem, x, true);
    judgement found = stated ? judge_on_problem(watch->problem, stated) : REFUSED;
    free(stated);
    return found.verdict;
}

static bool is_at_a_pole(const model *m, const box *b) {
    sum_cursor cursor = {0};
    for (const ratio_sum *sum; (sum = model_next_sum(m, &cursor));)
        for (const ratio *r = sum->ratios; r < sum->ratios + sum->count; r++)
            if (interval_holds(quadratic_range(&r->denominator, b->lower, b->upper), 0))
                return true;
    return model_function_at_pole(m, b->lower, b->upper) != NULL;
}

/* Here x stands for a point whose coordinates doubles may not hold. At the edge of a root, even the
 * value of a feasible one is not to be trusted. */
static bool doubts_inexact_point(const model *m, monitor *watch, const double *x) {
    box b = box_of_point(m, x);
    if (!b.lower)
        return true;
    propagate_once(network_of_model(m), &b, HUGE_VAL, 1, (interrupt){0});
    point_verdict verdict = b.empty ? POINT_INFEASIBLE : judge_point(m, watch, x).verdict;
    bool is_gone = b.empty || (verdict == POINT_UNDEFINED && is_at_a_pole(m, &b));
    free(b.lower);
    return !is_gone && (verdict != POINT_FEASIBLE || m->definition_count > 0);
}

bool judge_has_doubt(const model *m, monitor *watch, const double *x) {
    if (has_free_continuous(watch->problem))
        return doubts_inexact_point(m, watch, x);
    double *stated = restate(m, watch->problem, x, false);
    point_verdict verdict = stated ? judge_stated_point(watch, stated).verdict : POINT_IN_DOUBT;
    free(stated);
    return verdict == POINT_IN_DOUBT ||
           (verdict == POINT_FEASIBLE && judge_point(m, watch, x).verdict != POINT_FEASIBLE);
}
