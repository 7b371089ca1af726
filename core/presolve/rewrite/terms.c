#include "presolve/rewrite/terms.h"

#include "support/array.h"

#include <math.h>
#include <stdlib.h>

double terms_round(term_sum *sum, ball value) {
    sum->spoilt |= !ball_fits_double(value);
    return sum->kept ? roundings_keep(sum->kept, value) : ball_round(value);
}

void terms_add(term_sum *sum, int j, int k, ball coefficient) {
    if (ball_is(coefficient, 0))
        return;
    sum->memory->failed |= !ARRAY_RESERVE(sum->terms, sum->room, sum->count + 1);
    if (sum->count < sum->room)
        sum->terms[sum->count++] = (monomial){j < k ? j : k, j < k ? k : j, coefficient};
}

void terms_add_product(term_sum *sum, ratiod_product product) {
    sum->memory->failed |= !ARRAY_RESERVE(sum->products, sum->product_room, sum->product_count + 1);
    if (sum->product_count < sum->product_room)
        sum->products[sum->product_count++] = product;
}

void terms_add_affine(term_sum *sum, const ratiod_affine *f, ball weight) {
    terms_add(sum, NO_FACTOR, NO_FACTOR, ball_multiply(weight, terms_number(sum, f->constant)));
    for (int k = 0; k < f->count; k++)
        terms_add(sum, NO_FACTOR, f->index[k],
                  ball_multiply(weight, terms_number(sum, f->value[k])));
}

void terms_add_quadratic(term_sum *sum, const ratiod_quadratic *f, ball weight) {
    terms_add_affine(sum, &f->linear, weight);
    for (int k = 0; k < f->entry_count; k++)
        terms_add(sum, f->rows[k], f->cols[k],
                  ball_multiply(weight, terms_number(sum, f->values[k])));
    for (int k = 0; k < f->product_count; k++) {
        ratiod_product product = f->products[k];
        product.weight = terms_round(sum, ball_multiply(weight, terms_number(sum, product.weight)));
        terms_add_product(sum, product);
    }
}

void terms_add_polynomial(term_sum *sum, const ratiod_sum *f, ball weight) {
    terms_add_affine(sum, &f->linear, weight);
    for (int i = 0; i < f->ratio_count; i++) {
        const ratiod_ratio *r = &f->ratios[i];
        if (ratio_is_polynomial(r))
            terms_add_quadratic(sum, &r->numerator,
                                ball_divide(ball_multiply(weight, terms_number(sum, r->weight)),
                                            terms_number(sum, r->denominator.linear.constant)));
    }
}

static int by_factors(const void *a, const void *b) {
    const monomial *left = a, *right = b;
    return left->first != right->first ? left->first - right->first : left->second - right->second;
}

void terms_merge(term_sum *sum) {
    if (sum->count > 1)
        qsort(sum->terms, (size_t)sum->count, sizeof *sum->terms, by_factors);
    int kept = 0;
    for (int k = 0; k < sum->count;) {
        monomial merged = sum->terms[k++];
        while (k < sum->count && by_factors(&merged, &sum->terms[k]) == 0)
            merged.coefficient = ball_add(merged.coefficient, sum->terms[k++].coefficient);
        sum->spoilt |= !ball_fits_double(merged.coefficient);
        if (merged.coefficient.high != 0)
            sum->terms[kept++] = merged;
    }
    sum->count = kept;
}

ratiod_quadratic terms_take(term_sum *sum) {
    terms_merge(sum);
    int *first = ARENA_NEW(sum->memory, int, sum->count);
    int *second = ARENA_NEW(sum->memory, int, sum->count);
    double *value = ARENA_NEW(sum->memory, double, sum->count);
    ratiod_quadratic f = {
        .product_count = sum->product_count,
        .products = ARENA_COPY(sum->memory, ratiod_product, sum->products, sum->product_count)};
    int count = sum->count, filled = 0;
    terms_clear(sum);
    if (sum->memory->failed || !first || !second || !value)
        return (ratiod_quadratic){0};
    for (const monomial *term = sum->terms; term < sum->terms + count; term++) {
        if (term->second == NO_FACTOR) {
            f.linear.constant = terms_round(sum, term->coefficient);
            continue;
        }
        f.linear.count += term->first == NO_FACTOR;
        first[filled] = term->first;
        second[filled] = term->second;
        value[filled++] = terms_round(sum, term->coefficient);
    }
    f.linear.index = second;
    f.linear.value = value;
    f.entry_count = filled - f.linear.count;
    f.rows = first + f.linear.count;
    f.cols = second + f.linear.count;
    f.values = value + f.linear.count;
    return f;
}

void terms_clear(term_sum *sum) {
    sum->count = sum->product_count = 0;
}

void terms_free(term_sum *sum) {
    free(sum->terms);
    free(sum->products);
}

bool sum_is_polynomial(const ratiod_sum *sum) {
    for (int i = 0; i < sum->ratio_count; i++)
        if (!ratio_is_polynomial(&sum->ratios[i]))
            return false;
    return true;
}
