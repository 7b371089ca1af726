/* HTTP requests to one daemon. The only user of libcurl. */
#ifndef SERVER_CLIENT_HTTP_H
#define SERVER_CLIENT_HTTP_H

#include "support/buffer.h"

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

enum { CLIENT_CAUSE_SIZE = 256 };

typedef struct client_http client_http;

typedef struct {
    const char *path; /* with its query, already escaped */
    const void *body; /* null for a GET */
    size_t size;
    bool deletes;       /* instead of a GET */
    const char *header; /* one more, or null */

    /* For a stream: gets each complete line of a 200 reply, which then has no JSON. */
    void (*on_line)(const char *line, size_t length, void *context);
    /* Asked at least once a second; false ends the call. May be null. */
    bool (*keep_going)(void *context);
    void *context;
} client_call;

typedef enum {
    CLIENT_ANSWERED,
    CLIENT_NOT_CONNECTED, /* so nothing was sent */
    CLIENT_BROKEN_OFF,    /* the daemon may have acted on the request */
    CLIENT_BAD_URL,
    CLIENT_HOPELESS /* trying again would not help, as with an untrusted certificate */
} client_transfer;

typedef struct {
    client_transfer transfer;
    long status;
    double retry_after;            /* seconds; 0 if it does not say */
    json_t *json;                  /* the caller's; null if the body is not JSON */
    char cause[CLIENT_CAUSE_SIZE]; /* unless answered */
} client_reply;

/* The token and the file of trusted certificates may be null. Null if out of memory. */
client_http *client_http_open(const char *url, const char *token, const char *ca_file);
void client_http_close(client_http *http);

/* For this machine's own daemon: no proxy, little patience, and any certificate, since that is for
 * the service's public name. Send nothing secret. */
void client_http_stay_local(client_http *http);

client_reply client_http_call(client_http *http, const client_call *call);

/* The daemon's URL with no final slash. */
const char *client_http_url(const client_http *http);

/* Adds text, percent-encoded for a path or a query. */
void client_http_escape(client_http *http, buffer *out, const char *text);

#endif
