/* The handlers behind the table in http/router.c. Each leaves a reply in its exchange. */
#ifndef SERVER_ROUTES_ROUTES_H
#define SERVER_ROUTES_ROUTES_H

#include "http/exchange.h"

/* submit.c */
void route_submit(exchange *self);
void route_validate(exchange *self);

/* jobs.c */
void route_list(exchange *self);
void route_job(exchange *self);
void route_progress(exchange *self);
void route_result(exchange *self);
void route_problem(exchange *self);
void route_cancel(exchange *self);
void route_delete(exchange *self);

/* The caller's job that the path names. False if it has refused the request. */
bool find_job(exchange *self, job_key *key);

/* Waits up to `seconds` for the job to end, then writes it as the reply's body. */
bool write_job_after_wait(exchange *self, const job_key *key, double seconds, bool *ended);

/* events.c */
void route_events(exchange *self);

/* about.c */
void route_health(exchange *self);
void route_metrics(exchange *self);
void route_openapi(exchange *self);
void route_page(exchange *self);

#endif
