/* The least sum of squares that a design allows, roughly. Nothing here is proven. */
#ifndef RATIOD_SQUARES_RELAXED_H
#define RATIOD_SQUARES_RELAXED_H

#include "bound/squares/design.h"
#include "bound/taylor/qp.h"

enum { MOST_UNKNOWNS = MOST_SHAPES + MOST_TERMS * (MOST_SHAPES + 1) };

/* The unknowns lie in a cube. They are the shapes, the amplitudes, and products of one of each. */
typedef struct {
    const design *d;
    int n, pair_count;
    struct pair {
        int term, shape;
    } pairs[MOST_TERMS * MOST_SHAPES];
    double z[MOST_UNKNOWNS], gradient[MOST_UNKNOWNS];
    double *slopes[2]; /* by residual and unknown: of the middle, and of the error */
    /* By residual: its middle and error at z, and how far it is from zero at best. */
    double *middle, *error, *y, *change[2];
    double squares;
    small_qp qp;
} relaxed;

/* Running out of memory shows in the arena. */
void relaxed_init(relaxed *r, const design *d, arena *memory);
/* At the centre of the shapes, with amplitudes near those given. */
void relaxed_start(relaxed *r, const double *amplitudes);
/* False if it gains nothing. */
bool relaxed_step(relaxed *r);

double relaxed_amplitude(const relaxed *r, int k);
/* What stands for its size: the chord of that. */
double relaxed_size(const relaxed *r, int k);
/* How far a pair's product is from what it stands for, in the amplitude's units. */
double relaxed_miss(const relaxed *r, int pair);

#endif
