/* Solving a subproblem whose region has infinite ends. */
#ifndef RATIOD_OPEN_H
#define RATIOD_OPEN_H

#include "solve/solver.h"

/* Gives a bound on the subproblem. If the gap stays open, s->end says why. */
double solve_open(solver *s, subproblem *p);
/* For a gap that stays open: the unbounded variable that is farthest out at the best point. */
void blame_open_variable(solver *s, subproblem *p, const double *lower, const double *upper);

#endif
