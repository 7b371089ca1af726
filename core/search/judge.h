/* Whether a point of the model is feasible, and how good it is, on the problem as the user stated
 * it. Only a point's first n coordinates are read. */
#ifndef RATIOD_JUDGE_H
#define RATIOD_JUDGE_H

#include "model/model.h"
#include "model/verdict.h"
#include "search/monitor.h"

/* Between the model's variables and those of the problem that it was built from. */
void point_to_stated(const model *m, const double *x, double *stated);
void point_to_model(const model *m, const double *stated, double *x);

/* The monitor keeps a feasible point if it is the best so far. */
judgement judge_point(const model *m, monitor *watch, const double *x);
/* Likewise for the user's own variables. */
judgement judge_stated_point(monitor *watch, const double *stated);
/* The monitor is not told. */
point_verdict judge_quietly(const model *m, const monitor *watch, const double *x);

/* Whether a node of that one point must keep its bound, as judge_point's word on it is not final:
 * doubles may not hold its exact values, a function may overflow, or the model's own rounding may
 * have refused it. */
bool judge_has_doubt(const model *m, monitor *watch, const double *x);

#endif
