/* One thread's means of improving the incumbent. */
#ifndef RATIOD_HEURISTICS_H
#define RATIOD_HEURISTICS_H

#include "convex/dive.h"
#include "local/fit.h"
#include "local/local.h"
#include "search/allowance.h"
#include "search/goal.h"

/* Descents may do one part in `share` of the bounder's work. */
typedef struct {
    int64_t work, share;
} descent_account;

typedef struct {
    incumbent *best;
    local_solver *local; /* made when first needed */
    /* Likewise, and null for good if the model does not suit them. */
    convex_diver *diver;
    fitter *fits;
    bool has_tried_diver, has_tried_fits;
    double *point, *trial, *scratch;
    double *relaxed; /* the point last offered */
    /* Completions start from points whose integers are whole. They are cheap, and often succeed. */
    descent_account descents, completions;
    allowance annealing, leaping, diving, fitting;
    double usual_error; /* of the objective, where it was last appraised */
    uint64_t seed;
} heuristics;

/* Free it whatever is returned. */
bool heuristics_init(heuristics *finder, incumbent *best);
void heuristics_free(heuristics *finder);

/* Before the tree: tries the goal's start and a few points of the box. */
void heuristics_explore(heuristics *finder);
/* Only judges the goal's start, if it has one. */
void heuristics_try_start(heuristics *finder);
/* Judges x. True if it is the best so far. */
bool heuristics_try(heuristics *finder, const double *x);
/* Judges x, however poor it looks in working precision. */
bool heuristics_judge(heuristics *finder, const double *x);
/* Runs the local solver from the best point, while no other thread is running. */
void heuristics_polish(heuristics *finder);
/* Judges x, and runs the local solver from it if it is better or there is effort to spare. A
 * point where the model is undefined is first moved a little way into the region. If x `is_exact`,
 * it can miss the nonlinear constraints only by rounding. */
void heuristics_offer(heuristics *finder, const double *x, bool is_exact, int64_t bounder_work);

#endif
