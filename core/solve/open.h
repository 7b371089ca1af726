/* Solving a subproblem whose region has infinite ends. */
#ifndef RATIOD_OPEN_H
#define RATIOD_OPEN_H

#include "solve/solver.h"

/* Gives a bound on the subproblem. If the gap stays open, s->end says why. */
double solve_open(solver *s, subproblem *p);

#endif
