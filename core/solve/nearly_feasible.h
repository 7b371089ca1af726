/* Models that no point meets exactly, but some do within tolerance, as happens with rounded data.
 */
#ifndef RATIOD_NEARLY_FEASIBLE_H
#define RATIOD_NEARLY_FEASIBLE_H

#include "solve/solver.h"

/* After a pass: whether it is proven that no point is feasible exactly. If every point so far leans
 * on the tolerance, a short search that takes none of them decides. */
bool is_infeasible_exactly(solver *s);

/* Solves the problem again, with each side moved out by its tolerance. */
void solve_within_tolerance(solver *s);

#endif
