/* Matrices that bound the curvatures of an expansion on both sides. */
#ifndef RATIOD_MAJORANT_H
#define RATIOD_MAJORANT_H

#include "bound/taylor/expansion.h"

/* Gives each quadratic of the blocks with dense matrices an A with |h'Qh| <= h'Ah for every h. It
 * costs an eigen-decomposition for each. If memory runs out or it is interrupted, some blocks stay
 * without. */
void expansion_find_majorants(expansion *terms, arena *memory, const interrupt *stop);

/* Adds the estimate of a block that has them, over the box last enclosed. */
void add_majorised_block(const expansion *terms, const ratio_block *block, const double *radius,
                         running_totals *totals);

#endif
