/* A solve that a command sends to a daemon. */
#ifndef SERVER_CLI_REMOTE_H
#define SERVER_CLI_REMOTE_H

#include "cli/progress_line.h"
#include "cli/report.h"
#include "client/job.h"

typedef struct {
    const char *command, *source; /* their names in messages */
    const char *url;
    client_submission submission;
    progress_line *line;
    bool is_sweep; /* if not, the body may still be a batch */
} remote_order;

/* Sets `answer` to a new result, or a new list of rows for a batch; or else reports the failure. */
typedef exit_status remote_solver(const remote_order *order, json_t **answer);

/* Only the service program links it, so the commands take it as an argument. */
remote_solver remote_solve;

#endif
