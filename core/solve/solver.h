/* The state of one call of ratiod_solve, and the steps that its phases share. */
#ifndef RATIOD_SOLVER_H
#define RATIOD_SOLVER_H

#include "presolve/denominators.h"
#include "reduce/box.h"
#include "search/search.h"
#include "solve/report.h"

typedef struct {
    monitor watch;
    arena memory;
    model stated; /* neither shifted nor scaled */
    box region, trial;
    double *point, *start, *debug, *witness;
    bool *used;
    ending end;
    bool ended, lost_debug_point;
} solver;

void solver_finish(solver *s, ratiod_status status);
/* Nothing is left to search. */
void solver_finish_empty(solver *s);
/* True if the solve has ended, for want of memory or for any other reason. */
bool solver_has_ended(solver *s, bool enough_memory);

/* As denominators_check; it ends the solve if one vanishes. */
denominator_report solver_check_denominators(solver *s, model *m, int64_t budget);
/* Starts from the best point so far, or else from the user's. */
search_goal solver_goal(solver *s, const model *m);

/* Makes the region finite, or ends the solve. */
void solver_enclose(solver *s);

#endif
