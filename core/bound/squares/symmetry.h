/* Terms of a fit that can trade their parameters, as two decays or two peaks can. */
#ifndef RATIOD_SQUARES_SYMMETRY_H
#define RATIOD_SQUARES_SYMMETRY_H

#include "bound/squares/basis.h"

/* Variable `second` takes `factor` times the value of `first`, which takes the inverse. */
typedef struct {
    int first, second;
    double factor; /* a power of two */
} trade;

/* The first trade is of the shapes that set the terms' order, and the last is of the amplitudes. */
typedef struct {
    int count;
    trade trades[MOST_SHAPES / 2 + 1];
} term_swap;

typedef struct {
    const model *m;
    int count;
    term_swap swaps[MOST_SHAPES * (MOST_SHAPES - 1) / 2];
} symmetry;

void symmetry_init(symmetry *s, const basis *b, const model *m, interrupt stop);
/* Whether each point of the box is out of order, and has its image in the model's box. */
bool symmetry_discards(const symmetry *s, const double *lower, const double *upper);
/* Swaps a point's terms until it is not discarded. */
void symmetry_settle(const symmetry *s, double *point);

#endif
