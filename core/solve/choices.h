/* Problems in which one of several alternatives must hold. */
#ifndef RATIOD_SOLVE_CHOICES_H
#define RATIOD_SOLVE_CHOICES_H

#include "solve/solver.h"

/* Takes any problem, and gives a proven bound. */
double solve_with_choices(solver *s, const ratiod_problem *problem);

#endif
