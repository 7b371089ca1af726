/* Who may come in. Whatever returns false has refused the request. */
#ifndef SERVER_HTTP_ACCESS_H
#define SERVER_HTTP_ACCESS_H

#include "http/exchange.h"

/* An open daemon on loopback trusts whatever can reach it. A web page can, by pointing a name of
 * its own at 127.0.0.1; but it cannot hide that name. So can a proxy's clients, of whom its headers
 * tell. */
bool access_check_local(exchange *self);

/* Adds the CORS headers for an origin that is let in. */
bool access_check_origin(exchange *self);

void access_answer_preflight(exchange *self, const char *methods);

/* Fills self->who, from a token or, on a route that links open, from the query's key. */
bool access_identify(exchange *self);

/* Lets the request read the job that the query's key opens, which becomes its job_id. */
bool access_follow_link(exchange *self);

/* For a long reply: whether the same request would be let in now. Does not refuse it. */
bool access_still_holds(const exchange *self);

#endif
