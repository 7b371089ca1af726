/* The model's values and gradients in working precision. Every sum here may be taken in any order,
 * so long rows go by vectors, and a sparse point's few coefficients are looked up. */
#include "model/values.h"

#include "model/shape.h"
#include "support/checks.h"
#include "support/numeric.h"
#include "support/vector.h"

#include <limits.h>

enum { LONG_RUN = 16, GATHER_COST = 6 };

void sparse_point_index(sparse_point *point, int n) {
    int count = 0;
    for (int j = 0; j < n; j++) {
        point->support[count] = j;
        count += point->x[j] != 0;
    }
    point->n = n;
    point->support_count = count;
}

/* ---- Affine functions ---- */

/* How many variables are missing between the first and the last. */
static int gaps(const affine *f) {
    return f->index[f->count - 1] - f->index[0] - (f->count - 1);
}

/* Then it can be read without its indices. */
static bool is_long_run(const affine *f) {
    return f->count >= LONG_RUN && gaps(f) == 0;
}

/* Whether looking up this many coefficients beats reading them all. */
static bool worth_looking_up(const affine *f, int wanted) {
    return f->count >= LONG_RUN && wanted < f->count / (1 + gaps(f));
}

static double coefficient(const affine *f, int variable) {
    int k = variable - f->index[0];
    if (k < 0)
        return 0;
    if (gaps(f) == 0)
        return k < f->count ? f->value[k] : 0;
    if (k >= f->count)
        k = f->count - 1;
    while (f->index[k] > variable)
        k--;
    return f->index[k] == variable ? f->value[k] : 0;
}

double affine_at(const affine *f, const double *x) {
    if (is_long_run(f))
        return f->constant + vector_dot(f->count, f->value, x + f->index[0]);
    double sum = f->constant;
    for (int k = 0; k < f->count; k++)
        sum += f->value[k] * x[f->index[k]];
    return sum;
}

/* A form with all n variables is read without its indices, which saves a trip to memory. */
double affine_at_sparse(const affine *f, const sparse_point *point) {
    if (f->count == point->n && GATHER_COST * point->support_count < f->count) {
        double sum = f->constant;
        for (int k = 0; k < point->support_count; k++)
            sum += f->value[point->support[k]] * point->x[point->support[k]];
        return sum;
    }
    if (!worth_looking_up(f, GATHER_COST * point->support_count))
        return affine_at(f, point->x);
    double sum = f->constant;
    for (int k = 0; k < point->support_count; k++)
        sum += coefficient(f, point->support[k]) * point->x[point->support[k]];
    return sum;
}

double affine_size_sparse(const affine *f, const sparse_point *point) {
    if (!worth_looking_up(f, point->support_count))
        return affine_size(f, point->x);
    double sum = fabs(f->constant);
    for (int k = 0; k < point->support_count; k++)
        sum += fabs(coefficient(f, point->support[k]) * point->x[point->support[k]]);
    return sum;
}

void affine_add_gradient(const affine *f, double weight, double *gradient) {
    if (weight == 0)
        return;
    if (is_long_run(f)) {
        vector_add(f->count, weight, f->value, gradient + f->index[0]);
        return;
    }
    for (int k = 0; k < f->count; k++)
        gradient[f->index[k]] += weight * f->value[k];
}

static bool restrict_to_variables(const affine *f, const subset *variables, double *coefficients) {
    if (f->count == variables->n) {
        for (int c = 0; c < variables->count; c++)
            coefficients[c] = f->value[variables->members[c]];
        return variables->count > 0;
    }
    bool any = false;
    if (worth_looking_up(f, variables->count)) {
        for (int c = 0; c < variables->count; c++) {
            coefficients[c] = coefficient(f, variables->members[c]);
            any |= coefficients[c] != 0;
        }
        return any;
    }
    dense_clear(variables->count, coefficients);
    for (int k = 0; k < f->count; k++) {
        int place = variables->place[f->index[k]];
        if (place >= 0) {
            coefficients[place] = f->value[k];
            any = true;
        }
    }
    return any;
}

