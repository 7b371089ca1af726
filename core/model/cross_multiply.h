/* Where D keeps one sign, N/D <= c is a constraint on N - cD: a linear row, or a quadratic that is
 * easier to bound. */
#ifndef RATIOD_CROSS_MULTIPLY_H
#define RATIOD_CROSS_MULTIPLY_H

#include "model/model.h"

/* A constraint on one ratio: for each k, sign * (N - levels[k] * D) lies within sides[k]. */
typedef struct {
    int count;
    double sign, levels[2];
    interval sides[2];
} crossing;

/* False for a constraint of any other kind, or if the sign of D is not known. */
bool crossing_of(const model *m, const ratio_sum *constraint, crossing *found);

/* Rewrites each such constraint whose D is positive and has a floor. With `at_poles` it needs no
 * floor, which lets the poles in. False if out of memory. */
bool cross_multiply_constraints(model *m, bool at_poles);
/* The same at poles, in a view that shares the rest of the model. Free it either way. */
bool cross_multiply_view(const model *m, model *view);

/* Room for that many more rows, and as many constraints. False if out of memory. */
bool model_make_room(model *m, int count);
/* Adds D >= floor unless the box shows it. There is room for it. */
void constrain_to_floor(model *m, const ratio *r);

#endif
