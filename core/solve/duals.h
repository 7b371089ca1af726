/* What each side and bound costs at the solution. */
#ifndef RATIOD_DUALS_H
#define RATIOD_DUALS_H

#include "solve/solver.h"

/* For an optimal solution, which it may polish. Gives the run its duals and reduced costs, unless
 * there are none or the solve is stopped first. */
void find_duals(solver *s, ratiod_run *run);

#endif
