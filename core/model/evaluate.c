/* The stated problem's values at a point, in extended precision. */
#include "model/problem.h"

#include <math.h>

long double affine_value(const ratiod_affine *f, const double *x) {
    long double sum = f->constant;
    for (int k = 0; k < f->count; k++)
        sum += (long double)f->value[k] * x[f->index[k]];
    return sum;
}

long double quadratic_value(const ratiod_quadratic *f, const double *x) {
    long double sum = affine_value(&f->linear, x);
    for (int k = 0; k < f->entry_count; k++)
        sum += (long double)f->values[k] * x[f->rows[k]] * x[f->cols[k]];
    for (int k = 0; k < f->product_count; k++) {
        const ratiod_product *product = &f->products[k];
        sum += product->weight * affine_value(&product->left, x) * affine_value(&product->right, x);
    }
    return sum;
}

static long double ratios_value(const ratiod_ratio *ratios, int count, const double *x) {
    long double sum = 0;
    for (int i = 0; i < count; i++)
        sum += ratios[i].weight * quadratic_value(&ratios[i].numerator, x) /
               quadratic_value(&ratios[i].denominator, x);
    return sum;
}

double ratiod_ratio_value(const ratiod_ratio *ratio, const double *x) {
    return (double)ratios_value(ratio, 1, x);
}

double ratiod_constraint_value(const ratiod_constraint *constraint, const double *x) {
    return (double)(affine_value(&constraint->linear, x) +
                    ratios_value(constraint->ratios, constraint->ratio_count, x));
}

double ratiod_objective_value(const ratiod_problem *problem, const double *x) {
    return (double)ratios_value(problem->ratios, problem->ratio_count, x);
}

static double distance_outside(double value, double lower, double upper) {
    return isfinite(value) ? fmax(0, fmax(lower - value, value - upper)) : HUGE_VAL;
}

double ratiod_max_violation(const ratiod_problem *problem, const double *x) {
    double worst = 0;
    for (int j = 0; j < problem->variable_count; j++) {
        const ratiod_variable *variable = &problem->variables[j];
        worst = fmax(worst, distance_outside(x[j], variable->lower, variable->upper));
        if (variable->type != RATIOD_CONTINUOUS)
            worst = fmax(worst, fabs(x[j] - round(x[j])));
    }
    for (int i = 0; i < problem->constraint_count; i++) {
        const ratiod_constraint *constraint = &problem->constraints[i];
        worst = fmax(worst, distance_outside(ratiod_constraint_value(constraint, x),
                                             constraint->lower, constraint->upper));
    }
    return worst;
}
