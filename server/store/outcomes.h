/* The ways a job ends. Each is part of an open write, and does nothing to a job that has ended. */
#ifndef SERVER_STORE_OUTCOMES_H
#define SERVER_STORE_OUTCOMES_H

#include <jansson.h>

#include "store/store.h"

/* Keeps a result as the job's checkpoint, without ending it. */
void outcome_save(job_store *store, int64_t number, const json_t *result);

void outcome_finish(job_store *store, int64_t number, const json_t *result);
void outcome_fail(job_store *store, int64_t number, const char *reason);

/* For a job with no worker to ask: the result is made from its checkpoint and last progress. */
void outcome_cancel(job_store *store, int64_t number);

#endif
