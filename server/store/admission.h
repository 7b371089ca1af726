/* Storing new jobs. They are on the disk, all or none, when a function returns STORE_OK.
 *
 * If the owner has used the idempotency key, that gives the earlier job or batch instead, or
 * STORE_CONFLICT if the fingerprint differs. */
#ifndef SERVER_STORE_ADMISSION_H
#define SERVER_STORE_ADMISSION_H

#include "store/jobs.h"

typedef struct {
    const char *owner;
    int64_t priority;
    const char *start;                         /* may be null */
    const char *idempotency_key, *fingerprint; /* both null, or neither */
    size_t max_queue, max_queued_by_owner, min_free_disk;
    bool leaves_half; /* of the places in the queue that other owners do not hold */
} submission;

/* What an owner who leaves half may hold of so many places. The last one is anyone's. */
static inline size_t share_of_queue(size_t places) {
    return (places + 1) / 2;
}

typedef struct {
    const char *name;    /* may be null */
    const char *options; /* JSON */
    const char *format;
    const void *body;
    size_t size;
} new_job;

store_status admit_job(job_store *store, const submission *terms, const new_job *job, job_key *key);

/* A job with the earlier one's problem, best point and checkpoint. Takes only the name and options
 * from `job`. The earlier job must have ended. */
store_status admit_continuation(job_store *store, const submission *terms, int64_t earlier,
                                const new_job *job, job_key *key);

typedef struct {
    new_job job;      /* whose body follows the batch's shared part */
    const void *data; /* JSON: what sets the case apart */
    size_t data_size;
} new_case;

typedef struct {
    const char *name; /* may be null */
    const void *shared;
    size_t shared_size, count;
    const new_case *cases;
} new_batch;

/* What admit_batch would say of so many jobs, before the work of checking them: STORE_OK only for
 * an earlier batch, and STORE_NOT_FOUND if there is room for a new one. */
store_status admit_batch_preview(job_store *store, const submission *terms, size_t count,
                                 job_key *key);

store_status admit_batch(job_store *store, const submission *terms, const new_batch *batch,
                         job_key *key);

#endif
