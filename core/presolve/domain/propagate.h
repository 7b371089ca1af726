/* Narrowing a box by the model's nonlinear parts. A box here has all `width` coordinates; its ends
 * may be infinite, and it may hold poles. */
#ifndef RATIOD_DOMAIN_PROPAGATE_H
#define RATIOD_DOMAIN_PROPAGATE_H

#include "presolve/domain/box.h"

/* By target.lower <= f <= target.upper. */
void box_narrow_by_quadratic(box *b, const quadratic *f, interval target);
void box_narrow_by_sum(box *b, const ratio_sum *sum, interval target);
/* Each definition's coordinate by its arguments, in order. */
void box_narrow_definitions(box *b, const model *m);
/* By the rows, constraints and definitions, and by an objective of at most `cutoff`, for as many
 * passes as pay, up to a limit. ratio_sum_range then bounds the objective on what is left. */
void box_narrow_by_model(box *b, const model *m, double cutoff, int passes);

#endif
