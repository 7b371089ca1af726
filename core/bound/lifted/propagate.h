/* Narrowing a box of the formulation by interval arithmetic, from operands to results and back. */
#ifndef RATIOD_PROPAGATE_H
#define RATIOD_PROPAGATE_H

#include "bound/lifted/formulation.h"
#include "reduce/box.h"

/* Keeps every feasible point whose objective is below the cutoff. Rows longer than `longest` are
 * passed over. Returns the work done. */
int64_t propagate(const formulation *f, box *b, double cutoff, int longest);

#endif
