/* A thread that stands by while a job is solved. It notes a cancel, and ends the process if the
 * input closes or the job passes its memory limit, whatever the solver is doing. */
#ifndef SERVER_WORKER_GUARD_H
#define SERVER_WORKER_GUARD_H

#include <pthread.h>
#include <stdatomic.h>

#include "support/buffer.h"

typedef struct {
    buffer *input; /* what has been read from standard input; the guard's alone while it runs */
    size_t memory_limit;
    atomic_bool cancelled;
    int stop_bell;
    pthread_t thread;
} guard;

bool guard_start(guard *self, buffer *input, size_t memory_limit);
void guard_stop(guard *self);

/* Bytes of this process that are in memory. */
size_t resident_memory(void);

#endif
