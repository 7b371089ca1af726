#include "solve/slopes.h"

#include "model/compare.h"
#include "support/numeric.h"

enum { TERMS_BETWEEN_LOOKS = 20000 };

static const double cancelled_share = 1e-3;

reading read_affine(slope_maker *k, const ratiod_affine *f) {
    const double *x = k->t->x, *sizes = k->t->sizes;
    reading sum = {f->constant, 0};
    for (int e = 0; e < f->count; e++) {
        sum.value += f->value[e] * x[f->index[e]];
        sum.size += fabs(f->value[e]) * sizes[f->index[e]];
    }
    interrupted_after(&k->pace, f->count + 1, TERMS_BETWEEN_LOOKS);
    return sum;
}

/* Its size is that of its terms. */
static reading read_with_terms(const tangent *t, const ratiod_affine *f) {
    reading sum = {f->constant, fabs(f->constant)};
    for (int e = 0; e < f->count; e++) {
        sum.value += f->value[e] * t->x[f->index[e]];
        sum.size += fabs(f->value[e] * t->x[f->index[e]]);
    }
    return sum;
}

static void add_product(reading *sum, double weight, reading left, reading right) {
    sum->value += weight * left.value * right.value;
    sum->size += fabs(weight) * (fabs(left.value) * right.size + fabs(right.value) * left.size);
}

static reading read_quadratic(slope_maker *k, const ratiod_quadratic *f) {
    const double *x = k->t->x, *sizes = k->t->sizes;
    reading sum = read_affine(k, &f->linear);
    for (int e = 0; e < f->entry_count; e++)
        add_product(&sum, f->values[e], (reading){x[f->rows[e]], sizes[f->rows[e]]},
                    (reading){x[f->cols[e]], sizes[f->cols[e]]});
    for (int e = 0; e < f->product_count && !k->pace.stopped; e++) {
        const ratiod_product *p = &f->products[e];
        reading left = read_affine(k, &p->left);
        add_product(&sum, p->weight, left,
                    affines_match(&p->left, &p->right) ? left : read_affine(k, &p->right));
    }
    return sum;
}

reading read_sum(slope_maker *k, const ratiod_sum *f) {
    reading sum = read_affine(k, &f->linear);
    for (int i = 0; i < f->ratio_count && !k->pace.stopped; i++) {
        reading top = read_quadratic(k, &f->ratios[i].numerator);
        reading bottom = read_quadratic(k, &f->ratios[i].denominator);
        add_product(&sum, f->ratios[i].weight, top,
                    (reading){1 / bottom.value, bottom.size / (bottom.value * bottom.value)});
    }
    return sum;
}

void add_slope(slope_maker *k, int j, double slope, double gross) {
    if (k->is_objective) {
        k->t->slopes[j] += slope;
        k->t->gross[j] += fabs(gross);
        return;
    }
    if (!k->row.is_listed[j]) {
        k->row.is_listed[j] = true;
        k->row.index[k->row.count++] = j;
    }
    k->row_slopes[j] += slope;
}

static void add_affine_slopes(slope_maker *k, const ratiod_affine *f, double weight, double gross) {
    for (int e = 0; e < f->count && gross != 0; e++)
        add_slope(k, f->index[e], weight * f->value[e], gross * f->value[e]);
    interrupted_after(&k->pace, f->count + 1, TERMS_BETWEEN_LOOKS);
}

/* Where the other factor's terms cancel, its noise must not pass for a slope. */
static void add_factor_slopes(slope_maker *k, const ratiod_affine *f, const ratiod_affine *other,
                              double weight) {
    reading by = read_with_terms(k->t, other);
    add_affine_slopes(k, f, weight * by.value,
                      weight * greater(fabs(by.value), cancelled_share * by.size));
}

static void add_quadratic_slopes(slope_maker *k, const ratiod_quadratic *f, double weight) {
    const double *x = k->t->x;
    add_affine_slopes(k, &f->linear, weight, weight);
    for (int e = 0; e < f->entry_count; e++) {
        double by_row = weight * f->values[e] * x[f->cols[e]];
        double by_col = weight * f->values[e] * x[f->rows[e]];
        if (x[f->cols[e]] != 0)
            add_slope(k, f->rows[e], by_row, by_row);
        if (x[f->rows[e]] != 0)
            add_slope(k, f->cols[e], by_col, by_col);
    }
    for (int e = 0; e < f->product_count && !k->pace.stopped; e++) {
        const ratiod_product *p = &f->products[e];
        bool is_square = affines_match(&p->left, &p->right);
        add_factor_slopes(k, &p->right, &p->left, weight * p->weight * (is_square ? 2 : 1));
        if (!is_square)
            add_factor_slopes(k, &p->left, &p->right, weight * p->weight);
    }
}

void add_slopes(slope_maker *k, const ratiod_sum *f, double weight) {
    add_affine_slopes(k, &f->linear, weight, weight);
    for (int i = 0; i < f->ratio_count && weight != 0 && !k->pace.stopped; i++) {
        const ratiod_ratio *r = &f->ratios[i];
        double bottom = read_quadratic(k, &r->denominator).value;
        double share = weight * r->weight / bottom;
        add_quadratic_slopes(k, &r->numerator, share);
        if (!quadratic_is_constant(&r->denominator))
            add_quadratic_slopes(k, &r->denominator,
                                 -share * read_quadratic(k, &r->numerator).value / bottom);
    }
}

void add_to_objective(slope_maker *k, const ratiod_sum *f, double weight) {
    k->is_objective = true;
    add_slopes(k, f, weight);
    k->is_objective = false;
}
