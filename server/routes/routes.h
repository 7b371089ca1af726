/* The handlers behind the table in table.c. Each leaves a reply in its exchange. Whatever
 * returns false has refused the request. */
#ifndef SERVER_ROUTES_ROUTES_H
#define SERVER_ROUTES_ROUTES_H

#include "http/exchange.h"

/* submit.c */
void route_submit(exchange *self);
void route_validate(exchange *self);

/* continue.c */
void route_continue(exchange *self);

/* jobs.c */
void route_job(exchange *self);
void route_progress(exchange *self);
void route_result(exchange *self);
void route_best(exchange *self);
void route_problem(exchange *self);
void route_cancel(exchange *self);
void route_delete(exchange *self);

/* The caller's job that the path names. */
bool find_job(exchange *self, job_key *key);

/* Waits up to `seconds` for the job to end, then writes it as the reply's body. */
bool write_job_after_wait(exchange *self, const job_key *key, double seconds, bool *ended);

/* fit.c */
void route_fit(exchange *self);

/* filters.c */
#define JOB_FILTERS "status, name, owner, batch, state"
void route_list(exchange *self);
void route_cancel_matching(exchange *self);

/* links.c */
void route_share(exchange *self);
void route_unshare(exchange *self);
void route_shared(exchange *self);

/* submit_batch.c */
void route_submit_batch(exchange *self);

/* batches.c */
void route_batch(exchange *self);
void route_batch_results(exchange *self);
void route_cancel_batch(exchange *self);
void route_delete_batch(exchange *self);

/* As store_agreed and write_job_after_wait, for a batch. */
bool batch_agreed(exchange *self, store_status status);
bool write_batch_after_wait(exchange *self, const job_key *key, double seconds, bool *ended);

/* batch_csv.c */
void reply_with_csv(exchange *self, const job_key *batch);

/* events.c */
void route_events(exchange *self);

/* about.c */
void route_health(exchange *self);
void route_metrics(exchange *self);
void route_openapi(exchange *self);
void route_page(exchange *self);

#endif
