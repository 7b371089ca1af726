/* Best values that are only approached, at a pole or at infinity. */
#ifndef RATIOD_LIMIT_H
#define RATIOD_LIMIT_H

#include "solve/solver.h"

/* Whether a denominator, or the argument of a function with a pole, is all but zero at x. */
bool is_beside_a_pole(const ratiod_problem *problem, const double *x);
/* Whether the best point is far out, or beside a pole. */
bool is_at_a_limit(solver *s);

/* For an optimal point that is far out or beside a pole: takes an ordinary point that is as good,
 * and warns if the best value seems only to be approached. */
void settle_limit(solver *s);

/* Where the gap stays open at a pole or at infinity, the best point may be one that doubles can no
 * longer evaluate. This takes it back until they can. */
void step_back_from_limit(solver *s);

#endif
