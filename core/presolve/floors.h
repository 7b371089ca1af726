/* What can be proven about denominators without a search. */
#ifndef RATIOD_FLOORS_H
#define RATIOD_FLOORS_H

#include "presolve/domain/box.h"

/* Sets floors and signs, and turns negative denominators positive. The model was built in that box,
 * which is finite. False if out of memory. */
bool floors_find(model *m, const box *stated, interrupt stop);

/* Limits each ratio that is left with a pole, where it stays bounded there. False if out of
 * memory. */
bool floors_find_ranges(model *m, interrupt stop);

/* Gives every ratio with a pole a floor of that share of its denominator's size. Feasible points
 * are lost, so no bound on the model then holds. False if out of memory. */
bool floors_impose(model *m, double share);

/* The first ratio with no floor, or null. */
ratio *first_pole(const model *m);

void ratio_flip(ratio *r);
/* True, with the floor set, if the denominator's range leaves out zero. */
bool ratio_settle(ratio *r, interval denominator);

#endif
