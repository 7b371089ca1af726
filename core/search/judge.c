/* A constraint must hold twice over: to an absolute tolerance as it is written, and to one relative
 * to its own slope, so that writing it in small units does not loosen it. */
#include "search/judge.h"

#include "model/problem.h"
#include "support/numeric.h"

#include <string.h>

static const double written_tolerance = 5e-9, scaled_tolerance = 1e-9;

void point_to_stated(const model *m, const ratiod_problem *problem, const double *x,
                     double *stated) {
    for (int j = 0; j < m->n; j++) {
        const ratiod_variable *variable = &problem->variables[j];
        double value = clamp(m->shift[j] + m->scale[j] * x[j], variable->lower, variable->upper);
        stated[j] = (m->integer[j] ? round(value) : value) + 0.0; /* never -0 */
    }
}

void point_to_model(const model *m, const double *stated, double *x) {
    for (int j = 0; j < m->n; j++)
        x[j] = (stated[j] - m->shift[j]) / m->scale[j];
}

static bool within_box(const model *m, const double *x) {
    for (int j = 0; j < m->n; j++) {
        double slack = scaled_tolerance * (1 + fabs(x[j]));
        if (!(isfinite(x[j]) && x[j] >= m->lower[j] - slack && x[j] <= m->upper[j] + slack) ||
            (m->integer[j] && fabs(x[j] - round(x[j])) > scaled_tolerance))
            return false;
    }
    return true;
}

static double excess(double value, double lower, double upper) {
    return greater(lower - value, value - upper);
}

static bool rows_hold(const model *m, const double *x) {
    for (int i = 0; i < m->row_count; i++) {
        const linear_row *row = &m->rows[i];
        double miss = excess(affine_at(&row->f, x), row->lower, row->upper);
        if (miss > scaled_tolerance &&
            miss > scaled_tolerance + rounding_share(row->f.count) * affine_size(&row->f, x))
            return false;
    }
    return true;
}

static double slope_of(const ratio_sum *sum, int n, const double *x, double *gradient) {
    memset(gradient, 0, (size_t)n * sizeof *gradient);
    quadratic_add_gradient(&sum->polynomial, x, 1, gradient);
    for (int i = 0; i < sum->count; i++) {
        const ratio *r = &sum->ratios[i];
        double top = quadratic_at(&r->numerator, x), bottom = quadratic_at(&r->denominator, x);
        quadratic_add_gradient(&r->numerator, x, 1 / bottom, gradient);
        quadratic_add_gradient(&r->denominator, x, -top / (bottom * bottom), gradient);
    }
    double slope = 0;
    for (int j = 0; j < n; j++)
        slope += fabs(gradient[j]) * greater(1, fabs(x[j]));
    return slope;
}

/* A 0/0 is left for the stated constraint to report. */
static bool sums_hold(const model *m, const double *x, double *scratch) {
    for (int i = 0; i < m->constraint_count; i++) {
        const ratio_sum *sum = &m->constraints[i];
        double value = ratio_sum_at(sum, x), miss = excess(value, sum->lower, sum->upper);
        if (miss > 0 && miss > scaled_tolerance * (fabs(value) + slope_of(sum, m->n, x, scratch)))
            return false;
    }
    return true;
}

/* Terms beyond ten million are too coarse for the written tolerance; they get their last digits. */
static double coarseness(const ratiod_constraint *constraint, const double *stated) {
    double size = affine_size(&constraint->linear, stated);
    for (int i = 0; i < constraint->ratio_count; i++)
        size += fabs(ratiod_ratio_value(&constraint->ratios[i], stated));
    return 2 * DBL_EPSILON * size;
}

point_verdict judge_feasibility(const model *m, const ratiod_problem *problem, const double *x,
                                double *scratch) {
    if (!within_box(m, x) || !rows_hold(m, x) || !sums_hold(m, x, scratch))
        return POINT_INFEASIBLE;
    double *stated = scratch;
    point_to_stated(m, problem, x, stated);
    point_verdict verdict = POINT_FEASIBLE;
    for (int i = 0; i < problem->constraint_count; i++) {
        const ratiod_constraint *constraint = &problem->constraints[i];
        double value = ratiod_constraint_value(constraint, stated);
        double miss = excess(value, constraint->lower, constraint->upper);
        if (isnan(value))
            verdict = POINT_UNDEFINED;
        else if (isinf(value) ||
                 (miss > written_tolerance && miss > coarseness(constraint, stated)))
            return POINT_INFEASIBLE;
    }
    return verdict;
}

double judge_objective(monitor *watch, const double *stated) {
    double value = ratiod_objective_value(watch->problem, stated);
    if (!isfinite(value))
        return HUGE_VAL;
    if (watch->problem->sense == RATIOD_MAXIMIZE)
        value = -value;
    monitor_record_point(watch, stated, value);
    return value;
}
