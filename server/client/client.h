/* Solving on a daemon: submit, follow the job through restarts, fetch its result. */
#ifndef SERVER_CLIENT_CLIENT_H
#define SERVER_CLIENT_CLIENT_H

#include "api/error.h"
#include "api/options.h"
#include "ratiod.h"

#include <jansson.h>

typedef struct {
    const char *url;  /* the daemon's; its token is read from RATIOD_TOKEN */
    const void *body; /* the problem, in any format the daemon reads */
    size_t size;
    const api_options *options; /* those given are laid over the problem's own; may be null */
    const char *start;          /* such as "x=1,y=2.5"; may be null */
    int priority;

    /* Called at least once a second, with no solution. Returning false cancels the job, whose
     * result is still fetched. May be null. */
    ratiod_callback on_progress;
    /* A sentence for the user: the job's address, a lost connection. May be null. */
    void (*on_notice)(const char *sentence, void *context);
    void *context;
} client_request;

typedef enum {
    CLIENT_SOLVED,  /* there is a result, of any status */
    CLIENT_REFUSED, /* the problem, an option, the URL or the token is wrong */
    CLIENT_FAILED   /* the daemon is out of reach, or could not run the job */
} client_outcome;

/* Sets `result` to a new reference in the form of api_result_json, or else fills the error, whose
 * kind is API_OK unless the daemon refused the problem itself. */
client_outcome client_solve(const client_request *request, json_t **result, api_error *error);

#endif
