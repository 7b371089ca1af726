/* Finding a finite box that holds every feasible point worth having. */
#ifndef RATIOD_REGION_H
#define RATIOD_REGION_H

#include "presolve/domain/box.h"

/* Narrows the box as far as the constraints, and an objective of at most `ceiling`, are proven to
 * allow. Ends may stay infinite. False if out of memory. */
bool region_narrow(const model *m, double ceiling, box *b, interrupt stop);

/* An end is loose if it is infinite, or so far out that it may only stand for "no bound". Scaling
 * by such an end would squeeze all that matters into a corner of the box. */
bool region_end_is_loose(const model *m, const box *b, int j, double direction);
int region_loose_ends(const model *m, const box *b);

/* The first variable with an infinite end, or -1. */
int region_open_variable(const model *m, const box *b);

#endif
