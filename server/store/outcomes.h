/* The ways a job ends. Each is part of an open write, and no job ends twice. */
#ifndef SERVER_STORE_OUTCOMES_H
#define SERVER_STORE_OUTCOMES_H

#include <jansson.h>

#include "store/db.h"
#include "store/store.h"

/* Keeps a result as the best so far of a job that has not ended. */
void outcome_save(job_store *store, int64_t number, const json_t *result);

void outcome_finish(job_store *store, int64_t number, const json_t *result);
void outcome_fail(job_store *store, int64_t number, const char *reason);

/* For a job that was solved while it waited for a worker; does nothing unless it still does. The
 * result is a verdict, as JSON text. */
void outcome_finish_unclaimed(job_store *store, int64_t number, const char *result,
                              const char *status, const char *started_at);

/* Whether a job with this status has nothing left to search. */
bool outcome_is_verdict(const char *status);
/* A verdict whose alternatives and ranges were not cut short. */
bool outcome_is_final(const json_t *result);

/* The result that a job would have if it were cancelled now, from its best point and its last
 * progress. Null if there is no such job, or after an error. */
json_t *outcome_so_far(db *connection, int64_t number, const char *explanation);

/* For a job with no worker to ask. */
void outcome_cancel(job_store *store, int64_t number);

#endif
