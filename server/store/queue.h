/* What the pool does to jobs. A job that was deleted or has ended meanwhile is STORE_NOT_FOUND. */
#ifndef SERVER_STORE_QUEUE_H
#define SERVER_STORE_QUEUE_H

#include <jansson.h>

#include "store/jobs.h"
#include "store/streaks.h"
#include "store/turns.h"
#include "support/buffer.h"

typedef struct {
    turn_rules turns;
    size_t max_attempts;
} queue_rules;

typedef struct {
    job_key key;               /* its number is 0 if no job can start */
    bool another, quota_binds; /* as in a turn */
} claim;

/* Takes the job whose turn it is. That is then running or, on a cluster, still queued until
 * queue_start. */
store_status queue_claim(job_store *store, const queue_rules *rules, claim *next);
store_status queue_start(job_store *store, int64_t number);

/* What a worker is told of a job, as in worker/protocol.h: {size, shared_size, checkpoint_size,
 * options, start, inherited, point, best, release}, and `in_batch`. STORE_NOT_FOUND also if the job
 * was cancelled. */
store_status queue_load_terms(job_store *store, int64_t number, json_t **terms);

/* Appends the problem, then any checkpoint. */
store_status queue_load_bytes(job_store *store, int64_t number, buffer *out);

/* Whether the job was cancelled or deleted. */
bool queue_is_unwanted(job_store *store, int64_t number);

/* Appends progress points. The best result so far may be null. */
store_status queue_progress(job_store *store, int64_t number, const json_t *points,
                            const json_t *best);

/* Replaces the job's checkpoint, unless that would leave less than `min_free_disk`. */
store_status queue_checkpoint(job_store *store, int64_t number, const buffer *bytes,
                              size_t min_free_disk);

typedef enum {
    ATTEMPT_SOLVED,      /* the result is final */
    ATTEMPT_REJECTED,    /* the solver cannot run this job, and never will */
    ATTEMPT_INTERRUPTED, /* through no fault of the job's; the result is the best so far, or null */
    ATTEMPT_UNREACHED,   /* the launcher could not reach a worker of this release */
    ATTEMPT_LOST         /* the worker crashed, hung or ran out of memory */
} attempt_end;

typedef struct {
    attempt_end end;
    json_t *points, *result; /* may be null */
    bool in_batch;
    const streak *followers; /* solved after it; may be null */
    message reason;
} attempt_report;

/* Ends a claimed job or puts it back in line, by how its attempt went. Unless `next` is null, it
 * claims another in the same transaction. */
store_status queue_conclude(job_store *store, int64_t number, const attempt_report *report,
                            const queue_rules *rules, claim *next);

/* Has queued jobs say why none can start, up to a time of clock_seconds. */
void queue_explain_wait(job_store *store, const char *reason, double until);

/* Puts back one of the jobs that a daemon had claimed when it died. */
store_status queue_recover_one(job_store *store, job_key *key);

#endif
