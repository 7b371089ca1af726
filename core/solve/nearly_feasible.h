/* Models that no point meets exactly, but some do within tolerance, as happens with rounded data.
 */
#ifndef RATIOD_NEARLY_FEASIBLE_H
#define RATIOD_NEARLY_FEASIBLE_H

#include "solve/solver.h"

/* After a pass. If it has proven that no point is feasible exactly, or has found only points that
 * lean on the tolerance, solves the problem with each side moved out by its tolerance. False if the
 * first pass's answer stands. */
bool solve_within_tolerance(solver *s);

/* The problem with bounds swapped where they cross within tolerance, to be solved in its place.
 * Null if there are none. */
ratiod_problem *with_bounds_uncrossed(const ratiod_problem *problem);

#endif
