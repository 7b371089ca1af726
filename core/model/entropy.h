/* u log u and u log(u / v) are 0 at u = 0. A logarithm that the problem only ever multiplies by its
 * own argument's numerator therefore has no pole: see LOG_OF_ENTROPY in function.h. */
#ifndef RATIOD_ENTROPY_H
#define RATIOD_ENTROPY_H

#include "model/problem.h"

/* Marks the logarithms that a new sum of the problem uses, by the way in which it does. */
void entropy_note_uses(ratiod_problem *problem, const ratiod_sum *sum);

#endif
