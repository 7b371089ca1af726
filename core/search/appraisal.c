#include "search/appraisal.h"

#include "support/numeric.h"

/* Shares of the terms' size. A definition's own error is not followed, so it gets more room. */
static const double plain_error = 1e-13, defined_error = 1e-10;

/* A coordinate counts as no smaller than its unit, or than its whole range if that is less. */
static inline double reach(const model *m, const double *x, int j) {
    return greater(fabs(x[j]), lesser(greater(-m->lower[j], m->upper[j]), 1));
}

VECTORISED static double contiguous_reach(const model *m, const affine *f, const double *x) {
    double size = 0;
    int first = f->index[0];
#pragma omp simd reduction(+ : size)
    for (int k = 0; k < f->count; k++)
        size += fabs(f->value[k]) * reach(m, x, first + k);
    return size;
}

static double affine_reach(const model *m, const affine *f, const double *x) {
    double size = fabs(f->constant);
    if (f->count >= 16 && f->index[f->count - 1] - f->index[0] == f->count - 1)
        return size + contiguous_reach(m, f, x);
    for (int k = 0; k < f->count; k++)
        size += fabs(f->value[k]) * reach(m, x, f->index[k]);
    return size;
}

static double quadratic_reach(const model *m, const quadratic *f, const double *x) {
    double size = affine_reach(m, &f->linear, x);
    for (int k = 0; k < f->entry_count; k++)
        size += fabs(f->values[k]) * reach(m, x, f->rows[k]) * reach(m, x, f->cols[k]);
    for (int k = 0; k < f->product_count; k++) {
        const product *p = &f->products[k];
        double left = affine_reach(m, &p->left, x);
        size +=
            fabs(p->weight) * left * (product_is_square(p) ? left : affine_reach(m, &p->right, x));
    }
    return size;
}

appraisal appraise_objective(const model *m, const double *x) {
    const ratio_sum *sum = &m->objective;
    double value = quadratic_at(&sum->polynomial, x),
           size = quadratic_reach(m, &sum->polynomial, x);
    for (int i = 0; i < sum->count; i++) {
        const ratio *r = &sum->ratios[i];
        double bottom = quadratic_at(&r->denominator, x);
        double quotient = quadratic_at(&r->numerator, x) / bottom;
        value += quotient;
        size += (quadratic_reach(m, &r->numerator, x) +
                 fabs(quotient) * quadratic_reach(m, &r->denominator, x)) /
                fabs(bottom);
    }
    return (appraisal){value, size, (m->width > m->n ? defined_error : plain_error) * size};
}

bool is_undefined_at(const model *m, const double *x) {
    for (int j = m->n; j < m->width; j++)
        if (!isfinite(x[j]))
            return true;
    sum_cursor cursor = {0};
    for (const ratio_sum *sum; (sum = model_next_sum(m, &cursor));)
        for (int i = 0; i < sum->count; i++) {
            const quadratic *bottom = &sum->ratios[i].denominator;
            if (sum->ratios[i].floor == 0 &&
                fabs(quadratic_at(bottom, x)) <= plain_error * quadratic_reach(m, bottom, x))
                return true;
        }
    return false;
}
