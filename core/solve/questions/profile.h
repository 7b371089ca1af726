/* How far a parameter of a fit can go while the others keep the objective beneath a level. This is
 * a local search, and proves nothing. */
#ifndef RATIOD_PROFILE_H
#define RATIOD_PROFILE_H

#include "model/model.h"

typedef struct profile profile;

/* For a model that is neither shifted nor scaled, with that best point. Null if it is no fit, or if
 * out of memory. */
profile *profile_create(const model *m, const double *best, double level, interrupt stop);
void profile_free(profile *p);
/* Whether there is a fit, and it is not linear in that parameter. */
bool profile_has_shape(const profile *p, int j);

/* Moves x, which is beneath the level, until parameter j is within the tolerance of where the
 * profile crosses it in that direction, or is at its bound, or is endlessly far. */
void profile_walk(profile *p, int j, double direction, double *x);

/* How near to the truth an end should be, for a quantity with that value at the best point. */
double end_tolerance(double end, double origin);
/* An end beyond this is taken to have no limit. */
double endless_from(double origin);

#endif
