/* The edits of a whole problem. Each keeps the best value, in exact decimal arithmetic, and gives
 * the next problem of the log (model/edit_log.h). Each gives null where it does not apply, memory
 * runs out or it is interrupted. */
#ifndef RATIOD_REWRITE_H
#define RATIOD_REWRITE_H

#include "model/problem.h"
#include "support/interrupt.h"

/* All that are always worth making, in turn; the problem itself if none applies. */
const ratiod_problem *rewrite_simply(const ratiod_problem *problem, interrupt stop);

/* Makes equal definitions one. */
ratiod_problem *rewrite_duplicates(const ratiod_problem *problem, interrupt stop);
/* Drops definitions that nothing uses. Unless `all`, those that may be undefined stay. */
ratiod_problem *rewrite_unused(const ratiod_problem *problem, bool all, interrupt stop);
/* Gives floor, ceil and sign integers of their own. The best value may then be one that is only
 * approached at a jump, or is cut off only by the jump's being open. */
ratiod_problem *rewrite_steps(const ratiod_problem *problem, interrupt stop);
/* Writes the unused roots of affine arguments as rows. */
ratiod_problem *rewrite_roots(const ratiod_problem *problem, interrupt stop);
/* Keeps one period of each variable that only turns angles. */
ratiod_problem *rewrite_periods(const ratiod_problem *problem, interrupt stop);
/* States the signs that sin, cos and tan keep up to the very ends of their angles. */
ratiod_problem *rewrite_quadrants(const ratiod_problem *problem, interrupt stop);
/* Writes multiplied-out sums of squares as squares, and those held at zero as equations. */
ratiod_problem *rewrite_squares(const ratiod_problem *problem, interrupt stop);
/* Removes fixed variables, rows on one variable, and a variable for each equation in two. */
ratiod_problem *rewrite_short_rows(const ratiod_problem *problem, interrupt stop);
/* Removes variables that equations define. */
ratiod_problem *rewrite_defined(const ratiod_problem *problem, interrupt stop);
/* Removes variables that only name a total of integers. */
ratiod_problem *rewrite_totals(const ratiod_problem *problem, interrupt stop);
/* Fixes a free variable for each direction in which nothing changes. */
ratiod_problem *rewrite_lines(const ratiod_problem *problem, interrupt stop);
/* Rounds the sides of constraints whose values are multiples of one step. */
ratiod_problem *rewrite_lattices(const ratiod_problem *problem, interrupt stop);
/* Writes a min or max of two arguments through its mirror image. */
ratiod_problem *rewrite_kinks(const ratiod_problem *problem, interrupt stop);
/* Replaces a kink that the bounds keep out of reach by one of its pieces. */
ratiod_problem *rewrite_settled_kinks(const ratiod_problem *problem, interrupt stop);
/* Cancels a factor that may make a ratio 0/0. */
ratiod_problem *rewrite_common_factors(const ratiod_problem *problem, interrupt stop);
/* Puts terms that have one pole, and may differ in sign there, over one denominator. */
ratiod_problem *rewrite_opposed_poles(const ratiod_problem *problem, interrupt stop);
/* Measures variables from a corner of their bounds where a denominator is zero. */
ratiod_problem *rewrite_corners(const ratiod_problem *problem, interrupt stop);
/* Fixes the scale of a problem that is the same at every scale. */
ratiod_problem *rewrite_scale(const ratiod_problem *problem, interrupt stop);
/* Gives the shares of a sum that may be zero variables of their own. */
ratiod_problem *rewrite_shares(const ratiod_problem *problem, interrupt stop);

#endif
