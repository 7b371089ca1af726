/* Strengthening the linear rows of a model that has variables of two values. */
#ifndef RATIOD_PRESOLVE_PROBING_H
#define RATIOD_PRESOLVE_PROBING_H

#include "model/model.h"

/* Narrows the model's box, lowers big-M coefficients and drops idle rows, losing no feasible point.
 * The box is finite. False if out of memory. */
bool probe_rows(model *m, interrupt stop);

#endif
