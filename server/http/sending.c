#include "http/sending.h"

#include <microhttpd.h>
#include <string.h>
#include <sys/socket.h>

#include "http/tls.h"

enum { STREAM_BLOCK = 4096 };

/* On every reply, so that nothing a user has submitted can run as a page either. */
static const char content_policy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "font-src 'self'; img-src 'self' data: blob:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'";

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t room) {
    (void)position;
    exchange *self = context;
    buffer *pending = &self->reply.body;
    connection_hold(self->client);
    while (pending->size == 0 && !pending->failed)
        if (!self->reply.stream.next(self->reply.stream.state, pending))
            break;
    connection_allow(self->client, 0);
    if (pending->failed)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    size_t size = pending->size < room ? pending->size : room;
    if (size == 0)
        return MHD_CONTENT_READER_END_OF_STREAM;
    memcpy(out, pending->data, size);
    buffer_drop_front(pending, size);
    return (ssize_t)size;
}

static bool is_head(const exchange *self) {
    return strcmp(self->method, "HEAD") == 0;
}

static struct MHD_Response *create_response(exchange *self) {
    const http_reply *reply = &self->reply;
    size_t size = reply->fixed_body ? reply->fixed_size : reply->body.size;
    connection_allow(self->client, size);
    /* libmicrohttpd would send a last chunk, which the client would take for its next reply. */
    if (reply->stream.next && is_head(self))
        return MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT);
    if (reply->stream.next)
        return MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_stream, self,
                                                 NULL);
    void *bytes = reply->fixed_body ? (void *)reply->fixed_body : reply->body.data;
    return MHD_create_response_from_buffer(size, bytes, MHD_RESPMEM_PERSISTENT);
}

typedef void (*header_sink)(void *target, const char *name, const char *value);

static void add_to_response(void *response, const char *name, const char *value) {
    MHD_add_response_header(response, name, value);
}

static void add_to_text(void *text, const char *name, const char *value) {
    if (!strpbrk(value, "\r\n"))
        buffer_format(text, "%s: %s\r\n", name, value);
}

static void add_headers(const http_reply *reply, header_sink add, void *target) {
    if (reply->content_type)
        add(target, "Content-Type", reply->content_type);
    add(target, "Cache-Control", reply->fixed_body ? "no-cache" : "no-store");
    add(target, "X-Content-Type-Options", "nosniff");
    add(target, "Content-Security-Policy", content_policy);
    for (size_t at = 0; at < reply->headers.size;) {
        const char *name = reply->headers.data + at, *value = name + strlen(name) + 1;
        add(target, name, value);
        at += strlen(name) + strlen(value) + 2;
    }
}

bool send_reply(exchange *self) {
    if (self->reply.body.failed)
        refuse(self, MHD_HTTP_SERVICE_UNAVAILABLE, "The daemon is out of memory.");
    if (self->reply.body.failed || self->reply.headers.failed)
        return false;
    struct MHD_Response *response = create_response(self);
    if (!response)
        return false;
    add_headers(&self->reply, add_to_response, response);
    bool queued = MHD_queue_response(self->wire, self->reply.status, response) == MHD_YES;
    MHD_destroy_response(response);
    return queued;
}

static void send_directly(const exchange *self, const buffer *text) {
    if (self->client->list->plain) {
        send(self->client->socket, text->data, text->size, MSG_DONTWAIT | MSG_NOSIGNAL);
        return;
    }
    const union MHD_ConnectionInfo *tls =
        MHD_get_connection_info(self->wire, MHD_CONNECTION_INFO_GNUTLS_SESSION);
    if (tls)
        tls_send(tls->tls_session, text->data, text->size);
}

void send_last_words(exchange *self) {
    const http_reply *reply = &self->reply;
    if (reply->body.failed || reply->headers.failed)
        return;
    buffer text = {0};
    buffer_format(&text, "HTTP/1.1 %u %s\r\nConnection: close\r\nContent-Length: %zu\r\n",
                  reply->status, MHD_get_reason_phrase_for(reply->status), reply->body.size);
    add_headers(reply, add_to_text, &text);
    buffer_text(&text, "\r\n");
    if (!is_head(self))
        buffer_add(&text, reply->body.data, reply->body.size);
    if (!text.failed)
        send_directly(self, &text);
    buffer_free(&text);
}
