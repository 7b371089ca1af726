/* The products of the rows, as the cells of a symmetric matrix's lower half. A cell off the
 * diagonal stands for two entries, and is scaled so that lengths are kept. */
#ifndef RATIOD_SEMIDEFINITE_CELLS_H
#define RATIOD_SEMIDEFINITE_CELLS_H

#include "bound/semidefinite/admm.h"

static const double root_two = 1.4142135623730951;

static inline int cell_of(int a, int b) {
    return a > b ? a * (a + 1) / 2 + b : b * (b + 1) / 2 + a;
}

/* square = G' cells G */
void cells_gather(admm *a, const double *cells);
/* cells = G x G' */
void cells_scatter(admm *a, const double *x, double *cells);

/* cells += sign * the cuts times their scaled multipliers. */
void cells_add_cuts(const admm *a, double sign, double *cells);
/* Shifts the state by the cuts, so that its positive part meets them. Their multipliers are raised
 * one at a time, from where the last step left them. */
void cells_shift(admm *a, int sweeps);

#endif
