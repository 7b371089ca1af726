/* Turns the solver's many callbacks into a few messages for the daemon. */
#ifndef SERVER_WORKER_REPORTER_H
#define SERVER_WORKER_REPORTER_H

#include <stdatomic.h>

#include "worker/history.h"

typedef struct {
    int output;
    const history *past;
    ratiod_method method;
    const atomic_bool *cancelled;
    json_t *points;            /* not yet sent */
    double next_point_seconds; /* of this solve */
    double sent_seconds;
    bool improved; /* since the last checkpoint */
} reporter;

/* Sends a message and releases it. Ends the process if it is null or cannot be sent. */
void report_send(int output, json_t *line);

/* A ratiod_callback whose context is a reporter. */
bool reporter_callback(const ratiod_progress *progress, void *context);

/* The last message: the points that remain, and the result. */
json_t *reporter_finish(reporter *self, const ratiod_result *result);

#endif
