/* An LP bound over an unbounded region, where the best points may run off to infinity. */
#ifndef RATIOD_EXACT_DUAL_H
#define RATIOD_EXACT_DUAL_H

#include "presolve/domain/box.h"

/* A proven bound on the objective over the box, or -INFINITY. The model is neither shifted nor
 * scaled. */
double exact_dual_bound(const model *m, const box *b, interrupt stop);
/* Likewise on top - level * bottom, without their constants. The program has the model's rows and
 * that objective, and has been solved. */
double exact_dual_prove(const model *m, const box *b, lp *program, const affine *top, double level,
                        const affine *bottom, interrupt stop);

#endif
