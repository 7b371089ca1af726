/* With D positive, N/D <= c is N - cD <= 0: a linear row, or a quadratic that is easier to bound.
 */
#ifndef RATIOD_CROSS_MULTIPLY_H
#define RATIOD_CROSS_MULTIPLY_H

#include "model/model.h"

/* Rewrites each constraint on one ratio that has a floor. With `at_poles` it also rewrites those
 * with only a sign, which lets the poles in. False if out of memory. */
bool cross_multiply_constraints(model *m, bool at_poles);

/* A view of the model in which every constraint is a row, with its coefficients as they were typed.
 * That takes one linear ratio held to 1 or -1, over other variables and with a denominator that
 * cannot be negative. It lets the poles in. False if some constraint is of another kind. */
bool cross_multiply_exactly(const model *m, model *linear, arena *memory);

/* Room for that many more rows, and as many constraints. False if out of memory. */
bool model_make_room(model *m, int count);
/* Adds D >= floor unless the box shows it. There is room for it. */
void constrain_to_floor(model *m, const ratio *r);

#endif
