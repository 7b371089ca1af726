/* An LP bound over an unbounded region, where the best points may run off to infinity. */
#ifndef RATIOD_EXACT_DUAL_H
#define RATIOD_EXACT_DUAL_H

#include "presolve/domain/box.h"

/* A proven bound on the objective over the box, or -INFINITY. The model is neither shifted nor
 * scaled. */
double exact_dual_bound(const model *m, const box *b, interrupt stop);

#endif
