/* Problems that are convex, or convex but for a few ratios, which need no finite box and no split
 * of a variable. */
#ifndef RATIOD_SOLVE_CONVEX_H
#define RATIOD_SOLVE_CONVEX_H

#include "solve/solver.h"

/* Offers the solver what points it finds, and returns a proven bound: -INFINITY if it does not
 * apply, or if a step would take more work. */
double solve_convex(solver *s, subproblem *p, double most_step_work);

#endif
