/* An attempt's state, and the ways it ends without a result: whose fault each is, and what becomes
 * of the worker. Each says whether the attempt goes on, for `return mishap_...(self)`. */
#ifndef SERVER_POOL_MISHAPS_H
#define SERVER_POOL_MISHAPS_H

#include "pool/attempt.h"

typedef struct {
    const workplace *place;
    const job_key *key;
    worker_process *worker;
    int bell;
    json_t *terms;
    double heard_at, finish_by, cancel_by;
    double suspended_seconds; /* that finish_by allows for */
    double spared_until;      /* while it is, or may just have been, suspended by Slurm */
    bool has_reported;        /* any progress */
    bool doubted;             /* Slurm has said that it is not, since it last spoke */
    json_t *unsaved_best;     /* one that the store could not take */
    attempt_report report;
} attempt;

static inline bool attempt_is_launched(const attempt *self) {
    return self->place->launcher.count > 0;
}

/* Through no fault of the job's. The second also stops the worker. */
bool mishap_interrupt(attempt *self, const char *reason);
bool mishap_abandon(attempt *self);

/* The store did not give the job. */
bool mishap_put_off(attempt *self, store_status status);

/* The worker has closed its output, or is given up as hung. */
bool mishap_exit(attempt *self);
bool mishap_hang(attempt *self);

/* A deadline has passed. The attempt goes on only if Slurm may have suspended it. */
bool mishap_delay(attempt *self);

/* As dismiss_worker. */
int mishap_dismiss(attempt *self, double patience);

/* What fails at once should not be tried again in the same instant. */
void mishap_pause(const attempt *self);

#endif
