/* Turns the solver's many callbacks into a few messages for the daemon. */
#ifndef SERVER_WORKER_REPORTER_H
#define SERVER_WORKER_REPORTER_H

#include "api/request.h"
#include "worker/guard.h"
#include "worker/history.h"

typedef struct {
    int output;
    guard *watch;
    const api_request *request;
    const history *past;
    const ratiod_run *run;
    double seconds; /* the latest on the job's clock, which leaves out any time suspended */
    double next_point_seconds; /* these two count from the attempt's start */
    double sent_seconds;
    json_t *points;         /* not yet sent */
    bool improved;          /* since the best point was last sent */
    uint64_t answers_tally; /* of the alternatives and ranges that went with it */
    bool has_cancelled;
} reporter;

/* Sends a message and releases it. Ends the process if it is null or cannot be sent. */
void report_send(int output, json_t *line);

/* A ratiod_callback and a ratiod_checkpoint_callback, whose context is a reporter. */
bool reporter_callback(const ratiod_progress *progress, void *context);
void reporter_checkpoint(const void *bytes, size_t size, void *context);

/* A ratiod_callback for a trial, which reports no progress, and the trial's answer. */
bool reporter_time_trial(const ratiod_progress *progress, void *seconds);
json_t *reporter_finish_trial(const api_request *request, const ratiod_run *run,
                              const ratiod_result *result);
void report_trial(int output, json_t *result);

/* The last message of a solve that was given `time_limit`. */
json_t *reporter_finish(reporter *self, const ratiod_run *run, const ratiod_result *result,
                        double time_limit);

#endif
