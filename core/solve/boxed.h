/* Solving a subproblem whose region is finite, and may hold poles. */
#ifndef RATIOD_BOXED_H
#define RATIOD_BOXED_H

#include "solve/solver.h"

/* Gives a bound on the subproblem. With a budget of 0 nodes, the search is the solve's main one,
 * and if the gap stays open, s->end says why. */
double solve_boxed(solver *s, subproblem *p, int64_t budget);

#endif
