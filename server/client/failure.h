/* Why a solve on a daemon gave no result. Each function fills the error. */
#ifndef SERVER_CLIENT_FAILURE_H
#define SERVER_CLIENT_FAILURE_H

#include "client/client.h"
#include "client/http.h"

/* Returns the outcome it is given. */
__attribute__((format(printf, 3, 4))) client_outcome
client_fail(api_error *error, client_outcome outcome, const char *format, ...);

/* For a reply that is not the one hoped for. */
client_outcome client_fail_with_reply(api_error *error, const client_reply *reply, const char *url);

#endif
