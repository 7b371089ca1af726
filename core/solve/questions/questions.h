/* The questions that follow an optimum: alternatives and ranges. */
#ifndef RATIOD_QUESTIONS_H
#define RATIOD_QUESTIONS_H

#include "ratiod.h"

/* Null if they can be asked of this problem; otherwise why not. */
const char *fault_in_questions(const ratiod_problem *problem, const ratiod_run *run);

/* Solves, and answers what the run asks. A checkpoint may have done the first already. */
ratiod_error solve_with_questions(const ratiod_problem *problem, const ratiod_options *options,
                                  ratiod_run *run, ratiod_result *result);

#endif
