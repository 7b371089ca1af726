#include "promises.h"

#include "api/fit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void keep_promise(bool kept, const char *what) {
    if (kept)
        return;
    fprintf(stderr, "broken promise: %s\n", what);
    abort();
}

/* jansson makes no string that is not UTF-8, so a reply that exists has only valid text. */
static void check_reply(json_t *reply) {
    PROMISE(reply != NULL);
    json_decref(reply);
}

void check_error(const api_error *error) {
    PROMISE(error->kind == API_UNREADABLE || error->kind == API_INVALID ||
            error->kind == API_OVER_LIMIT);
    PROMISE(error->detail[0] != '\0');
    PROMISE(!strpbrk(error->detail, "\n\r\x1b") && !strpbrk(error->excerpt, "\n\r\x1b"));
    PROMISE((error->line > 0 || error->row > 0) == (error->column > 0));
    PROMISE(!strpbrk(error->file, "\n\r\x1b"));
    /* Only the core's last check says this: a reader should have caught it, with its place. */
    PROMISE(strncmp(error->detail, "A number in ", strlen("A number in ")) != 0);
    check_reply(api_error_json(error));
    char text[2048];
    api_error_format(error, "input", text, sizeof text);
}

static void check_request(const api_request *request, const uint8_t *data, size_t size) {
    int count = ratiod_variable_count(request->problem);
    PROMISE(count > 0 && ratiod_ratio_count(request->problem) > 0);
    PROMISE(request->options.values.start == request->start);
    check_reply(api_validate_json(request));
    double *x = calloc((size_t)count, sizeof *x);
    json_t *result = api_run_json(request, NULL, &(ratiod_result){.solution = x});
    PROMISE(json_object_size(json_object_get(result, "solution")) == (size_t)count);
    check_reply(result);
    for (int j = 0; j < count; j++)
        x[j] = j + 0.5;
    api_error error;
    json_t *point = api_point_json(request->problem, x);
    json_t *fit = api_fit_json(data, size, &small_limits, point, &error);
    PROMISE(fit || error.kind == API_OVER_LIMIT);
    json_decref(fit);
    json_decref(point);
    free(x);
}

const api_limits small_limits = {.body = 1 << 16,
                                 .memory = 1 << 22,
                                 .depth = 40,
                                 .variables = 300,
                                 .constraints = 300,
                                 .expansion = 5000};

api_error check_reading(const uint8_t *data, size_t size,
                        void (*also)(const api_request *request)) {
    api_request request;
    api_error error;
    if (api_read_request(data, size, &small_limits, &request, &error)) {
        check_request(&request, data, size);
        if (also)
            also(&request);
    } else {
        PROMISE(!request.problem && !request.start);
        check_error(&error);
    }
    api_request_free(&request);
    return error;
}

void check_parts(const api_parts *parts) {
    api_body body;
    api_error error;
    if (api_body_from_parts(parts, &small_limits, &body, &error))
        check_reading((const uint8_t *)body.bytes, body.size, NULL);
    else
        check_error(&error);
    api_body_free(&body);
}
