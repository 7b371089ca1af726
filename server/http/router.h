/* From a request's head to its route, or to the reason it has none. */
#ifndef SERVER_HTTP_ROUTER_H
#define SERVER_HTTP_ROUTER_H

#include "http/exchange.h"

typedef struct route {
    const char *method;
    const char *path; /* with {id} for a job or batch; or null, if `has_path` decides */
    const char *name; /* in the metrics */
    void (*handle)(exchange *self);
    bool (*has_path)(const char *path);
    const char *parameters; /* the query's, as "a, b"; null if it is not read */
    bool takes_problem;     /* as its body, and solver options in its query */
    bool needs_no_token;
    bool ignores_other_parameters; /* such as those that mail and chat programs add to a link */
    bool opens_to_links;   /* it only reads one job, so that job's `key` will do for a token */
    unsigned usual_status; /* 0 for 200 */
} route;

/* Makes every check that needs no body. Afterwards there is a reply, or a route to run. */
void router_admit(exchange *self);

/* Starts each route's counts of successes and of failures of ours at 0. */
void router_declare_metrics(service *owner);

#endif
