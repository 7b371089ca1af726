/* One job in a worker: read the problem, solve it, answer. */
#ifndef SERVER_WORKER_JOB_H
#define SERVER_WORKER_JOB_H

#include <jansson.h>
#include <stdatomic.h>

#include "support/buffer.h"

/* Frees the problem's bytes once they are read. Sends progress to `output`, and returns the
 * `result` or `error` message; null if out of memory. */
json_t *job_run(const json_t *job, buffer *problem, const atomic_bool *cancelled, int output);

#endif
