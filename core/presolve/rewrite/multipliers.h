/* Carrying multipliers back along the log of edits, to the problem as the user stated it. */
#ifndef RATIOD_REWRITE_MULTIPLIERS_H
#define RATIOD_REWRITE_MULTIPLIERS_H

#include "ratiod.h"
#include "support/interrupt.h"

/* The objective's gradient at x is the constraints' gradients times their multipliers, plus the
 * reduced costs. So each is the rate at which the objective changes with a side or a bound, in the
 * problem's own sense. Integers are held where they are. */
typedef struct {
    double *x, *multipliers, *reduced_costs;
} stationary_point;

/* From a point of the last problem, and a multiplier for each of its constraints. `stated` has room
 * for the first problem's. False if they do not make the user's problem stationary there, as at a
 * jump, at an infinite slope, or where a sum of squares is held at zero; or if the work cannot be
 * finished. */
bool multipliers_carry_back(const ratiod_problem *last, const double *x, const double *multipliers,
                            stationary_point stated, interrupt stop);

#endif
