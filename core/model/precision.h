/* What a double's digits can tell of the objective at a point. */
#ifndef RATIOD_PRECISION_H
#define RATIOD_PRECISION_H

#include "ratiod.h"

/* The rounding of the objective's terms at a feasible point, and of those that constraints tie its
 * variables to. Zero if out of memory. */
double objective_rounding(const ratiod_problem *problem, const double *x);

#endif
