/* What a vector of multipliers, one for each residual, proves about their sum of squares. */
#ifndef RATIOD_SQUARES_DUAL_H
#define RATIOD_SQUARES_DUAL_H

#include "bound/squares/design.h"

double dual_bound(const design *d, const double *y);
/* Narrows the amplitudes to where the sum may be below `most`. It is about `least` at those given.
 * There is room for a number for each residual in `spare`. */
void dual_narrow(design *d, const double *y, const double *amplitudes, double least, double most,
                 double *spare);

/* Multipliers of that length, which see little but one amplitude, and what they make of each term.
 */
typedef struct {
    double length;
    interval functions[MOST_TERMS];
} isolation;

/* Gives how many it found: one for each amplitude, or none. The terms have those sizes, and there
 * is room for two numbers for each residual in `spare`. */
int dual_isolate(const design *d, const double *sizes, isolation *found, double *spare);

#endif
