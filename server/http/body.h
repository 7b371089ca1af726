/* A request's body: its size and its codings. Whatever returns false has refused the request. */
#ifndef SERVER_HTTP_BODY_H
#define SERVER_HTTP_BODY_H

#include "api/body.h"
#include "http/exchange.h"

/* Checks what the head says of the body, before any of it is read. */
bool body_admit(exchange *self, size_t declared_size);

/* Takes the next piece, after which `received` bytes have come in all. */
bool body_add(exchange *self, const char *bytes, size_t size, size_t received);

/* Once it is whole: unpacks a gzip body, so that routes never see one. */
bool body_finish(exchange *self);

/* For the gzip parts of a form. Its context is a buffer, which the caller frees. */
api_unpacker body_unpack_part;

#endif
