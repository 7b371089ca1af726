/* Linear programs, and one linear ratio over linear rows, with no search and no finite box. */
#ifndef RATIOD_LINEAR_H
#define RATIOD_LINEAR_H

#include "solve/solver.h"

/* Gives the solver the best point, and returns a proven bound. That is -INFINITY for a model of any
 * other kind, and for one whose best value is at a pole or at infinity. */
double solve_linear(solver *s, subproblem *p);

#endif
