/* A polynomial of degree at most 2 that terms can be added to. Products stay factored. */
#ifndef API_POLYNOMIAL_H
#define API_POLYNOMIAL_H

#include "base/quadratic.h"
#include "monomials.h"
#include "reader/reader.h"

typedef LIST(monomial) monomial_list;

typedef struct factor factor;

/* Of two affine factors. */
typedef struct {
    ball weight;
    const factor *left, *right;
} product;

typedef struct {
    ball constant;
    monomial_list monomials;
    LIST(product) products;
} polynomial;

/* A finished polynomial, and the same rounded for the solver. */
struct factor {
    polynomial exact;
    ratiod_quadratic rounded;
};

/* Sorts, adds up those with the same indices, and drops zeros. */
void monomials_collect(reader *r, monomial_list *list);

static inline int polynomial_term_count(const polynomial *p) {
    return p->monomials.count + p->products.count;
}

/* True only once the monomials are collected: until then it may be too high. */
int polynomial_degree(const polynomial *p);

void polynomial_scale(polynomial *p, ball scale);
/* `i` is NO_VARIABLE for a linear term. */
static inline void polynomial_add_monomial(reader *r, polynomial *p, int i, int j, ball value) {
    PUSH(r, p->monomials, monomial_of(i, j, value));
}

/* Each adds `weight` times its argument. */
void polynomial_add(reader *r, polynomial *p, const polynomial *other, ball weight);
void polynomial_add_product(reader *r, polynomial *p, const factor *left, const factor *right,
                            ball weight);
polynomial polynomial_of_quadratic(reader *r, const ratiod_quadratic *f);

/* The polynomial, collected, in the solver's form. */
ratiod_quadratic polynomial_freeze(reader *r, polynomial *p);

/* The polynomial must not be changed afterwards. */
const factor *factor_of(reader *r, polynomial *p);
const factor *factor_of_variable(reader *r, int index);
/* Whether they have the same terms, as far as a double tells. */
bool factor_equal(const factor *a, const factor *b);

#endif
