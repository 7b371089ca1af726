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

static void blur_terms(const ratiod_problem *problem, const ratiod_affine *f, double radius,
                       double *blur) {
    for (int k = 0; k < f->count; k++) {
        int j = f->index[k];
        double slope = fabs(f->value[k]);
        if (j < problem->variable_count && problem->variables[j].type == RATIOD_CONTINUOUS &&
            problem->variables[j].lower < problem->variables[j].upper && slope > 0)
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
                blur_terms(problem, &c->linear, radius, blur + n);
        }
        for (size_t j = 0; j < n; j++)
            blur[j] = blur[n + j];
    }
    free(blur);
    free(defined);
    return rounding;
}
