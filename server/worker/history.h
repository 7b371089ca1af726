/* Joins a solve to the earlier attempts at the same job, so that clients see one run: its clock
 * and node count go on, and neither its best point nor its bound gets worse. */
#ifndef SERVER_WORKER_HISTORY_H
#define SERVER_WORKER_HISTORY_H

#include <jansson.h>

#include "ratiod.h"

typedef struct {
    const ratiod_problem *problem;
    double seconds;
    int64_t nodes;
    double objective, bound; /* NAN if there is none */
    double *solution;        /* or null */
} history;

/* From the `point` and `checkpoint` of a job message. False if out of memory. */
bool history_load(history *past, const ratiod_problem *problem, const json_t *job);
void history_free(history *past);

ratiod_progress history_join_progress(const history *past, const ratiod_progress *now);

/* The returned result borrows its points, and is not to be freed. */
ratiod_result history_join_result(const history *past, const ratiod_result *now);

#endif
