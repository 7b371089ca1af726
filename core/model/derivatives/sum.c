/* With t = N/D, e = grad D and g = (grad N - t e)/D, a ratio has the gradient g and the Hessian
 * (hess N - t hess D - g e' - e g')/D. Products stay in factors, so low rank stays cheap. */
#include "model/derivatives/sum.h"

#include "support/checks.h"
#include "support/vector.h"

static int64_t quadratic_cost(const quadratic *f) {
    int64_t cost = 20 + f->linear.count + 2 * (int64_t)f->entry_count;
    for (int k = 0; k < f->product_count; k++)
        cost += 20 + f->products[k].left.count + f->products[k].right.count;
    return cost;
}

void sum_init(tracked_sum *f, const ratio_sum *sum, const model *m, arena *memory) {
    int n = m->width;
    *f = (tracked_sum){.sum = sum, .cost = quadratic_cost(&sum->polynomial)};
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
    f->parts.numerators = ARENA_NEW(memory, double, sum->count);
    f->parts.denominators = ARENA_NEW(memory, double, sum->count);
    f->anchors = ARENA_NEW(memory, double, sum->count);
    f->parts.factors = ARENA_NEW(memory, double, 2 * products);
    if (n == m->n && n <= PACKED_VARIABLES && sum->count >= PACKED_RATIOS) {
        f->packed = packed_create(sum, n, memory);
        f->cost =
            quadratic_cost(&sum->polynomial) + (int64_t)(n + 1) * (n + 2) * (8 + sum->count / 8);
    }
    f->parts.has_ratios_factors = !f->packed;
}

VECTORISED static void add_up_ratios(tracked_sum *f) {
    double value = 0, size = 0;
    const double *numerators = f->parts.numerators, *denominators = f->parts.denominators;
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
    double *cursor = f->parts.factors;
    f->value = quadratic_at_sparse(&sum->polynomial, point, &cursor);
    f->size = fabs(f->value) + fabs(sum->polynomial.linear.constant);
    if (f->packed) {
        packed_evaluate(f->packed, point->x, f->parts.numerators, f->parts.denominators);
    } else {
        for (int i = 0; i < sum->count; i++) {
            f->parts.numerators[i] = quadratic_at_sparse(&sum->ratios[i].numerator, point, &cursor);
            f->parts.denominators[i] =
                quadratic_at_sparse(&sum->ratios[i].denominator, point, &cursor);
        }
    }
    add_up_ratios(f);
    return isfinite(f->size);
}

void sum_anchor(tracked_sum *f) {
    dense_copy(f->sum->count, f->parts.denominators, f->anchors);
}

VECTORISED bool sum_crossed_pole(const tracked_sum *f) {
    int crossed = 0;
    for (int i = 0; i < f->sum->count; i++)
        crossed |= (f->parts.denominators[i] > 0) != (f->anchors[i] > 0);
    return crossed;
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
    bool any = affine_restrict(&p->left, pass->variables, pass->left);
    if (!product_is_square(p))
        any |= affine_restrict(&p->right, pass->variables, pass->right);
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
    affine_restrict(&f->linear, pass->variables, gradient);
    differentiate_entries(pass, f, weight, gradient);
    for (int k = 0; k < f->product_count; k++, pass->cursor += 2)
        differentiate_product(pass, &f->products[k], pass->cursor, weight, gradient);
}

VECTORISED void sum_differentiate(tracked_sum *f, const double *x, const subset *variables,
                                  double *gradient, double weight, double *half_hessian,
                                  double *scratch) {
    int count = variables->count;
    double *g = scratch + 2 * count, *e = scratch + 3 * count;
    derivation pass = {x, f->parts.factors, variables, half_hessian, scratch, scratch + count};
    differentiate(&pass, &f->sum->polynomial, weight, gradient);
    if (f->packed) {
        packed_differentiate(f->packed, x, f->parts.numerators, f->parts.denominators, variables,
                             gradient, weight, half_hessian);
        return;
    }
    for (int i = 0; i < f->sum->count; i++) {
        double inverse = 1 / f->parts.denominators[i], t = f->parts.numerators[i] * inverse;
        differentiate(&pass, &f->sum->ratios[i].numerator, weight * inverse, g);
        differentiate(&pass, &f->sum->ratios[i].denominator, -weight * t * inverse, e);
        dense_add(count, -t, e, g);
        dense_add(count, inverse, g, gradient);
        if (half_hessian)
            dense_add_outer_product(count, -weight * inverse * inverse, e, g, half_hessian);
    }
}
