/* One request and its reply, as the routes see them. A route may block: it has its own thread. */
#ifndef SERVER_HTTP_EXCHANGE_H
#define SERVER_HTTP_EXCHANGE_H

#include <jansson.h>

#include "http/service.h"
#include "store/jobs.h"

enum { MOST_PARAMETERS = 24 };

/* Bodies up to this size are bounded by the number of connections, and are never turned away. */
enum { SMALL_BODY = 64 << 10 };

typedef struct {
    const char *name, *value; /* decoded; "" where there is no value */
} parameter;

/* A reply that is sent piece by piece. */
typedef struct {
    bool (*next)(void *state, buffer *out); /* blocks until it has added some; false at the end */
    void (*release)(void *state);
    void *state;
} reply_stream;

typedef struct {
    unsigned status; /* 0 until there is a reply */
    const char *content_type;
    buffer body;
    const void *fixed_body; /* instead, if it lasts for ever */
    size_t fixed_size;
    reply_stream stream; /* instead, if it has `next` */
    buffer headers;      /* a name, a value, a name..., each with its NUL */
} http_reply;

typedef struct exchange {
    service *service;
    struct MHD_Connection *wire;
    connection *client;
    const struct route *route; /* null if none matched */
    const char *method, *path, *version;
    char job_id[JOB_ID_SIZE]; /* or a batch's; from the path or from a link */
    parameter query[MOST_PARAMETERS];
    size_t query_count;
    identity who;
    buffer body;
    size_t transfer_bytes;
    double started, waited;
    http_reply reply;
} exchange;

/* Null if the request has none. */
const char *exchange_header(const exchange *self, const char *name);

/* Counts a large body, in either direction, against --max-transfer-memory until the exchange ends.
 * False, with the refusal as the reply, if there is no room. */
bool exchange_reserve(exchange *self, size_t bytes);

/* Frees the request's body, and its share of that memory. */
void exchange_drop_body(exchange *self);

void exchange_release(exchange *self);

void reply_header(exchange *self, const char *name, const char *value);

/* The reply is what has been written to reply.body. */
void reply_with(exchange *self, unsigned status, const char *content_type);
void reply_json(exchange *self, unsigned status);

/* Releases the value. Null means that memory ran out. */
void reply_value(exchange *self, unsigned status, json_t *value);

/* An RFC 9457 error. Returns false, for `return refuse(...)`. */
__attribute__((format(printf, 3, 4))) bool refuse(exchange *self, unsigned status,
                                                  const char *format, ...);

bool refuse_for_memory(exchange *self);

/* True for STORE_OK; otherwise refuses with the usual meaning of the status. */
bool store_agreed(exchange *self, store_status status);

#endif
