#include "http/body.h"

#include <microhttpd.h>
#include <stdio.h>
#include <string.h>

#include "config/quantities.h"
#include "http/router.h"
#include "support/gzip.h"

typedef enum { CODING_NONE, CODING_GZIP, CODING_OTHER } content_coding;

static bool is_word(const char *text, size_t length, const char *word) {
    return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

static content_coding coding_of(const exchange *self) {
    static const char separators[] = ", \t";
    const char *list = exchange_header(self, "Content-Encoding");
    content_coding coding = CODING_NONE;
    while (list && *(list += strspn(list, separators))) {
        size_t length = strcspn(list, separators);
        bool is_gzip = is_word(list, length, "gzip") || is_word(list, length, "x-gzip");
        if (!is_word(list, length, "identity"))
            coding = is_gzip && coding == CODING_NONE ? CODING_GZIP : CODING_OTHER;
        list += length;
    }
    return coding;
}

static bool check_size(exchange *self, size_t size, const char *when) {
    size_t limit = self->service->config->reader.body;
    return size <= limit ||
           refuse(self, MHD_HTTP_CONTENT_TOO_LARGE,
                  "The body%s is past the body limit of %s (--max-body). Sparse or factored "
                  "matrices take less.",
                  when, format_size(limit).text);
}

bool body_admit(exchange *self, size_t declared_size) {
    /* libmicrohttpd would read any other until the connection closed. */
    const char *transfer = exchange_header(self, "Transfer-Encoding");
    if (transfer && strcasecmp(transfer, "chunked") != 0)
        return refuse(self, MHD_HTTP_NOT_IMPLEMENTED,
                      "Transfer-Encoding can only be chunked, not '%.80s'. For a packed body, send "
                      "Content-Encoding: gzip.",
                      transfer);
    if (self->route->takes_problem && coding_of(self) == CODING_OTHER) {
        reply_header(self, "Accept-Encoding", "gzip");
        return refuse(self, MHD_HTTP_UNSUPPORTED_MEDIA_TYPE,
                      "Content-Encoding is '%.80s'. Send the body as it is, or packed with gzip.",
                      exchange_header(self, "Content-Encoding"));
    }
    return check_size(self, declared_size, "");
}

bool body_add(exchange *self, const char *bytes, size_t size, size_t received) {
    if (!check_size(self, received, ""))
        return false;
    if (!self->route->takes_problem)
        return true;
    if (!exchange_reserve(self, received))
        return false;
    buffer_add(&self->body, bytes, size);
    return true;
}

typedef struct {
    exchange *request;
    buffer packed;
} unpacking;

static bool has_room(size_t size, void *context) {
    const unpacking *job = context;
    return check_size(job->request, size, ", once unpacked,") &&
           exchange_reserve(job->request, job->packed.size + size);
}

bool body_finish(exchange *self) {
    if (!self->route->takes_problem || self->body.failed ||
        (coding_of(self) != CODING_GZIP && !gzip_recognise(&self->body)))
        return true;
    unpacking job = {self, self->body};
    self->body = (buffer){0};
    message cause;
    gzip_outcome outcome = gzip_unpack(&job.packed, &self->body, has_room, &job, &cause);
    buffer_free(&job.packed);
    if (outcome == GZIP_OK)
        return true;
    exchange_drop_body(self);
    if (outcome == GZIP_DAMAGED)
        return refuse(self, MHD_HTTP_BAD_REQUEST, "The body is not valid gzip: %s.", cause.text);
    if (outcome == GZIP_UNABLE)
        return refuse(self, MHD_HTTP_SERVICE_UNAVAILABLE, "The body is gzip, and %s.", cause.text);
    return false;
}

static bool is_within(size_t size, void *most) {
    return size <= *(const size_t *)most;
}

bool body_unpack_part(api_file *file, size_t most, void *context, api_error *error) {
    buffer packed = {.data = (char *)file->bytes, .size = file->size}, *content = context;
    if (!gzip_recognise(&packed))
        return true;
    buffer_clear(content);
    message cause;
    gzip_outcome outcome = gzip_unpack(&packed, content, is_within, &most, &cause);
    file->bytes = content->data;
    file->size = content->size;
    if (outcome == GZIP_OK || outcome == GZIP_STOPPED)
        return true;
    *error = (api_error){.kind = outcome == GZIP_DAMAGED ? API_UNREADABLE : API_NO_MEMORY};
    snprintf(error->detail, sizeof error->detail,
             "The form's part \"%s\" is gzip, but cannot be unpacked: %.200s.", file->name,
             cause.text);
    return false;
}
