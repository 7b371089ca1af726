/* Local search for good feasible points. It proves nothing: the caller judges every point. */
#ifndef RATIOD_LOCAL_H
#define RATIOD_LOCAL_H

#include "model/model.h"
#include "support/interrupt.h"

#include <stdint.h>

/* Made, used and freed on one thread. The model outlives it. Null if out of memory. */
typedef struct local_solver local_solver;
local_solver *local_create(const model *m, interrupt stop);
void local_free(local_solver *solver);

/* Moves x, which need not be feasible, to a nearby local minimum within the model's box, with whole
 * values for the integers. False if it reached no feasible point. */
bool local_solve(local_solver *solver, double *x);

/* Rough count of arithmetic done so far, in the units of lp_work. */
int64_t local_work(const local_solver *solver);

#endif
