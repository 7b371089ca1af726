/* Finite problems that together cover the far part of an unbounded region. */
#ifndef RATIOD_REWRITE_CHART_H
#define RATIOD_REWRITE_CHART_H

#include "model/problem.h"
#include "support/interrupt.h"

/* A box of the problem's variables. Each one with an infinite end has a radius, and the near part
 * is where all of those are within their radii of their origins. */
typedef struct {
    const ratiod_problem *problem;
    const double *lower, *upper, *radius;
} atlas;

/* Zero, or a whole number beyond the variable's finite end if zero is not. */
double atlas_origin(const atlas *far, int j);
int atlas_chart_count(const atlas *far);
/* Integers among the unbounded variables are relaxed. Null if out of memory. */
ratiod_problem *atlas_chart(const atlas *far, int number, interrupt stop);

#endif
