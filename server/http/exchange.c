#include "http/exchange.h"

#include <microhttpd.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "config/quantities.h"
#include "support/json_text.h"

static const char problem_type[] = "application/problem+json";

const char *exchange_header(const exchange *self, const char *name) {
    return MHD_lookup_connection_value(self->wire, MHD_HEADER_KIND, name);
}

bool exchange_reserve(exchange *self, size_t bytes) {
    if (bytes <= SMALL_BODY || bytes <= self->transfer_bytes)
        return true;
    size_t limit = self->service->config->max_transfer_memory, extra = bytes - self->transfer_bytes;
    size_t others = atomic_fetch_add(&self->service->transfer_bytes, extra) - self->transfer_bytes;
    self->transfer_bytes = bytes;
    /* Alone, a problem stored under an earlier and higher limit can still be fetched. */
    if (others == 0 || others + bytes <= limit)
        return true;
    exchange_drop_body(self);
    return refuse(self, MHD_HTTP_SERVICE_UNAVAILABLE,
                  "Too many large problems are in transit: --max-transfer-memory is %s. Try again "
                  "shortly.",
                  format_size(limit).text);
}

void exchange_drop_body(exchange *self) {
    buffer_free(&self->body);
    atomic_fetch_sub(&self->service->transfer_bytes, self->transfer_bytes);
    self->transfer_bytes = 0;
}

void exchange_release(exchange *self) {
    exchange_drop_body(self);
    if (self->reply.stream.release)
        self->reply.stream.release(self->reply.stream.state);
    buffer_free(&self->reply.body);
    buffer_free(&self->reply.headers);
}

void reply_header(exchange *self, const char *name, const char *value) {
    buffer_add(&self->reply.headers, name, strlen(name) + 1);
    buffer_add(&self->reply.headers, value, strlen(value) + 1);
}

void reply_with(exchange *self, unsigned status, const char *content_type) {
    self->reply.status = status;
    self->reply.content_type = content_type;
}

void reply_json(exchange *self, unsigned status) {
    buffer_text(&self->reply.body, "\n");
    reply_with(self, status, status < MHD_HTTP_BAD_REQUEST ? "application/json" : problem_type);
    if (status == MHD_HTTP_TOO_MANY_REQUESTS || status == MHD_HTTP_SERVICE_UNAVAILABLE ||
        status == MHD_HTTP_INSUFFICIENT_STORAGE)
        reply_header(self, "Retry-After", "5");
}

void reply_value(exchange *self, unsigned status, json_t *value) {
    buffer_clear(&self->reply.body);
    json_text_value(&self->reply.body, value);
    json_decref(value);
    reply_json(self, status);
}

bool refuse(exchange *self, unsigned status, const char *format, ...) {
    message detail;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail.text, sizeof detail.text, format, arguments);
    va_end(arguments);
    buffer *body = &self->reply.body;
    buffer_clear(body);
    buffer_text(body, "{\"type\":\"about:blank\"");
    json_text_member(body, "title", MHD_get_reason_phrase_for(status));
    buffer_format(body, ",\"status\":%u", status);
    json_text_member(body, "detail", detail.text);
    buffer_text(body, "}");
    reply_json(self, status);
    return false;
}

bool refuse_for_memory(exchange *self) {
    return refuse(self, MHD_HTTP_SERVICE_UNAVAILABLE, "The daemon is out of memory.");
}

bool store_agreed(exchange *self, store_status status) {
    const settings *config = self->service->config;
    switch (status) {
    case STORE_OK:
        return true;
    case STORE_NOT_FOUND:
        return refuse(self, MHD_HTTP_NOT_FOUND, "There is no such job.");
    case STORE_QUEUE_FULL:
        return refuse(self, MHD_HTTP_TOO_MANY_REQUESTS,
                      "The queue has no room: --max-queue is %zu jobs. Try again later.",
                      config->max_queue);
    case STORE_DISK_FULL:
        return refuse(self, MHD_HTTP_INSUFFICIENT_STORAGE,
                      "The service's disk is full (--min-free-disk is %s), so nothing was changed. "
                      "Try again once there is space; deleting old jobs makes some.",
                      format_size(config->min_free_disk).text);
    default:
        return refuse(self, MHD_HTTP_INTERNAL_SERVER_ERROR,
                      "The job store failed. The daemon's log has the cause.");
    }
}
