/* What the daemon and a worker say to each other: one JSON object a line, each with a "type".
 *
 * To the worker:
 *   job       {size, memory, tree_memory, options, start, point, checkpoint}, then `size` bytes of
 *             problem. `point` and `checkpoint` are where earlier attempts left off, or null.
 *   cancel    ignored if the job has ended meanwhile
 * From the worker:
 *   ready     {protocol, node, pid}, once
 *   progress  {points, checkpoint}, about every second at the least. `checkpoint` comes with a new
 *             best point, and is the result that cancelling now would give.
 *   result    {points, result}
 *   error     {message}: the job cannot be solved, and trying again will not help
 *
 * A worker exits when its input closes. */
#ifndef SERVER_WORKER_PROTOCOL_H
#define SERVER_WORKER_PROTOCOL_H

#include <jansson.h>

#include "support/buffer.h"

enum { PROTOCOL_VERSION = 1 };

/* Exit statuses of a worker. */
enum { WORKER_BROKEN = 70, WORKER_OUT_OF_MEMORY = 71 };

/* Appends the message as a line, and releases it. */
void protocol_add(buffer *out, json_t *line);

/* Takes the first whole line out of the buffer; false if there is none. A line that is no message,
 * such as a launcher's banner, is given as a JSON string, or as null if it is not even text. */
bool protocol_take(buffer *in, json_t **line);

bool protocol_is(const json_t *line, const char *type);

/* A member that is a number, or `otherwise`. */
double protocol_number(const json_t *object, const char *key, double otherwise);

/* What earlier attempts have left of a job's time limit; never quite zero. */
double protocol_seconds_left(const json_t *job);

#endif
