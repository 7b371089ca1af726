/* A sum of squares whose residuals are each c(t) + a . f(t), for amplitudes a and shapes t. */
#ifndef RATIOD_SQUARES_BASIS_H
#define RATIOD_SQUARES_BASIS_H

#include "bound/taylor/tape/tape.h"

enum { MOST_SHAPES = 8, MOST_TERMS = 13, MOST_LAYERS = 4, NO_STEP = -1 };

/* A rising function, and then weight times that plus a constant. */
typedef struct {
    unary f; /* a power of 1 for none */
    double weight;
    interval constant;
} layer;

/* Term 0 is c, and its amplitude is 1. */
typedef struct {
    tape steps; /* its variables are the shapes */
    int shape_count, term_count, count;
    int shapes[MOST_SHAPES], amplitudes[MOST_TERMS]; /* the model's variables */
    int *functions;                                  /* by residual and term: a step, or NO_STEP */
    double *weights;                                 /* by residual: the root of its square's */
    unsigned *uses;                                  /* by step: a bit for each shape */
    unsigned term_uses[MOST_TERMS];
    /* The objective is the sum passed through these, from the last to the first. */
    int layer_count;
    layer layers[MOST_LAYERS];
} basis;

/* False for any other model, or if out of memory or interrupted. Free it either way. */
bool basis_init(basis *b, const model *m, interrupt stop);
void basis_free(basis *b);

/* Proven: the least objective for that sum, and a sum above all that meet that objective. */
double basis_objective(const basis *b, double squares);
double basis_squares(const basis *b, double objective);

#endif
