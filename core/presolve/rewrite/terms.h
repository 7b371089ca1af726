/* Polynomials of degree two, summed as balls from the numbers as typed. */
#ifndef RATIOD_REWRITE_TERMS_H
#define RATIOD_REWRITE_TERMS_H

#include "model/problem.h"
#include "monomials.h"
#include "support/array.h"

typedef struct {
    arena *memory;                 /* takes the results */
    const ratiod_problem *problem; /* says what its doubles mean */
    roundings *kept;               /* of the problem that the results go to, or null */
    monomial *terms;
    int count, room;
    ratiod_product *products;
    int product_count, product_room;
    bool spoilt; /* a number has overflowed, or doubtful ones have cancelled beyond a double */
} term_sum;

static inline ball terms_number(const term_sum *sum, double value) {
    return problem_number(sum->problem, value);
}

/* The double for a number of the result. */
double terms_round(term_sum *sum, ball value);

static inline void terms_add(term_sum *sum, int j, int k, ball coefficient) {
    if (ball_is(coefficient, 0))
        return;
    if (sum->count == sum->room)
        sum->memory->failed |= !ARRAY_RESERVE(sum->terms, sum->room, sum->count + 1);
    if (sum->count < sum->room)
        sum->terms[sum->count++] = monomial_of(j, k, coefficient);
}

void terms_add_product(term_sum *sum, ratiod_product product);
void terms_add_affine(term_sum *sum, const ratiod_affine *f, ball weight);
void terms_add_quadratic(term_sum *sum, const ratiod_quadratic *f, ball weight);
/* The linear part, and the ratios over a constant. */
void terms_add_polynomial(term_sum *sum, const ratiod_sum *f, ball weight);

/* Sorts the terms, constant first and then the linear ones, and merges equal monomials. */
void terms_merge(term_sum *sum);
/* Rounds the sum, and starts again from zero. */
ratiod_quadratic terms_take(term_sum *sum);
void terms_clear(term_sum *sum);
void terms_free(term_sum *sum);

static inline bool ratio_is_polynomial(const ratiod_ratio *r) {
    return quadratic_is_constant(&r->denominator) && r->denominator.linear.constant != 0;
}

static inline ratiod_ratio ratio_over_one(ratiod_quadratic f) {
    return (ratiod_ratio){.weight = 1, .numerator = f, .denominator.linear.constant = 1};
}

bool sum_is_polynomial(const ratiod_sum *sum);
bool sum_is_affine(const ratiod_sum *sum);

#endif
