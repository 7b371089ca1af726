/* A polynomial of degree at most 2 that terms can be added to. Products stay factored. */
#ifndef API_POLYNOMIAL_H
#define API_POLYNOMIAL_H

#include "algebra/quadratic.h"
#include "read/reader.h"

enum { NO_VARIABLE = -1 };

/* value * x[first] * x[second], with first <= second; `first` is NO_VARIABLE in a linear term. */
typedef struct {
    int first, second;
    double value;
} monomial;

typedef LIST(monomial) monomial_list;

typedef struct {
    double constant;
    monomial_list monomials;
    LIST(ratiod_product) products;
} polynomial;

/* Sorts, adds up those with the same indices, and drops zeros. */
void monomials_collect(monomial_list *list);

static inline int polynomial_term_count(const polynomial *p) {
    return p->monomials.count + p->products.count;
}

/* True only once the monomials are collected: until then it may be too high. */
int polynomial_degree(const polynomial *p);

void polynomial_scale(polynomial *p, double factor);
/* Each adds `weight` times its argument. */
void polynomial_add(reader *r, polynomial *p, const polynomial *other, double weight);
void polynomial_add_quadratic(reader *r, polynomial *p, const ratiod_quadratic *f, double weight);
void polynomial_add_product(reader *r, polynomial *p, const ratiod_affine *left,
                            const ratiod_affine *right, double weight);

/* The polynomial, collected, in the solver's form. It must not be changed afterwards. */
ratiod_quadratic polynomial_freeze(reader *r, polynomial *p);

#endif
