/* The working model's values and gradients. */
#include "model/model.h"
#include "support/vector.h"

/* Ascending indices with no gap can be read without the index array. */
static bool is_contiguous(const affine *f) {
    return f->count >= 16 && f->index[f->count - 1] - f->index[0] == f->count - 1;
}

double affine_at(const affine *f, const double *x) {
    if (is_contiguous(f))
        return f->constant + vector_dot(f->count, f->value, x + f->index[0]);
    double sum = f->constant;
    for (int k = 0; k < f->count; k++)
        sum += f->value[k] * x[f->index[k]];
    return sum;
}

double quadratic_at(const quadratic *f, const double *x) {
    double sum = affine_at(&f->linear, x);
    for (int k = 0; k < f->entry_count; k++)
        sum += f->values[k] * x[f->rows[k]] * x[f->cols[k]];
    for (int k = 0; k < f->product_count; k++) {
        const product *p = &f->products[k];
        double left = affine_at(&p->left, x);
        sum += p->weight * left * (product_is_square(p) ? left : affine_at(&p->right, x));
    }
    return sum;
}

double ratio_sum_at(const ratio_sum *sum, const double *x) {
    double total = quadratic_at(&sum->polynomial, x);
    for (int i = 0; i < sum->count; i++)
        total += quadratic_at(&sum->ratios[i].numerator, x) /
                 quadratic_at(&sum->ratios[i].denominator, x);
    return total;
}

static double definition_at(const model_definition *d, const double *x) {
    double value = ratio_sum_at(d->arguments, x);
    if (unary_is_log_of_entropy(d->function) && value < DBL_TRUE_MIN)
        value = DBL_TRUE_MIN;
    if (function_is_unary(d->function.kind))
        return unary_value(d->function,
                           value < 0 && unary_needs_nonnegative(d->function) ? 0 : value);
    for (int a = 1; a < d->count && isfinite(value); a++) {
        double next = ratio_sum_at(&d->arguments[a], x);
        if (!isfinite(next) || (next > value) == (d->function.kind == RATIOD_MAX))
            value = next;
    }
    return value;
}

bool model_complete_point(const model *m, double *x) {
    bool finite = true;
    for (int k = 0; k < m->definition_count; k++) {
        x[m->n + k] = definition_at(&m->definitions[k], x);
        finite &= isfinite(x[m->n + k]) != 0;
    }
    return finite;
}

static void affine_add_gradient(const affine *f, double weight, double *gradient) {
    for (int k = 0; k < f->count; k++)
        gradient[f->index[k]] += weight * f->value[k];
}

void quadratic_add_gradient(const quadratic *f, const double *x, double weight, double *gradient) {
    affine_add_gradient(&f->linear, weight, gradient);
    for (int k = 0; k < f->entry_count; k++) {
        gradient[f->rows[k]] += weight * f->values[k] * x[f->cols[k]];
        gradient[f->cols[k]] += weight * f->values[k] * x[f->rows[k]];
    }
    for (int k = 0; k < f->product_count; k++) {
        const product *p = &f->products[k];
        affine_add_gradient(&p->left, weight * p->weight * affine_at(&p->right, x), gradient);
        affine_add_gradient(&p->right, weight * p->weight * affine_at(&p->left, x), gradient);
    }
}
