/* A basis's functions with their constant factors drawn out, so that those of different data points
 * are written alike. */
#ifndef RATIOD_SQUARES_PLAIN_H
#define RATIOD_SQUARES_PLAIN_H

#include "bound/squares/basis.h"

enum { MOST_ADDENDS = 4 };

/* A weight or a constant is within this share of its size from its exact value. */
static const double plain_doubt = 1e-10;

/* The step is NO_STEP for a function that is too long, or has a kink. */
typedef struct {
    int step;
    double weight;
} multiple;

typedef struct {
    tape steps; /* variables, sums, products and curves */
    int one;
    multiple *functions; /* by residual and term */
} plain_basis;

/* False if out of memory or interrupted. Free it either way. */
bool plain_init(plain_basis *p, const basis *b, interrupt stop);
void plain_free(plain_basis *p);

/* The same for steps that differ only in their numbers. */
uint64_t plain_form(const tape *steps, int number);

static inline bool step_is_constant(const step *item) {
    return item->kind == STEP_SUM && item->count == 0;
}

static inline bool step_is_exp(const step *item) {
    return item->kind == STEP_CURVE && item->function->function.kind == RATIOD_EXP;
}

#endif
