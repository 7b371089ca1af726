/* With no abs_gap given, the gap is relative, and so an objective near zero needs a closer look. */
#ifndef RATIOD_NEAR_ZERO_H
#define RATIOD_NEAR_ZERO_H

#include "solve/solver.h"

/* After a pass over the problem, which may have closed only the gap that is allowed at zero. */
void settle_near_zero(solver *s, const ratiod_problem *problem);

#endif
