/* The paper's linear relaxation of a sum of ratios over a box (its section 3). */
#ifndef RATIOD_PAPER_RELAXATION_H
#define RATIOD_PAPER_RELAXATION_H

#include "bound/bounder.h"
#include "bound/paper/decompose.h"
#include "lp/lp.h"
#include "support/interval.h"

/* Proven ranges of a product's two factors. */
typedef struct {
    interval left, right;
} factor_ranges;

/* weight * f, with the ranges of f's products. */
typedef struct {
    double weight;
    const product_sum *f;
    const factor_ranges *ranges;
} envelope_part;

/* The least value, over the rows and a box, of a weighted sum of functions in which each product is
 * replaced by its McCormick planes (the paper's 3.8 and 3.9). With no products it ranges a linear
 * form. */
typedef struct {
    const model *m;
    lp *program;
    int room;               /* for products */
    const product **loaded; /* whose factors each group of rows defines */
    double *lower, *upper, *cost;
    int *index;
    double *value;
} envelope;

typedef struct {
    double bound;    /* proven; INFINITY if no point is feasible */
    const double *x; /* where the LP has its least value, or null */
} envelope_least;

typedef struct {
    product_sum numerator, denominator;
    int first_product; /* its numerator's, then its denominator's, among all the objective's */
    double floor;      /* of the denominator */
    double shift;      /* the paper's M: numerator + shift * denominator >= 0 where feasible */
} paper_ratio;

/* The model's polynomial is the last ratio, over 1. */
typedef struct {
    const model *m;
    int count, products;
    paper_ratio *ratios;
} paper_objective;

typedef struct {
    const paper_objective *objective;
    arena memory;
    interrupt stop;
    envelope rows_only, one_ratio, all_ratios;
    factor_ranges *ranges;
    envelope_part *parts;
    double *lower, *upper; /* the box in hand */
    node_visit *visit;     /* null, or where to offer each LP's point */
    bool empty;            /* an LP has proven that the box holds no feasible point */
} paper_relaxation;

/* Null if out of memory. */
paper_relaxation *paper_relaxation_create(const paper_objective *objective, interrupt stop);
void paper_relaxation_free(paper_relaxation *r);
int64_t paper_relaxation_work(const paper_relaxation *r);

/* If interrupted, these return soon with answers that are weak but true. */

/* Narrows the box to the rows, by two LPs for each variable. */
void paper_fit_box(paper_relaxation *r);
/* About the least shift for a ratio that the relaxation over the box can prove to be enough. */
double paper_find_shift(paper_relaxation *r, const paper_ratio *term);
/* The problem LRP: a bound on the objective over the box, and a feasible point. */
envelope_least paper_relax(paper_relaxation *r);

#endif
