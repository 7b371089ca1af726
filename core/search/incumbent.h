/* A search's best point, and each thread's means of improving it. */
#ifndef RATIOD_INCUMBENT_H
#define RATIOD_INCUMBENT_H

#include "local/local.h"
#include "search/search.h"

typedef struct {
    const search_goal *goal;
    pthread_mutex_t lock;
    _Atomic double value;
    double *point;
} incumbent;

/* Points at or above this need not be found. */
double incumbent_cutoff(const incumbent *best);

/* Takes a point that has been judged. True if it is the best so far. */
bool incumbent_improve(incumbent *best, const double *x, double value);

typedef struct {
    incumbent *best;
    local_solver *local; /* made when first needed */
    double *point, *scratch;
    int64_t local_share; /* the local solver may do one part in this many of the bounder's work */
} scout;

bool scout_init(scout *s, incumbent *best);
void scout_free(scout *s);

/* Before the tree: tries the goal's start and a few points of the box. */
void scout_explore(scout *s);
/* Judges x. True if it is the best so far. */
bool scout_try(scout *s, const double *x);
/* Runs the local solver from the best point, while no other thread is running. */
void scout_polish(scout *s);
/* Judges x, and runs the local solver from it if it is better or there is effort to spare. */
void scout_offer(scout *s, const double *x, int64_t bounder_work);

#endif
