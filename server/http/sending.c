#include "http/sending.h"

#include <string.h>

#include "http/mhd.h"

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

static struct MHD_Response *create_response(exchange *self) {
    const http_reply *reply = &self->reply;
    size_t size = reply->fixed_body ? reply->fixed_size : reply->body.size;
    connection_allow(self->client, size);
    if (reply->stream.next)
        return mhd.MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_stream,
                                                     self, NULL);
    void *bytes = reply->fixed_body ? (void *)reply->fixed_body : reply->body.data;
    return mhd.MHD_create_response_from_buffer(size, bytes, MHD_RESPMEM_PERSISTENT);
}

static void add_headers(const http_reply *reply, struct MHD_Response *response) {
    if (reply->content_type)
        mhd.MHD_add_response_header(response, "Content-Type", reply->content_type);
    mhd.MHD_add_response_header(response, "Cache-Control",
                                reply->fixed_body ? "no-cache" : "no-store");
    mhd.MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    mhd.MHD_add_response_header(response, "Content-Security-Policy", content_policy);
    for (size_t at = 0; at < reply->headers.size;) {
        const char *name = reply->headers.data + at, *value = name + strlen(name) + 1;
        mhd.MHD_add_response_header(response, name, value);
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
    add_headers(&self->reply, response);
    bool queued = mhd.MHD_queue_response(self->wire, self->reply.status, response) == MHD_YES;
    mhd.MHD_destroy_response(response);
    return queued;
}
