/* Points beside the jumps of floor, ceil and sign, where the last digit decides a whole step. A
 * jump has a closed side, whose value it shares, and an open side. */
#ifndef RATIOD_MODEL_JUMPS_H
#define RATIOD_MODEL_JUMPS_H

#include "model/evaluate.h"

bool problem_has_jumps(const ratiod_problem *problem);

/* Whether an argument is on an open side, and so near the jump that a constraint's miss, however
 * tolerable, could be what put it there. */
bool jump_is_bought(evaluation *at);

/* Moves x by little more than rounding, so that each function with a jump has the value that
 * `wanted` gives for its definition, as far as that can be done. With `closed_only`, each argument
 * beside a jump goes to its closed side. Returns whether any is wanted on one. */
bool jumps_settle_point(const ratiod_problem *problem, const double *wanted, bool closed_only,
                        double *x);

/* Whether a feasible point is just on an open side, and is worse or lost both on the closed one
 * and further from it. */
bool gains_towards_jump(const ratiod_problem *problem, const double *x);

#endif
