#include "client/failure.h"

#include "support/printable.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

client_outcome client_fail(api_error *error, client_outcome outcome, const char *format, ...) {
    char text[2 * API_DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    *error = (api_error){0};
    printable_copy(error->detail, sizeof error->detail, text);
    return outcome;
}

static int count_field(const json_t *object, const char *key, int most) {
    json_int_t value = json_integer_value(json_object_get(object, key));
    return value > 0 && value <= most ? (int)value : 0;
}

static void copy_place(api_error *error, const json_t *problem) {
    printable_copy(error->pointer, sizeof error->pointer,
                   json_string_value(json_object_get(problem, "pointer")));
    printable_copy(error->file, sizeof error->file,
                   json_string_value(json_object_get(problem, "file")));
    error->row = count_field(problem, "row", INT_MAX);
    error->line = count_field(problem, "line", INT_MAX);
    error->column = count_field(problem, "column", INT_MAX);
    error->length = count_field(problem, "length", INT_MAX / 2);
    error->excerpt_column = count_field(problem, "excerpt_column", API_EXCERPT_SIZE);
    if (error->excerpt_column)
        printable_copy(error->excerpt, sizeof error->excerpt,
                       json_string_value(json_object_get(problem, "excerpt")));
}

client_outcome client_fail_with_reply(api_error *error, const client_reply *reply,
                                      const char *url) {
    if (reply->transfer == CLIENT_BAD_URL)
        return client_fail(error, CLIENT_REFUSED, "'%s' is not a valid URL", url);
    /* libcurl's words for a connection that is open, but silent. */
    if (reply->transfer == CLIENT_BROKEN_OFF && strstr(reply->cause, "too slow"))
        return client_fail(error, CLIENT_FAILED,
                           "%s was reached, but has not answered for minutes. The daemon may be "
                           "busy with large problems; try again later",
                           url);
    if (reply->transfer != CLIENT_ANSWERED)
        return client_fail(error, CLIENT_FAILED, "cannot reach %s: %s", url, reply->cause);
    if (reply->status == 401)
        return client_fail(error, CLIENT_REFUSED, "%s needs a valid token in RATIOD_TOKEN", url);

    const char *detail = json_string_value(json_object_get(reply->json, "detail"));
    if (!detail)
        return client_fail(error, CLIENT_FAILED, "%s answered HTTP %ld, but not as ratiod does",
                           url, reply->status);
    if (reply->status == 403 || reply->status == 431)
        return client_fail(error, CLIENT_REFUSED, "%s", detail);
    if (reply->status != API_UNREADABLE && reply->status != API_OVER_LIMIT &&
        reply->status != API_INVALID)
        return client_fail(error, CLIENT_FAILED, "%s answered HTTP %ld: %s", url, reply->status,
                           detail);
    client_fail(error, CLIENT_REFUSED, "%s", detail);
    error->kind = (api_error_kind)reply->status;
    copy_place(error, reply->json);
    return CLIENT_REFUSED;
}
