/* A request's query string. Whatever returns false has refused the request. */
#ifndef SERVER_HTTP_QUERY_H
#define SERVER_HTTP_QUERY_H

#include "http/exchange.h"

/* Decodes the parameters into the exchange. */
bool query_read(exchange *self);

/* Null if it is not there. */
const char *query_text(const exchange *self, const char *name);

/* These leave the value as it is if the parameter is not there. */
bool query_integer(exchange *self, const char *name, int64_t lowest, int64_t highest,
                   int64_t *value);
bool query_wait(exchange *self, double *seconds);

/* Whether a word is in a list such as "wait, priority". */
bool list_has_word(const char *list, const char *word);

#endif
