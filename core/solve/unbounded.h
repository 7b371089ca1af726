/* Proving that the objective has no limit. */
#ifndef RATIOD_UNBOUNDED_H
#define RATIOD_UNBOUNDED_H

#include "solve/solver.h"

/* Far out, or at the witness, by a line that the best points suggest. False says nothing. */
bool is_proven_unbounded(solver *s, bool far_out);

#endif
