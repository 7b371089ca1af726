/* Signs that hold exactly as typed, where a rounding margin would hide them: mu - 0.3 is not
 * negative if mu >= 0.3. */
#ifndef RATIOD_REWRITE_SIGN_H
#define RATIOD_REWRITE_SIGN_H

#include "model/problem.h"

/* 1 if f >= 0 at every feasible point of the box, -1 if f <= 0, or 0 if neither is shown. The box
 * has the problem's variables and definitions. */
int stated_sign(const ratiod_problem *problem, const ratiod_quadratic *f, const double *lower,
                const double *upper);

/* The same by the variables' own bounds alone; and whether they show that f is never zero. */
int bounds_sign(const ratiod_problem *problem, const ratiod_quadratic *f);
bool bounds_keep_from_zero(const ratiod_problem *problem, const ratiod_quadratic *f);
/* False if the variables' own bounds show that it always has a value. */
bool definition_may_be_undefined(const ratiod_problem *problem, const ratiod_definition *d);

#endif
