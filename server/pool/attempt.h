/* One attempt at a claimed job: get a worker, hand it the job, and follow it to the end. */
#ifndef SERVER_POOL_ATTEMPT_H
#define SERVER_POOL_ATTEMPT_H

#include <stdatomic.h>

#include "config/settings.h"
#include "pool/process.h"
#include "store/queue.h"

/* What every attempt shares. */
typedef struct {
    const settings *config;
    job_store *store;
    word_list launcher;  /* empty for local workers */
    const char *program; /* that the launcher runs */
    queue_rules rules;
    atomic_bool stopping;
    void (*on_launch)(void *pool); /* the launcher has got a worker */
    void *pool;
} workplace;

bool start_local_worker(worker_process *worker, message *error);

/* The bell rings when the job may have been cancelled or the pool is stopping. The worker is
 * started if need be, and is stopped unless it can take another job. */
attempt_report attempt_run(const workplace *place, const job_key *key, worker_process *worker,
                           int bell);

/* Stops a worker that was started for a job, and leaves nothing held for it on a cluster. Returns
 * its wait status. */
int dismiss_worker(const workplace *place, const job_key *key, worker_process *worker,
                   double patience);

void attempt_report_free(attempt_report *report);

#endif