bool affine_restrict(const affine *f, const subset *variables, double *coefficients) {
    affine direct = *f;
    while (direct.count > 0 && f->index[direct.count - 1] >= variables->n)
        direct.count--;
    bool any = restrict_to_variables(&direct, variables, coefficients);
    for (int k = direct.count; k < f->count; k++) {
        size_t row = (size_t)(f->index[k] - variables->n) * (size_t)variables->count;
        dense_add(variables->count, f->value[k], variables->chained + row, coefficients);
    }
    return any || direct.count < f->count;
}

/* ---- Quadratics ---- */

/* How many entries from k on fill their row up to the last entry's column, if they are enough for
 * vectors; or 0. */
static inline int full_run(const quadratic *f, int k) {
    int last = f->cols[f->entry_count - 1], length = last + 1 - f->cols[k];
    bool full = length >= LONG_RUN && length <= f->entry_count - k &&
                f->rows[k + length - 1] == f->rows[k] && f->cols[k + length - 1] == last;
    return full ? length : 0;
}

static double entries_at(const quadratic *f, const double *x) {
    assert(f->entry_count < LONG_RUN || quadratic_is_sorted(f, INT_MAX));
    double sum = 0;
    for (int k = 0; k < f->entry_count;) {
        int run = f->entry_count >= LONG_RUN ? full_run(f, k) : 0;
        double own = x[f->rows[k]];
        if (run == 0)
            sum += f->values[k] * own * x[f->cols[k]];
        else if (own != 0)
            sum += own * vector_dot(run, f->values + k, x + f->cols[k]);
        k += run > 0 ? run : 1;
    }
    return sum;
}

static void entries_add_gradient(const quadratic *f, const double *x, double weight,
                                 double *gradient) {
    for (int k = 0; k < f->entry_count;) {
        int run = f->entry_count >= LONG_RUN ? full_run(f, k) : 0, row = f->rows[k],
            col = f->cols[k];
        if (run > 0) {
            gradient[row] += weight * vector_dot(run, f->values + k, x + col);
            vector_add(run, weight * x[row], f->values + k, gradient + col);
            k += run;
        } else {
            gradient[row] += weight * f->values[k] * x[col];
            gradient[col] += weight * f->values[k++] * x[row];
        }
    }
}

/* Returns the size of the factor's terms. */
static inline double square_add_sizes(const affine *f, const double *x, double weight,
                                      double *sizes) {
    if (is_long_run(f)) {
        double size = fabs(f->constant) + dense_dot_of_sizes(f->count, f->value, x + f->index[0]);
        dense_add_sizes(f->count, weight * size, f->value, sizes + f->index[0]);
        return size;
    }
    double size = affine_size(f, x);
    for (int k = 0; k < f->count; k++)
        sizes[f->index[k]] += weight * size * fabs(f->value[k]);
    return size;
}

VECTORISED double convex_add_slope_sizes(const quadratic *f, const double *x, double weight,
                                         double *sizes) {
    double total = affine_size(&f->linear, x);
    for (int k = 0; k < f->linear.count; k++)
        sizes[f->linear.index[k]] += weight * fabs(f->linear.value[k]);
    for (int k = 0, run; k < f->entry_count; k += run) {
        int row = f->rows[k], col = f->cols[k];
        run = f->entry_count >= LONG_RUN ? full_run(f, k) : 0;
        double along =
            run > 0 ? dense_dot_of_sizes(run, f->values + k, x + col) : fabs(f->values[k] * x[col]);
        sizes[row] += weight * along;
        total += fabs(x[row]) * along;
        if (run == 0)
            sizes[col] += weight * fabs(f->values[k++] * x[row]);
        else if (x[row] != 0)
            dense_add_sizes(run, weight * fabs(x[row]), f->values + k, sizes + col);
    }
    for (const product *p = f->products; p != f->products + f->product_count; p++) {
        double size = square_add_sizes(&p->left, x, 2 * weight * p->weight, sizes);
        total += p->weight * size * size;
    }
    return total;
}

