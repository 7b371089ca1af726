#include "presolve/rewrite/terms.h"

#include "support/array.h"

#include <math.h>
#include <stdlib.h>

static bool is_held(ball value) {
    return ball_is_finite(value) && ball_fits_double(value);
}

double terms_round(term_sum *sum, ball value) {
    sum->spoilt |= !is_held(value);
    return sum->kept ? roundings_keep(sum->kept, value) : ball_round(value);
}

void terms_add_product(term_sum *sum, ratiod_product product) {
    sum->memory->failed |= !ARRAY_RESERVE(sum->products, sum->product_room, sum->product_count + 1);
    if (sum->product_count < sum->product_room)
        sum->products[sum->product_count++] = product;
}

void terms_add_affine(term_sum *sum, const ratiod_affine *f, ball weight) {
    terms_add(sum, NO_VARIABLE, NO_VARIABLE, ball_multiply(weight, terms_number(sum, f->constant)));
    ball_block values;
    for (int done = 0, share; (share = block_share(f->count - done)) > 0; done += share) {
        roundings_meaning_block(&sum->problem->rounded, &values, f->value + done, share);
        block_multiply(weight, &values, share);
        for (int k = 0; k < share; k++)
            terms_add(sum, NO_VARIABLE, f->index[done + k], block_get(&values, k));
    }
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

void terms_merge(term_sum *sum) {
    sum->memory->failed |= !monomials_sort(sum->terms, sum->count, (sorting){0});
    int kept = 0;
    for (int k = 0; k < sum->count;) {
        monomial merged = monomials_next(sum->terms, sum->count, &k);
        sum->spoilt |= !is_held(merged.value);
        if (merged.value.high != 0)
            sum->terms[kept++] = merged;
    }
    sum->count = kept;
}

ratiod_quadratic terms_take(term_sum *sum) {
    terms_merge(sum);
    int *rows = ARENA_NEW(sum->memory, int, monomials_entry_count(sum->terms, sum->count));
    int *cols = ARENA_NEW(sum->memory, int, sum->count);
    double *values = ARENA_NEW(sum->memory, double, sum->count);
    const ratiod_product *products =
        ARENA_COPY(sum->memory, ratiod_product, sum->products, sum->product_count);
    ratiod_quadratic f = {0};
    if (!sum->memory->failed) {
        f = monomials_round(sum->terms, sum->count, sum->kept, rows, cols, values);
        f.product_count = sum->product_count;
        f.products = products;
    }
    terms_clear(sum);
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

bool sum_is_affine(const ratiod_sum *sum) {
    for (int i = 0; i < sum->ratio_count; i++)
        if (!ratio_is_polynomial(&sum->ratios[i]) ||
            !quadratic_is_affine(&sum->ratios[i].numerator))
            return false;
    return true;
}
