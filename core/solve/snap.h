/* Exact zeros, and values exactly on their bounds. */
#ifndef RATIOD_SNAP_H
#define RATIOD_SNAP_H

#include "solve/solver.h"

/* Puts the solution's values that are all but zero, or all but on a bound, exactly there, if the
 * point is then as feasible and as good. */
void snap_solution(solver *s);

/* For a solution whose value may owe all its size to the tolerance: puts it on the sides that it
 * misses, if the value there is zero and within the gap. */
void snap_to_sides(solver *s);

#endif
