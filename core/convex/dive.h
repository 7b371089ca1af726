/* Points of a model that would be convex at heart but for its integers. */
#ifndef RATIOD_CONVEX_DIVE_H
#define RATIOD_CONVEX_DIVE_H

#include "convex/sieve.h"

typedef struct convex_diver convex_diver;

/* Null for a model of any other kind, or if out of memory or interrupted. */
convex_diver *convex_diver_create(const model *m, interrupt stop);
void convex_diver_free(convex_diver *d);

/* False unless it reaches a point, which is unchecked. Each seed takes its own way. Adds its
 * arithmetic to `work`. */
bool convex_dive(convex_diver *d, uint64_t seed, double *x, int64_t *work);
/* The same with a caller's method, which is of no further use, and its aim at the objective. */
bool convex_dive_once(sieve *method, convex_aim aim, double *x);

#endif
