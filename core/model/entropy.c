#include "model/entropy.h"

#include "model/function.h"
#include "operators.h"

#include <stdlib.h>

/* Further down than this, a factor is not followed to its argument. */
enum { DEEPEST = 4 };

static bool is_multiple(double value, double of, double *multiple) {
    if (value == 0 || of == 0)
        return value == of;
    *multiple = *multiple == 0 ? value / of : *multiple;
    return fabs(value - *multiple * of) <= 8 * DBL_EPSILON * fabs(value);
}

static bool affine_is_multiple(const ratiod_affine *f, const ratiod_affine *of, double *multiple) {
    bool same = f->count == of->count && is_multiple(f->constant, of->constant, multiple);
    for (int k = 0; k < f->count && same; k++)
        same = f->index[k] == of->index[k] && is_multiple(f->value[k], of->value[k], multiple);
    return same;
}

static bool quadratic_is_multiple(const ratiod_quadratic *f, const ratiod_quadratic *of,
                                  double *multiple) {
    bool same = f->entry_count == of->entry_count && f->product_count == of->product_count &&
                affine_is_multiple(&f->linear, &of->linear, multiple);
    for (int k = 0; k < f->entry_count && same; k++)
        same = f->rows[k] == of->rows[k] && f->cols[k] == of->cols[k] &&
               is_multiple(f->values[k], of->values[k], multiple);
    for (int k = 0; k < f->product_count && same; k++) {
        const ratiod_product *p = &f->products[k], *q = &of->products[k];
        double left = 0, right = 0;
        same = affine_is_multiple(&p->left, &q->left, &left) &&
               affine_is_multiple(&p->right, &q->right, &right) &&
               is_multiple(p->weight * left * right, q->weight, multiple);
    }
    return same;
}

/* A sum of one term has the zeros of that term's numerator. */
static bool is_one_term(const ratiod_sum *sum, ratiod_quadratic *numerator) {
    bool has_linear = sum->linear.count > 0 || sum->linear.constant != 0;
    *numerator =
        sum->ratio_count == 1 ? sum->ratios->numerator : (ratiod_quadratic){.linear = sum->linear};
    return sum->ratio_count + has_linear == 1;
}

static bool sums_have_same_zeros(const ratiod_sum *sum, const ratiod_sum *u) {
    ratiod_quadratic own, other;
    double multiple = 0;
    if (is_one_term(sum, &own) && is_one_term(u, &other))
        return quadratic_is_multiple(&own, &other, &multiple);
    bool same = sum->ratio_count == u->ratio_count &&
                affine_is_multiple(&sum->linear, &u->linear, &multiple);
    for (int i = 0; i < sum->ratio_count && same; i++) {
        double top = 0, bottom = 0;
        same = quadratic_is_multiple(&sum->ratios[i].numerator, &u->ratios[i].numerator, &top) &&
               quadratic_is_multiple(&sum->ratios[i].denominator, &u->ratios[i].denominator,
                                     &bottom) &&
               is_multiple(sum->ratios[i].weight * top / bottom, u->ratios[i].weight, &multiple);
    }
    return same;
}

static bool vanishes_with(const ratiod_problem *problem, const ratiod_affine *f,
                          const ratiod_sum *u, int depth);

static bool coordinate_vanishes_with(const ratiod_problem *problem, int j, const ratiod_sum *u,
                                     int depth) {
    static const double one = 1;
    return vanishes_with(problem, &(ratiod_affine){1, &j, &one, 0}, u, depth);
}

/* Whether f is plainly zero wherever u is: a multiple of it, or a power or a product of such. */
static bool vanishes_with(const ratiod_problem *problem, const ratiod_affine *f,
                          const ratiod_sum *u, int depth) {
    if (sums_have_same_zeros(&(ratiod_sum){.linear = *f}, u))
        return true;
    const ratiod_definition *d =
        f->count == 1 && f->constant == 0 && depth < DEEPEST
            ? ratiod_get_definition(problem, f->index[0] - problem->variable_count)
            : NULL;
    if (!d || !function_is_unary(d->function) ||
        !(unary_degree((unary){d->function, d->exponent}) > 0))
        return false;
    ratiod_quadratic top;
    if (sums_have_same_zeros(d->arguments, u))
        return true;
    if (!is_one_term(d->arguments, &top))
        return false;
    bool all = (top.linear.count == 0 && top.linear.constant == 0) ||
               vanishes_with(problem, &top.linear, u, depth + 1);
    for (int k = 0; k < top.entry_count && all; k++)
        all = coordinate_vanishes_with(problem, top.rows[k], u, depth + 1) ||
              coordinate_vanishes_with(problem, top.cols[k], u, depth + 1);
    for (int k = 0; k < top.product_count && all; k++)
        all = vanishes_with(problem, &top.products[k].left, u, depth + 1) ||
              vanishes_with(problem, &top.products[k].right, u, depth + 1);
    return all;
}

/* Coordinate j is multiplied by `factor`, or by nothing if that is null. */
static void note_use(ratiod_problem *problem, int j, const ratiod_affine *factor) {
    ratiod_definition *d =
        j >= problem->variable_count ? &problem->definitions[j - problem->variable_count] : NULL;
    if (d && d->function == RATIOD_LOG && d->exponent != LOG_WITH_POLE)
        d->exponent = factor && vanishes_with(problem, factor, d->arguments, 0) ? LOG_OF_ENTROPY
                                                                                : LOG_WITH_POLE;
}

static void note_affine(ratiod_problem *problem, const ratiod_affine *f,
                        const ratiod_affine *factor) {
    for (int k = 0; k < f->count; k++)
        note_use(problem, f->index[k], factor);
}

static void note_quadratic(ratiod_problem *problem, const ratiod_quadratic *f) {
    static const double one = 1;
    note_affine(problem, &f->linear, NULL);
    for (int k = 0; k < f->entry_count; k++) {
        note_use(problem, f->rows[k], &(ratiod_affine){1, &f->cols[k], &one, 0});
        note_use(problem, f->cols[k], &(ratiod_affine){1, &f->rows[k], &one, 0});
    }
    for (int k = 0; k < f->product_count; k++) {
        note_affine(problem, &f->products[k].left, &f->products[k].right);
        note_affine(problem, &f->products[k].right, &f->products[k].left);
    }
}

void entropy_note_uses(ratiod_problem *problem, const ratiod_sum *sum) {
    note_affine(problem, &sum->linear, NULL);
    for (int i = 0; i < sum->ratio_count; i++) {
        note_quadratic(problem, &sum->ratios[i].numerator);
        note_quadratic(problem, &sum->ratios[i].denominator);
    }
}

bool problem_note_reports(ratiod_problem *problem, const ratiod_problem *reports) {
    if (!problem->has_logarithm)
        return true;
    double *before = malloc((size_t)problem->definition_count * sizeof *before);
    if (!before)
        return false;
    for (int k = 0; k < problem->definition_count; k++)
        before[k] = problem->definitions[k].exponent;
    for (int i = 0; i < reports->constraint_count; i++) {
        ratiod_sum sum = constraint_sum(&reports->constraints[i]);
        entropy_note_uses(problem, &sum);
    }
    for (int k = 0; k < problem->definition_count; k++)
        if (before[k] != 0)
            problem->definitions[k].exponent = before[k];
    free(before);
    return true;
}
