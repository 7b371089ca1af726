/* Collecting a polynomial of degree two, for the readers and the solver alike. Its terms are listed
 * as they come, sorted, and added up in balls wherever they are alike:
 *
 *     monomials_sort(terms, count, (sorting){0});
 *     for (int k = 0; k < count;)
 *         use(monomials_next(terms, count, &k));
 *
 * A sum that has cancelled keeps its doubt, and the caller says what becomes of that. */
#ifndef RATIOD_MONOMIALS_H
#define RATIOD_MONOMIALS_H

#include "roundings.h"

enum { NO_VARIABLE = -1 };

/* value * x[first] * x[second], with first <= second. A linear term has no first variable, and a
 * constant has neither. */
typedef struct {
    int first, second;
    ball value;
} monomial;

static inline monomial monomial_of(int j, int k, ball value) {
    return (monomial){j < k ? j : k, j < k ? k : j, value};
}

/* The constant comes first, then the linear terms, then the rest by rows. */
static inline uint64_t monomial_rank(const monomial *term) {
    return (uint64_t)(term->first + 1) << 32 | (uint64_t)(term->second + 1);
}

bool monomials_are_sorted(const monomial *terms, int count);

/* What a long sort may be given. */
typedef struct {
    void *spare; /* of monomials_spare_bytes; null to use the heap */
    bool (*must_stop)(void *context);
    void *context;
} sorting;

size_t monomials_spare_bytes(int count);
/* Like terms keep their order. False if it was stopped, or memory ran out. */
bool monomials_sort(monomial *terms, int count, sorting with);

/* The sum of sorted term *k and those that are like it, past which *k moves. */
static inline monomial monomials_next(const monomial *terms, int count, int *k) {
    monomial sum = terms[(*k)++];
    while (*k < count && terms[*k].first == sum.first && terms[*k].second == sum.second)
        sum.value = ball_add(sum.value, terms[(*k)++].value);
    return sum;
}

void monomials_scale(monomial *terms, int count, ball weight);
/* Adds `weight` times the others to the terms for as long as they are alike, and returns how many
 * that is. */
int monomials_add_alike(monomial *terms, const monomial *others, int most, ball weight);

/* These two are for sorted terms of which no two are alike. */
int monomials_entry_count(const monomial *terms, int count);
/* `rows` has room for the entries, and the other two for all. The table may be null. */
ratiod_quadratic monomials_round(const monomial *terms, int count, roundings *table, int *rows,
                                 int *cols, double *values);

#endif
