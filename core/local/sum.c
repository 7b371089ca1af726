/* With t = N/D, e = grad D and g = (grad N - t e)/D, a ratio has the gradient g and the Hessian
 * (hess N - t hess D - g e' - e g')/D. Products stay in factors, so low rank stays cheap. */
#include "local/sum.h"

#include "local/dense.h"
#include "model/shape.h"
#include "support/checks.h"
#include "support/vector.h"

enum { LONG_RUN = 16 };

static int64_t quadratic_cost(const quadratic *f) {
    int64_t cost = 20 + f->linear.count + 2 * (int64_t)f->entry_count;
    for (int k = 0; k < f->product_count; k++)
        cost += 20 + f->products[k].left.count + f->products[k].right.count;
    return cost;
}

void sum_init(tracked_sum *f, const ratio_sum *sum, const model *m, arena *memory) {
    int n = m->width;
    *f = (tracked_sum){.sum = sum, .n = n, .cost = quadratic_cost(&sum->polynomial)};
    for (int k = 0; k < sum->polynomial.linear.count; k++)
        f->unit = greater(f->unit, fabs(sum->polynomial.linear.value[k]));
    for (int k = 0; k < sum->polynomial.entry_count; k++)
        f->unit = greater(f->unit, fabs(sum->polynomial.values[k]));
    assert(quadratic_is_sorted(&sum->polynomial, n));
    int64_t products = sum->polynomial.product_count;
    for (const ratio *r = sum->ratios; r != sum->ratios + sum->count; r++) {
        assert(quadratic_is_sorted(&r->numerator, n) && quadratic_is_sorted(&r->denominator, n));
        products += r->numerator.product_count + r->denominator.product_count;
        f->cost += quadratic_cost(&r->numerator) + quadratic_cost(&r->denominator);
    }
    f->numerators = ARENA_NEW(memory, double, sum->count);
    f->denominators = ARENA_NEW(memory, double, sum->count);
    f->anchors = ARENA_NEW(memory, double, sum->count);
    f->factors = ARENA_NEW(memory, double, 2 * products);
    if (n == m->n && n <= PACKED_VARIABLES && sum->count >= PACKED_RATIOS) {
        f->packed = packed_create(sum, n, memory);
        f->cost =
            quadratic_cost(&sum->polynomial) + (int64_t)(n + 1) * (n + 2) * (8 + sum->count / 8);
    }
}

/* How many entries from k on fill the rest of their row, if they are enough for vectors; or 0. */
static int full_run(const quadratic *f, int k, int n) {
    int length = n - f->cols[k];
    bool full =
        length >= LONG_RUN && length <= f->entry_count - k && f->rows[k + length - 1] == f->rows[k];
    return full ? length : 0;
}

static double entries_value(const quadratic *f, int n, const double *x) {
    double sum = 0;
    for (int k = 0; k < f->entry_count;) {
        int run = full_run(f, k, n);
        double own = x[f->rows[k]];
        if (own != 0)
            sum += own * (run > 0 ? vector_dot(run, f->values + k, x + f->cols[k])
                                  : f->values[k] * x[f->cols[k]]);
        k += run > 0 ? run : 1;
    }
    return sum;
}

