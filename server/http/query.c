#include "http/query.h"

#include <inttypes.h>
#include <microhttpd.h>
#include <string.h>

#include "config/quantities.h"

static const double longest_wait = 60;

/* In place, in the connection's own memory. False if it holds a NUL. */
static bool decode(const char *text) {
    size_t length = MHD_http_unescape((char *)text);
    return length == strlen(text);
}

static bool add_parameter(exchange *self, const char *name, const char *value) {
    if (!decode(name) || (value && !decode(value)))
        return refuse(self, MHD_HTTP_BAD_REQUEST, "The query holds a NUL character.");
    /* jQuery and others add "_" to get past caches. */
    if ((!*name && !value) || strcmp(name, "_") == 0)
        return true;
    if (query_text(self, name))
        return refuse(self, MHD_HTTP_BAD_REQUEST, "The query gives '%.80s' twice.", name);
    if (self->query_count == MOST_PARAMETERS)
        return refuse(self, MHD_HTTP_BAD_REQUEST, "The query has more than %d parameters.",
                      MOST_PARAMETERS);
    self->query[self->query_count++] = (parameter){name, value ? value : ""};
    return true;
}

static enum MHD_Result visit(void *self, enum MHD_ValueKind kind, const char *name,
                             const char *value) {
    (void)kind;
    return add_parameter(self, name, value) ? MHD_YES : MHD_NO;
}

bool query_read(exchange *self) {
    MHD_get_connection_values(self->wire, MHD_GET_ARGUMENT_KIND, visit, self);
    return self->reply.status == 0;
}

const char *query_text(const exchange *self, const char *name) {
    for (size_t i = 0; i < self->query_count; i++)
        if (strcmp(self->query[i].name, name) == 0)
            return self->query[i].value;
    return NULL;
}

bool query_integer(exchange *self, const char *name, int64_t lowest, int64_t highest,
                   int64_t *value) {
    const char *text = query_text(self, name);
    return !text || parse_integer(text, lowest, highest, value) ||
           refuse(self, MHD_HTTP_BAD_REQUEST,
                  "'%s' must be a whole number from %" PRId64 " to %" PRId64 ", not '%.80s'.", name,
                  lowest, highest, text);
}

bool query_wait(exchange *self, double *seconds) {
    const char *text = query_text(self, "wait");
    return !text || (parse_number(text, seconds) && *seconds <= longest_wait) ||
           refuse(self, MHD_HTTP_BAD_REQUEST,
                  "'wait' must be a number of seconds from 0 to %g, not '%.80s'.", longest_wait,
                  text);
}

bool list_has_word(const char *list, const char *word) {
    while (*(list += strspn(list, ", "))) {
        size_t length = strcspn(list, ", ");
        if (length == strlen(word) && strncmp(list, word, length) == 0)
            return true;
        list += length;
    }
    return false;
}
