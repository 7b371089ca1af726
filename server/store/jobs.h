/* What clients do to jobs. Another owner's job is STORE_NOT_FOUND, except to an admin. */
#ifndef SERVER_STORE_JOBS_H
#define SERVER_STORE_JOBS_H

#include "store/tokens.h"

enum { JOB_ID_SIZE = 33 };

typedef struct {
    int64_t number;
    char id[JOB_ID_SIZE];
} job_key;

typedef struct {
    const char *owner;
    const char *name; /* may be null */
    int64_t priority;
    const char *options; /* JSON */
    const char *start;   /* may be null */
    const char *format;
    const void *body;
    size_t size;
    const char *idempotency_key, *fingerprint; /* both null, or neither */
} new_job;

typedef struct {
    size_t max_queue, min_free_disk;
} queue_limits;

/* The job is on the disk when this returns STORE_OK. If the owner has used the idempotency key, it
 * gives that job, or STORE_CONFLICT if the fingerprint differs. */
store_status jobs_submit(job_store *store, const new_job *job, queue_limits limits, job_key *key);

store_status jobs_find(job_store *store, const identity *who, const char *id, job_key *key);

/* Ends a job that no worker has, asks any other to stop, and leaves an ended one as it is. */
store_status jobs_cancel(job_store *store, int64_t number);

store_status jobs_delete(job_store *store, int64_t number);

/* Deletes the job that ended first, if that was more than `age` seconds ago. */
store_status jobs_expire_one(job_store *store, double age);

#endif
