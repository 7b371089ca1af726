/* One solve from start to end, without the explanations that follow an infeasible one. */
#ifndef RATIOD_COURSE_H
#define RATIOD_COURSE_H

#include "ratiod.h"

/* The arguments have been checked. The run may be null. `exactly` is content with a proof that no
 * point is feasible exactly. */
ratiod_error solve_course(const ratiod_problem *problem, const ratiod_options *options,
                          bool exactly, ratiod_run *run, ratiod_result *result);

#endif
