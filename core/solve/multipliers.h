/* The multipliers that best explain why a point is optimal. */
#ifndef RATIOD_MULTIPLIERS_H
#define RATIOD_MULTIPLIERS_H

#include "solve/tangent.h"

/* What a step of the point's own size could still gain: in the objective's units, and as a share of
 * the slopes' terms. */
typedef struct {
    double gain, share;
} stationarity;

#define NOT_STATIONARY ((stationarity){HUGE_VAL, HUGE_VAL})

/* Writes the duals and reduced costs that are not zero, in the problem's own sense. `known` is
 * null, or has a minimised multiplier or NAN for each constraint; they need not be right.
 * NOT_STATIONARY if the work cannot be finished. */
stationarity fit_multipliers(tangent *t, const double *known, double *duals, double *reduced_costs);

#endif
