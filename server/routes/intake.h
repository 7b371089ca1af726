/* Reading the problems in a request, within the service's limits. Whatever returns false has
 * refused the request. */
#ifndef SERVER_ROUTES_INTAKE_H
#define SERVER_ROUTES_INTAKE_H

#include "api/batch.h"
#include "api/body.h"
#include "http/exchange.h"

typedef struct {
    exchange *request;
    api_options overrides; /* from the query */
    api_body body;         /* with any form, ?format= or ?encoding= folded in: what is stored */
} intake;

/* Checks the query's name, and reads its solver options. */
bool intake_query(exchange *request, api_options *overrides);

/* Refuses the given options if they are past the service's limits. */
bool intake_check_options(exchange *request, const api_options *options);

/* Call intake_close afterwards, whatever it returns. */
bool intake_open(intake *self, exchange *request);
void intake_close(intake *self);

/* With the query's options, and those that the service settles, as given. The caller frees it. */
bool intake_problem(const intake *self, api_request *problem);

/* As api_fit_json, for a job's stored problem. Null if it has refused. */
json_t *intake_fit(exchange *request, const buffer *problem, const json_t *point);

/* Null if it has refused. */
api_batch *intake_batch(const intake *self);
bool intake_case(const intake *self, const api_batch *batch, size_t k, api_request *problem);

#endif
