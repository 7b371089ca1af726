/* Reading the problem in a request, within the service's limits. */
#ifndef SERVER_ROUTES_INTAKE_H
#define SERVER_ROUTES_INTAKE_H

#include "api/request.h"
#include "http/exchange.h"

/* Lays the query's name and solver options over the body's, and marks as given each option whose
 * value the service settles. False if it has refused the request. */
bool intake_read(exchange *self, api_request *problem);

#endif
