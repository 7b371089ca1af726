/* A few ratios over a large convex region, searched in the space of their numerators and
 * denominators. */
#ifndef RATIOD_SOLVE_FEW_RATIOS_H
#define RATIOD_SOLVE_FEW_RATIOS_H

#include "convex/minimise.h"
#include "solve/solver.h"

/* Offers the solver points of the form's model, and returns a proven bound. */
double solve_few_ratios(solver *s, subproblem *p, convex_solver *method);

#endif
