/* The best point so far and its value, which threads may share.
 *
 * A solve has two, in the user's variables: the monitor's is the one reported, and the solver's
 * steers the course (see solve/solver.h). Each search has its own, in its model's coordinates, as
 * it may have another objective. */
#ifndef RATIOD_INCUMBENT_H
#define RATIOD_INCUMBENT_H

#include "model/model.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct {
    pthread_mutex_t lock;
    _Atomic double value; /* minimised; INFINITY or a goal's ceiling until a point beats it */
    atomic_bool has_point;
    int n;
    double *point;
    /* Only a search's has these, and its point is completed. */
    const struct search_goal *goal;
    const model *domain; /* the goal's model, or the one that it restates */
} incumbent;

/* One with no point yet, that lasts as long as the arena. False if out of memory. */
bool incumbent_start(incumbent *best, int n, arena *memory);
/* A search's. Free it whatever is returned. */
bool incumbent_init(incumbent *best, const struct search_goal *goal);
void incumbent_free(incumbent *best);

/* A search need not find points at or above this. */
double incumbent_cutoff(const incumbent *best);

/* Takes a point that has been judged. True if it is the best so far. */
bool incumbent_improve(incumbent *best, const double *x, double value);
/* Any point is then better. The old one can still be read. */
void incumbent_forget(incumbent *best);
/* Copies a search's point while other threads may be running. False if there is none. */
bool incumbent_copy_point(incumbent *best, double *x);

#endif
