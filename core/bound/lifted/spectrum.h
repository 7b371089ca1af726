/* Directions along which a symmetric matrix curves most. They need not be exact: whatever is split
 * off along them, the rest is accounted for. */
#ifndef RATIOD_SPECTRUM_H
#define RATIOD_SPECTRUM_H

#include "support/arena.h"

enum { MOST_DOMINANT = 3 };

typedef struct {
    double values[MOST_DOMINANT + 1]; /* by falling size */
    const double *vectors[MOST_DOMINANT];
} spectrum;

/* Returns how many eigenvalues stand well clear of the rest. */
int dominant_directions(int n, const double *matrix, arena *memory, spectrum *top);

#endif
