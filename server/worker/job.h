/* One job in a worker: read the problem, solve it, answer. */
#ifndef SERVER_WORKER_JOB_H
#define SERVER_WORKER_JOB_H

#include <jansson.h>

#include "api/shared_part.h"
#include "worker/guard.h"

/* `bytes` are the problem and any checkpoint, and are freed once they are read. Sends progress to
 * `output`, and returns the last message, or for a trial its result; null if out of memory.
 * `kept` is null at first, and carries a batch's data from one of its jobs to the next. */
json_t *job_run(const json_t *job, buffer *bytes, api_shared_part **kept, guard *watch, int output);

#endif
