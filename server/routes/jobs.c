/* The routes that read, cancel and delete one job. */
#include <microhttpd.h>
#include <string.h>

#include "http/query.h"
#include "routes/routes.h"
#include "routes/waiting.h"
#include "store/views.h"
#include "support/clock.h"

bool find_job(exchange *self, job_key *key) {
    return store_agreed(self, jobs_find(self->service->store, &self->who, self->job_id, key));
}

static bool write_job(exchange *self, const char *id, bool *ended) {
    return store_agreed(self,
                        view_job(self->service->store, &self->who, id, &self->reply.body, ended));
}

bool write_job_after_wait(exchange *self, const job_key *key, double seconds, bool *ended) {
    if (seconds > 0)
        await_job(self, key->number, clock_seconds() + seconds);
    return write_job(self, key->id, ended);
}

void route_job(exchange *self) {
    double wait = 0;
    job_key key;
    bool ended;
    if (!query_wait(self, &wait))
        return;
    if (wait > 0 ? find_job(self, &key) && write_job_after_wait(self, &key, wait, &ended)
                 : write_job(self, self->job_id, &ended))
        reply_json(self, MHD_HTTP_OK);
}

static void add_point(int64_t seq, const char *json, void *context) {
    (void)seq;
    buffer *body = context;
    if (!body->failed && body->data[body->size - 1] != '[')
        buffer_text(body, ",");
    buffer_text(body, json);
}

void route_progress(exchange *self) {
    int64_t after = 0;
    job_key key;
    buffer *body = &self->reply.body;
    if (!query_integer(self, "after", 0, INT64_MAX, &after) || !find_job(self, &key))
        return;
    buffer_text(body, "{\"points\":[");
    if (!store_agreed(self, view_points(self->service->store, key.number, after, add_point, body)))
        return;
    buffer_text(body, "]}");
    reply_json(self, MHD_HTTP_OK);
}

void route_result(exchange *self) {
    job_key key;
    buffer *body = &self->reply.body;
    if (!find_job(self, &key))
        return;
    store_status status = view_result(self->service->store, key.number, body);
    if (status != STORE_CONFLICT || body->failed) {
        if (store_agreed(self, status))
            reply_json(self, MHD_HTTP_OK);
    } else if (strcmp(body->data, "failed") == 0) {
        refuse(self, MHD_HTTP_CONFLICT,
               "The job failed, so it has no result; its error says why. GET /v1/jobs/%s/best has "
               "what it reached.",
               key.id);
    } else {
        refuse(self, MHD_HTTP_CONFLICT,
               "The job is %s and has no result yet. GET /v1/jobs/%s?wait=60 waits for it.",
               body->data, key.id);
    }
}

void route_best(exchange *self) {
    job_key key;
    if (!find_job(self, &key))
        return;
    store_status status = view_best(self->service->store, key.number, &self->reply.body);
    if (status == STORE_CONFLICT)
        refuse(self, MHD_HTTP_CONFLICT, "The job has not started, so it has no best point.");
    else if (store_agreed(self, status))
        reply_json(self, MHD_HTTP_OK);
}

/* The format is the model's, which may lie inside JSON with its data. */
static bool is_json(const char *format, const buffer *body) {
    return strcmp(format, "json") == 0 ||
           (body->size > 0 && body->data[strspn(body->data, " \t\r\n")] == '{');
}

void route_problem(exchange *self) {
    job_store *store = self->service->store;
    job_key key;
    size_t size;
    char format[FORMAT_NAME_SIZE];
    if (find_job(self, &key) &&
        store_agreed(self, view_problem_size(store, key.number, &size, format)) &&
        exchange_reserve(self, size) &&
        store_agreed(self, view_problem(store, key.number, &self->reply.body)))
        reply_with(self, MHD_HTTP_OK,
                   is_json(format, &self->reply.body) ? "application/json"
                                                      : "text/plain; charset=utf-8");
}

void route_cancel(exchange *self) {
    job_key key;
    bool ended;
    if (find_job(self, &key) && store_agreed(self, jobs_cancel(self->service->store, key.number)) &&
        write_job_after_wait(self, &key, CANCEL_WAIT_SECONDS, &ended))
        reply_json(self, MHD_HTTP_OK);
}

void route_delete(exchange *self) {
    job_key key;
    if (find_job(self, &key) && store_agreed(self, jobs_delete(self->service->store, key.number)))
        reply_with(self, MHD_HTTP_NO_CONTENT, NULL);
}
