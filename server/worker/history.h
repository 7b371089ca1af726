/* Where earlier attempts at a job, or the job that it continues, left off. */
#ifndef SERVER_WORKER_HISTORY_H
#define SERVER_WORKER_HISTORY_H

#include <jansson.h>

#include "ratiod.h"

typedef struct {
    ratiod_progress last; /* with zero seconds and nodes, and nothing known, if there were none */
    double *solution;     /* the one in `last`, or null */
    /* Another release may have read the problem differently, or erred. So its bound is dropped,
     * and its point counts only once the solver has judged it. */
    bool is_trusted;
} history;

/* From the `point`, `best` and `release` of a job message. False if out of memory. */
bool history_load(history *past, const ratiod_problem *problem, const json_t *job);
void history_free(history *past);

/* Until the solver is back at its search, it may report no point or a worse one than before. */
void history_keep_best(const history *past, ratiod_sense sense, ratiod_progress *now);

/* Cuts the job's limits on time and nodes to what its earlier attempts have left of them. */
void history_charge(const history *past, const json_t *job, ratiod_options *options);

#endif
