/* In min t with t >= f(x), the objective's terms are those of f. So a variable that a binding
 * constraint has as a linear term is in doubt by that constraint's rounding over its coefficient.
 */
#include "model/precision.h"

#include "model/evaluate.h"
#include "model/verdict.h"

#include <stdlib.h>

/* The longest chain of variables that is followed. */
enum { ROUNDS = 3 };

static const double binding_share = 1e-7;

static bool is_movable(const ratiod_problem *problem, int j) {
    const ratiod_variable *v = ratiod_get_variable(problem, j);
    return v && v->type == RATIOD_CONTINUOUS && v->lower < v->upper;
}

/* Whole numbers are exact, so a big M and the constant that it cancels do not count. */
static double rounding_of(evaluation *at, const ratiod_constraint *c) {
    double radius = ball_radius(
        measure_roughly(at, &(ratiod_sum){.ratio_count = c->ratio_count, .ratios = c->ratios})
            .value);
    for (int k = 0; k < c->linear.count; k++) {
        ratiod_sum term = {.linear = {1, &c->linear.index[k], &c->linear.value[k], 0}};
        if (c->linear.index[k] >= at->problem->variable_count ||
            is_movable(at->problem, c->linear.index[k]))
            radius += ball_radius(measure_roughly(at, &term).value);
    }
    return radius;
}

static void blur_terms(const ratiod_problem *problem, const ratiod_affine *f, double radius,
                       double *blur) {
    for (int k = 0; k < f->count; k++) {
        int j = f->index[k];
        double slope = fabs(f->value[k]);
        if (is_movable(problem, j) && slope > 0)
            blur[j] = greater(lesser(radius / slope, radius), blur[j]);
    }
}

double objective_rounding(const ratiod_problem *problem, const double *x) {
    size_t n = (size_t)problem->variable_count;
    double *blur = calloc(2 * n + 1, sizeof *blur), rounding = 0;
    ball *defined = malloc(((size_t)problem->definition_count + 1) * sizeof *defined);
    evaluation at;
    for (int round = 0; blur && defined && evaluation_start(&at, problem, x, blur, defined);
         round++) {
        ratiod_sum sum = objective_sum(problem);
        double radius = ball_radius(measure_roughly(&at, &sum).value);
        rounding = isfinite(radius) ? greater(radius, rounding) : rounding;
        if (round == ROUNDS)
            break;
        for (int i = 0; i < problem->constraint_count; i++) {
            const ratiod_constraint *c = &problem->constraints[i];
            sum = constraint_sum(c);
            measured own = measure_roughly(&at, &sum);
            radius = ball_radius(own.value);
            if (excess_over(own.value.high, c->lower, c->upper) >
                -binding_share * (radius / DBL_EPSILON))
                blur_terms(problem, &c->linear, rounding_of(&at, c), blur + n);
        }
        for (size_t j = 0; j < n; j++)
            blur[j] = blur[n + j];
    }
    free(blur);
    free(defined);
    return rounding;
}
