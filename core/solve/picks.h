/* Choices that have no M, such as complementarity with unbounded multipliers. */
#ifndef RATIOD_SOLVE_PICKS_H
#define RATIOD_SOLVE_PICKS_H

#include "presolve/rewrite/claims.h"
#include "solve/solver.h"

/* Gives a proven bound. */
double solve_by_picks(solver *s, const claim_list *list);

#endif