static inline double factor_at(const affine *f, const double *x, const sparse_point *sparse) {
    return sparse ? affine_at_sparse(f, sparse) : affine_at(f, x);
}

/* The sparse point is x, or null, and so may the cursor be. */
static inline double evaluate(const quadratic *f, const double *x, const sparse_point *sparse,
                              double **factors) {
    double sum = factor_at(&f->linear, x, sparse);
    if (f->entry_count > 0)
        sum += entries_at(f, x);
    for (int k = 0; k < f->product_count; k++) {
        const product *p = &f->products[k];
        double left = factor_at(&p->left, x, sparse);
        double right = product_is_square(p) ? left : factor_at(&p->right, x, sparse);
        sum += p->weight * left * right;
        if (factors) {
            *(*factors)++ = left;
            *(*factors)++ = right;
        }
    }
    return sum;
}

double quadratic_at(const quadratic *f, const double *x) {
    return evaluate(f, x, NULL, NULL);
}

double quadratic_at_sparse(const quadratic *f, const sparse_point *point, double **factors) {
    return evaluate(f, point->x, point, factors);
}

/* The factors' values may be null. Returns those after its own. */
static const double *add_gradient(const quadratic *f, const double *x, const double *factors,
                                  double weight, double *gradient) {
    affine_add_gradient(&f->linear, weight, gradient);
    entries_add_gradient(f, x, weight, gradient);
    for (int k = 0; k < f->product_count; k++) {
        const product *p = &f->products[k];
        double share = weight * p->weight, left = factors ? factors[2 * k] : affine_at(&p->left, x);
        if (product_is_square(p)) {
            affine_add_gradient(&p->left, 2 * share * left, gradient);
            continue;
        }
        double right = factors ? factors[2 * k + 1] : affine_at(&p->right, x);
        affine_add_gradient(&p->left, share * right, gradient);
        affine_add_gradient(&p->right, share * left, gradient);
    }
    return factors ? factors + 2 * f->product_count : NULL;
}

void quadratic_add_gradient(const quadratic *f, const double *x, double weight, double *gradient) {
    add_gradient(f, x, NULL, weight, gradient);
}

/* ---- Sums and definitions ---- */

double ratio_sum_at(const ratio_sum *sum, const double *x) {
    double total = quadratic_at(&sum->polynomial, x);
    for (int i = 0; i < sum->count; i++)
        total += quadratic_at(&sum->ratios[i].numerator, x) /
                 quadratic_at(&sum->ratios[i].denominator, x);
    return total;
}

void ratio_sum_add_gradient(const ratio_sum *sum, const double *x, const sum_parts *known,
                            double weight, double *gradient) {
    const double *factors =
        add_gradient(&sum->polynomial, x, known ? known->factors : NULL, weight, gradient);
    factors = known && known->has_ratios_factors ? factors : NULL;
    for (int i = 0; i < sum->count; i++) {
        const ratio *r = &sum->ratios[i];
        double top = known ? known->numerators[i] : quadratic_at(&r->numerator, x);
        double bottom = known ? known->denominators[i] : quadratic_at(&r->denominator, x);
        double share = weight / bottom;
        factors = add_gradient(&r->numerator, x, factors, share, gradient);
        factors = add_gradient(&r->denominator, x, factors, -(top / bottom) * share, gradient);
    }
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

bool may_be_undefined(const model *m) {
    if (m->definition_count > 0)
        return true;
    sum_cursor cursor = {0};
    for (const ratio_sum *sum; (sum = model_next_sum(m, &cursor));)
        for (int i = 0; i < sum->count; i++)
            if (sum->ratios[i].floor == 0)
                return true;
    return false;
}
