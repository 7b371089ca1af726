/* With t = N/D, e = grad D and g = (grad N - t e)/D, a ratio has the gradient g and the Hessian
 * (hess N - t hess D - g e' - e g')/D. */
#include "model/derivatives/packed.h"

#include "support/vector.h"

enum { MOST_MONOMIALS = (PACKED_VARIABLES + 1) * (PACKED_VARIABLES + 2) / 2 };

/* For each monomial, its coefficient in every ratio; null if that is zero in all. */
typedef struct {
    double *of[MOST_MONOMIALS];
} coefficients;

struct packed_ratios {
    int n, count;
    coefficients numerator, denominator;
    double *inverse, *value; /* by ratio: 1/D and t */
    double *g, *e;           /* by variable, then ratio */
};

/* Factor 0 is the number one, and factor j + 1 is variable j. */
static int monomial(int a, int b) {
    return a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b;
}

static void expand_product(const affine *f, double weight, int factor, double *expanded) {
    expanded[monomial(factor, 0)] += weight * f->constant;
    for (int k = 0; k < f->count; k++)
        expanded[monomial(factor, f->index[k] + 1)] += weight * f->value[k];
}

static void expand(const quadratic *f, double *expanded) {
    expand_product(&f->linear, 1, 0, expanded);
    for (int k = 0; k < f->entry_count; k++)
        expanded[monomial(f->rows[k] + 1, f->cols[k] + 1)] += f->values[k];
    for (const product *p = f->products; p != f->products + f->product_count; p++) {
        expand_product(&p->right, p->weight * p->left.constant, 0, expanded);
        for (int k = 0; k < p->left.count; k++)
            expand_product(&p->right, p->weight * p->left.value[k], p->left.index[k] + 1, expanded);
    }
}

static void store(const packed_ratios *packed, const quadratic *f, int i, coefficients *target,
                  arena *memory) {
    int monomials = monomial(packed->n, packed->n) + 1;
    double expanded[MOST_MONOMIALS];
    dense_clear(monomials, expanded);
    expand(f, expanded);
    for (int k = 0; k < monomials; k++) {
        if (expanded[k] != 0 && !target->of[k])
            target->of[k] = ARENA_NEW(memory, double, packed->count);
        if (target->of[k])
            target->of[k][i] = expanded[k];
    }
}

packed_ratios *packed_create(const ratio_sum *sum, int n, arena *memory) {
    packed_ratios *packed = ARENA_NEW(memory, packed_ratios, 1);
    if (!packed)
        return NULL;
    packed->n = n;
    packed->count = sum->count;
    packed->inverse = ARENA_NEW(memory, double, sum->count);
    packed->value = ARENA_NEW(memory, double, sum->count);
    packed->g = ARENA_NEW(memory, double, (n * sum->count));
    packed->e = ARENA_NEW(memory, double, (n * sum->count));
    for (int i = 0; i < sum->count; i++) {
        store(packed, &sum->ratios[i].numerator, i, &packed->numerator, memory);
        store(packed, &sum->ratios[i].denominator, i, &packed->denominator, memory);
    }
    return memory->failed ? NULL : packed;
}

static double factor_at(const double *x, int factor) {
    return factor == 0 ? 1 : x[factor - 1];
}

VECTORISED static void values(const packed_ratios *packed, const coefficients *f, const double *x,
                              double *result) {
    dense_clear(packed->count, result);
    for (int b = 0; b <= packed->n; b++)
        for (int a = 0; a <= b; a++)
            if (f->of[monomial(a, b)])
                dense_add(packed->count, factor_at(x, a) * factor_at(x, b), f->of[monomial(a, b)],
                          result);
}

void packed_evaluate(const packed_ratios *packed, const double *x, double *numerators,
                     double *denominators) {
    values(packed, &packed->numerator, x, numerators);
    values(packed, &packed->denominator, x, denominators);
}

VECTORISED static void slopes(const packed_ratios *packed, const coefficients *f, const double *x,
                              int factor, double *result) {
    dense_clear(packed->count, result);
    for (int a = 0; a <= packed->n; a++)
        if (f->of[monomial(a, factor)])
            dense_add(packed->count, (a == factor ? 2 : 1) * factor_at(x, a),
                      f->of[monomial(a, factor)], result);
}

/* Fills g and e for the member at place c, and returns the sum's slope along it. */
VECTORISED static double first_derivative(packed_ratios *packed, const double *x, int c,
                                          int variable) {
    int count = packed->count;
    double *g = packed->g + c * count, *e = packed->e + c * count, sum = 0;
    const double *value = packed->value, *inverse = packed->inverse;
    slopes(packed, &packed->numerator, x, variable + 1, g);
    slopes(packed, &packed->denominator, x, variable + 1, e);
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < count; i++) {
        g[i] = (g[i] - value[i] * e[i]) * inverse[i];
        e[i] *= inverse[i];
        sum += g[i];
    }
    return sum;
}

/* By now e holds grad D / D, and value holds t/D. Adds to one side of the diagonal only. */
VECTORISED static void second_derivatives(const packed_ratios *packed, const subset *variables,
                                          double weight, double *half_hessian) {
    int count = packed->count;
    for (int c = 0; c < variables->count; c++)
        for (int d = 0; d <= c; d++) {
            int k = monomial(variables->members[c] + 1, variables->members[d] + 1);
            double entry = -dense_dot(count, packed->g + c * count, packed->e + d * count);
            if (d != c)
                entry -= dense_dot(count, packed->g + d * count, packed->e + c * count);
            if (packed->numerator.of[k])
                entry += dense_dot(count, packed->numerator.of[k], packed->inverse);
            if (packed->denominator.of[k])
                entry -= dense_dot(count, packed->denominator.of[k], packed->value);
            half_hessian[c * variables->count + d] += weight * entry;
        }
}

VECTORISED void packed_differentiate(packed_ratios *packed, const double *x,
                                     const double *numerators, const double *denominators,
                                     const subset *variables, double *gradient, double weight,
                                     double *half_hessian) {
    double *value = packed->value, *inverse = packed->inverse;
#pragma omp simd
    for (int i = 0; i < packed->count; i++) {
        inverse[i] = 1 / denominators[i];
        value[i] = numerators[i] * inverse[i];
    }
    for (int c = 0; c < variables->count; c++)
        gradient[c] += first_derivative(packed, x, c, variables->members[c]);
    if (!half_hessian)
        return;
#pragma omp simd
    for (int i = 0; i < packed->count; i++)
        value[i] *= inverse[i];
    second_derivatives(packed, variables, weight, half_hessian);
}
