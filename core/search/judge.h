/* Whether a point of the model is feasible, and how good it is, on the problem as stated. */
#ifndef RATIOD_JUDGE_H
#define RATIOD_JUDGE_H

#include "model/model.h"
#include "search/monitor.h"

void point_to_stated(const model *m, const ratiod_problem *problem, const double *x,
                     double *stated);
void point_to_model(const model *m, const double *stated, double *x);

typedef enum { POINT_INFEASIBLE, POINT_UNDEFINED, POINT_FEASIBLE } point_verdict;

/* Undefined: some constraint holds a 0/0 there, and the others are met. `scratch` has room for n
 * numbers, and is left starting with the stated point. */
point_verdict judge_feasibility(const model *m, const ratiod_problem *problem, const double *x,
                                double *scratch);

/* The stated objective, minimised, at a feasible stated point, which the monitor may keep.
 * INFINITY if it has no finite value. */
double judge_objective(monitor *watch, const double *stated);

#endif
