/* What the daemon and a worker say to each other: one JSON object a line, each with a "type".
 *
 * To the worker:
 *   job         {size, shared_size, checkpoint_size, memory, tree_memory, max_checkpoint, options,
 *               start, point, best, release, inherited}, then the bytes of the problem and of any
 *               checkpoint. The first `shared_size` of them are a batch's shared part. `point` and
 *               `best` are where earlier attempts left off, under `release`, or null. `inherited`
 *               is the {seconds, nodes} of `point` that do not count against the limits.
 *               With `trial`, it gets only that many seconds, and one answer.
 *   cancel      ignored if the job has ended meanwhile
 *   saved       answers each checkpoint, whether or not it could be stored
 * From the worker:
 *   ready       {release, node, pid, slurm_job}, once. The release must be the daemon's.
 *   progress    {points, best, suspended}, about every second at the least. `best` comes with a new
 *               best point, alternative or range, and is the result that cancelling now would
 *               give. `suspended` is the seconds for which the attempt was stopped from outside.
 *   checkpoint  {bytes}, then that many bytes and a line end
 *   result      {points, result}. With the status `cancelled`, the job may go on elsewhere.
 *   trial       {status, bytes}, then the result likewise
 *   error       {message}: the job cannot be solved, and trying again will not help
 *
 * A worker exits when its input closes. On SIGTERM it first sends a checkpoint and its progress. */
#ifndef SERVER_WORKER_PROTOCOL_H
#define SERVER_WORKER_PROTOCOL_H

#include <jansson.h>

#include "support/buffer.h"

/* Exit statuses of a worker. */
enum { WORKER_BROKEN = 70, WORKER_OUT_OF_MEMORY = 71 };

/* Appends the message as a line, and releases it. */
void protocol_add(buffer *out, json_t *line);

/* Takes the first whole line out of the buffer; false if there is none. A line that is no message,
 * such as a launcher's banner, is given as a JSON string, or as null if it is not even text. */
bool protocol_take(buffer *in, json_t **line);

/* Takes the first `size` bytes, which must be there, without copying them. */
buffer protocol_take_bytes(buffer *in, size_t size);

bool protocol_is(const json_t *line, const char *type);

/* A member that is a number, or `otherwise`. */
double protocol_number(const json_t *object, const char *key, double otherwise);

/* What earlier attempts have left of a job's time limit; never quite zero. */
double protocol_seconds_left(const json_t *job);

#endif