static void add_entries_gradient(const quadratic *f, int n, const double *x, double weight,
                                 double *gradient) {
    for (int k = 0; k < f->entry_count;) {
        int run = full_run(f, k, n), row = f->rows[k], col = f->cols[k];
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

/* Each pass reads or writes the factors in the same order, and moves the cursor past them. */
static double evaluate(const quadratic *f, const sparse_point *point, double **cursor) {
    double sum = form_value(&f->linear, point) + entries_value(f, point->n, point->x);
    for (int k = 0; k < f->product_count; k++, *cursor += 2) {
        const product *p = &f->products[k];
        double left = form_value(&p->left, point);
        double right = product_is_square(p) ? left : form_value(&p->right, point);
        (*cursor)[0] = left;
        (*cursor)[1] = right;
        sum += p->weight * left * right;
    }
    return sum;
}

VECTORISED static void add_up_ratios(tracked_sum *f) {
    double value = 0, size = 0;
    const double *numerators = f->numerators, *denominators = f->denominators;
#pragma omp simd reduction(+ : value, size)
    for (int i = 0; i < f->sum->count; i++) {
        double term = numerators[i] / denominators[i];
        value += term;
        size += fabs(term);
    }
    f->value += value;
    f->size += size;
}

bool sum_evaluate(tracked_sum *f, const sparse_point *point) {
    const ratio_sum *sum = f->sum;
    double *cursor = f->factors;
    f->value = evaluate(&sum->polynomial, point, &cursor);
    f->size = fabs(f->value) + fabs(sum->polynomial.linear.constant);
    if (f->packed) {
        packed_evaluate(f->packed, point->x, f->numerators, f->denominators);
    } else {
        for (int i = 0; i < sum->count; i++) {
            f->numerators[i] = evaluate(&sum->ratios[i].numerator, point, &cursor);
            f->denominators[i] = evaluate(&sum->ratios[i].denominator, point, &cursor);
        }
    }
    add_up_ratios(f);
    return isfinite(f->size);
}

void sum_anchor(tracked_sum *f) {
    dense_copy(f->sum->count, f->denominators, f->anchors);
}

VECTORISED bool sum_crossed_pole(const tracked_sum *f) {
    int crossed = 0;
    for (int i = 0; i < f->sum->count; i++)
        crossed |= (f->denominators[i] > 0) != (f->anchors[i] > 0);
    return crossed;
}

static void add_gradient(const quadratic *f, int n, const double *x, double weight,
                         const double **cursor, double *gradient) {
    form_add(&f->linear, weight, gradient);
    add_entries_gradient(f, n, x, weight, gradient);
    for (int k = 0; k < f->product_count; k++, *cursor += 2) {
        const product *p = &f->products[k];
        bool square = product_is_square(p);
        form_add(&p->left, (square ? 2 : 1) * weight * p->weight * (*cursor)[1], gradient);
        if (!square)
            form_add(&p->right, weight * p->weight * (*cursor)[0], gradient);
    }
}

void sum_add_gradient(const tracked_sum *f, const double *x, double weight, double *gradient) {
    const double *cursor = f->factors;
    add_gradient(&f->sum->polynomial, f->n, x, weight, &cursor, gradient);
    for (int i = 0; i < f->sum->count; i++) {
        const ratio *r = &f->sum->ratios[i];
        double share = weight / f->denominators[i], t = f->numerators[i] / f->denominators[i];
        if (f->packed) {
            quadratic_add_gradient(&r->numerator, x, share, gradient);
            quadratic_add_gradient(&r->denominator, x, -t * share, gradient);
        } else {
            add_gradient(&r->numerator, f->n, x, share, &cursor, gradient);
            add_gradient(&r->denominator, f->n, x, -t * share, &cursor, gradient);
        }
    }
}

static void list_indices(int count, const int *index, void *context) {
    coordinate_list *list = context;
    for (int k = 0; k < count; k++)
        if (!list->is_listed[index[k]]) {
            list->is_listed[index[k]] = true;
            list->index[list->count++] = index[k];
        }
}

void sum_list_coordinates(const tracked_sum *f, coordinate_list *list) {
    quadratic_each_index(&f->sum->polynomial, list_indices, list);
    for (int i = 0; i < f->sum->count; i++) {
        quadratic_each_index(&f->sum->ratios[i].numerator, list_indices, list);
        quadratic_each_index(&f->sum->ratios[i].denominator, list_indices, list);
    }
}

/* One pass of sum_differentiate. */
typedef struct {
    const double *x, *cursor;
    const subset *variables;
    double *half_hessian, *left, *right;
} derivation;

/* Adds the derivatives of weight * left * right, whose factors have these values. */
static inline void differentiate_product(const derivation *pass, const product *p,
                                         const double *values, double weight, double *gradient) {
    int count = pass->variables->count;
    const double *right = product_is_square(p) ? pass->left : pass->right;
    bool any = form_restrict(&p->left, pass->variables, pass->left);
    if (!product_is_square(p))
        any |= form_restrict(&p->right, pass->variables, pass->right);
    if (!any)
        return;
    dense_add(count, p->weight * values[1], pass->left, gradient);
    dense_add(count, p->weight * values[0], right, gradient);
    if (pass->half_hessian)
        dense_add_outer_product(count, weight * p->weight, pass->left, right, pass->half_hessian);
}

static void differentiate_chained_entry(const derivation *pass, const quadratic *f, int k,
                                        double weight, double *gradient) {
    static const double ones[2] = {1, 1};
    product entry = {.weight = f->values[k],
                     .left = {.count = 1, .index = &f->rows[k], .value = &ones[0]},
                     .right = {.count = 1, .index = &f->cols[k], .value = &ones[1]}};
    double values[2] = {pass->x[f->rows[k]], pass->x[f->cols[k]]};
    differentiate_product(pass, &entry, values, weight, gradient);
}

static void differentiate_entries(const derivation *pass, const quadratic *f, double weight,
                                  double *gradient) {
    const subset *variables = pass->variables;
    for (int k = 0; k < f->entry_count; k++) {
        if (f->cols[k] >= variables->n) {
            differentiate_chained_entry(pass, f, k, weight, gradient);
            continue;
        }
        int c = variables->place[f->rows[k]], d = variables->place[f->cols[k]];
        if (c >= 0)
            gradient[c] += f->values[k] * pass->x[f->cols[k]];
        if (d >= 0)
            gradient[d] += f->values[k] * pass->x[f->rows[k]];
        if (c >= 0 && d >= 0 && pass->half_hessian)
            pass->half_hessian[c * variables->count + d] += weight * f->values[k];
    }
}

/* The weight applies to the Hessian alone. */
VECTORISED static void differentiate(derivation *pass, const quadratic *f, double weight,
                                     double *gradient) {
    form_restrict(&f->linear, pass->variables, gradient);
    differentiate_entries(pass, f, weight, gradient);
    for (int k = 0; k < f->product_count; k++, pass->cursor += 2)
        differentiate_product(pass, &f->products[k], pass->cursor, weight, gradient);
}

VECTORISED void sum_differentiate(tracked_sum *f, const double *x, const subset *variables,
                                  double *gradient, double weight, double *half_hessian,
                                  double *scratch) {
    int count = variables->count;
    double *g = scratch + 2 * count, *e = scratch + 3 * count;
    derivation pass = {x, f->factors, variables, half_hessian, scratch, scratch + count};
    differentiate(&pass, &f->sum->polynomial, weight, gradient);
    if (f->packed) {
        packed_differentiate(f->packed, x, f->numerators, f->denominators, variables, gradient,
                             weight, half_hessian);
        return;
    }
    for (int i = 0; i < f->sum->count; i++) {
        double inverse = 1 / f->denominators[i], t = f->numerators[i] * inverse;
        differentiate(&pass, &f->sum->ratios[i].numerator, weight * inverse, g);
        differentiate(&pass, &f->sum->ratios[i].denominator, -weight * t * inverse, e);
        dense_add(count, -t, e, g);
        dense_add(count, inverse, g, gradient);
        if (half_hessian)
            dense_add_outer_product(count, -weight * inverse * inverse, e, g, half_hessian);
    }
}
