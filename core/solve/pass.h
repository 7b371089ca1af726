/* One pass over a problem, from presolve to the end of the search. */
#ifndef RATIOD_PASS_H
#define RATIOD_PASS_H

#include "solve/solver.h"

/* The problem is the user's or a rewriting of it. Points and the bound go to the monitor. */
void solve_pass(solver *s, const ratiod_problem *problem);
/* The part of that which takes choices as any other min or max. It gives a proven bound. */
double solve_simplified(solver *s, const ratiod_problem *problem);

#endif
