/* One thread's means of improving the incumbent. */
#ifndef RATIOD_SCOUT_H
#define RATIOD_SCOUT_H

#include "local/local.h"
#include "search/allowance.h"
#include "search/incumbent.h"

/* Descents may do one part in `share` of the bounder's work. */
typedef struct {
    int64_t work, share;
} descent_account;

typedef struct {
    incumbent *best;
    local_solver *local; /* made when first needed */
    double *point, *trial, *scratch;
    double *relaxed; /* the point last offered */
    /* Completions start from points whose integers are whole. They are cheap, and often succeed. */
    descent_account descents, completions;
    allowance annealing, leaping;
    double usual_error; /* of the objective, where it was last appraised */
    uint64_t seed;
} scout;

/* Free it whatever is returned. */
bool scout_init(scout *finder, incumbent *best);
void scout_free(scout *finder);

/* Before the tree: tries the goal's start and a few points of the box. */
void scout_explore(scout *finder);
/* Only judges the goal's start, if it has one. */
void scout_try_start(scout *finder);
/* Judges x. True if it is the best so far. */
bool scout_try(scout *finder, const double *x);
/* Judges x, however poor it looks in working precision. */
bool scout_judge(scout *finder, const double *x);
/* Runs the local solver from the best point, while no other thread is running. */
void scout_polish(scout *finder);
/* Judges x, and runs the local solver from it if it is better or there is effort to spare. A
 * point where the model is undefined is first moved a little way into the region. */
void scout_offer(scout *finder, const double *x, int64_t bounder_work);

#endif
