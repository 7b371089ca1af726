/* What the pool does to jobs. A job that was deleted or has ended meanwhile is STORE_NOT_FOUND. */
#ifndef SERVER_STORE_QUEUE_H
#define SERVER_STORE_QUEUE_H

#include <jansson.h>

#include "store/jobs.h"
#include "support/buffer.h"

/* Takes the next job: the highest priority, then the owner served longest ago, then the oldest.
 * It is then running or, if it needs a node, still queued until queue_start. */
store_status queue_claim(job_store *store, bool needs_node, job_key *key);
store_status queue_start(job_store *store, int64_t number);

/* {options, start, point, checkpoint}, the last two being what earlier attempts reached. */
store_status queue_load_terms(job_store *store, int64_t number, json_t **terms);

/* Whether the job was cancelled or deleted. */
bool queue_is_unwanted(job_store *store, int64_t number);

/* Appends progress points. The checkpoint may be null. */
store_status queue_progress(job_store *store, int64_t number, const json_t *points,
                            const json_t *checkpoint);

typedef enum {
    ATTEMPT_SOLVED,      /* the result is final */
    ATTEMPT_REJECTED,    /* the solver cannot run this job, and never will */
    ATTEMPT_INTERRUPTED, /* through no fault of the job's; the result is a checkpoint, or null */
    ATTEMPT_LOST         /* the worker crashed, hung or ran out of memory */
} attempt_end;

typedef struct {
    attempt_end end;
    json_t *points, *result; /* may be null */
    message reason;
} attempt_report;

/* Ends a claimed job or puts it back in line, by how its attempt went. */
store_status queue_conclude(job_store *store, int64_t number, const attempt_report *report,
                            size_t max_attempts);

/* Puts back the jobs that a daemon had claimed when it died. */
store_status queue_recover(job_store *store);

#endif
