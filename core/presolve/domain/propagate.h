/* The rules that narrow a box. Its ends may be infinite, and it may hold poles. */
#ifndef RATIOD_DOMAIN_PROPAGATE_H
#define RATIOD_DOMAIN_PROPAGATE_H

#include "presolve/domain/propagator.h"

/* The values within `own` whose square is in `square`. */
interval root_within(interval square, interval own);
/* The values within `own` that give a product in `result` with some value of `other`. */
interval factor_within(interval result, interval other, interval own);

/* The linear rows alone, for a box of the variables. */
network network_of_rows(const model *m);
/* Also the constraints, the definitions and the objective, for a box of all `width` coordinates. */
network network_of_model(const model *m);

/* Propagates a new box through one of those two. After the second, ratio_sum_range bounds the
 * objective on what is left. */
void propagate_model(propagator *p, box *b, double cutoff, int passes);
/* The same for a single use. If out of memory it leaves the box as it is. */
void propagate_once(network net, box *b, double cutoff, int passes, interrupt stop);

/* Each definition's coordinate by its arguments, in order. */
void box_narrow_definitions(box *b, const model *m);

#endif
