/* Taking a batch: its cases are checked, with no lock held, before any is stored. */
#include <microhttpd.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "http/query.h"
#include "routes/intake.h"
#include "routes/order.h"
#include "routes/routes.h"
#include "support/clock.h"
#include "support/json_text.h"

/* After this long, checking stops if nobody is left to hear the outcome. */
static const double unwatched_seconds = 1;

typedef struct {
    const intake *source;
    const api_batch *batch;
    const char *name; /* may be null */
    new_case *cases;
    buffer texts; /* each checked case's name and options, each with its NUL */
} draft;

static bool is_still_wanted(exchange *self) {
    struct pollfd client = {.fd = self->client->socket, .events = POLLRDHUP};
    if (atomic_load(&self->service->watchers.closed))
        return refuse(self, MHD_HTTP_SERVICE_UNAVAILABLE, "The daemon is stopping.");
    return clock_seconds() < self->started + unwatched_seconds || poll(&client, 1, 0) <= 0 ||
           refuse(self, MHD_HTTP_BAD_REQUEST,
                  "The connection closed before the batch was checked.");
}

/* One of a list of problems keeps its own name. The cases of a model go by the batch's. */
static const char *case_name(const draft *self, const char *own) {
    bool is_list = api_batch_shared(self->batch).size == 0;
    return self->name && !(is_list && *own) ? self->name : own;
}

static bool check_case(draft *self, size_t k) {
    api_request problem;
    if (!is_still_wanted(self->source->request) ||
        !intake_case(self->source, self->batch, k, &problem))
        return false;
    self->cases[k].job.format = api_format_name(problem.format);
    const char *name = case_name(self, problem.name);
    json_t *options = api_options_json(&problem.options);
    buffer_add(&self->texts, name, strlen(name) + 1);
    json_text_value(&self->texts, options);
    buffer_add(&self->texts, "", 1);
    json_decref(options);
    api_request_free(&problem);
    return !self->texts.failed || refuse_for_memory(self->source->request);
}

static bool check_cases(draft *self, size_t count) {
    for (size_t k = 0; k < count; k = api_batch_next_to_check(self->batch, k))
        if (!check_case(self, k))
            return false;
    const char *text = self->texts.data;
    new_job job = {0};
    for (size_t k = 0; k < count; k++) {
        if (self->cases[k].job.format) { /* it was checked */
            job.format = self->cases[k].job.format;
            job.name = *text ? text : NULL;
            job.options = text + strlen(text) + 1;
            text = job.options + strlen(job.options) + 1;
        }
        api_bytes own = api_batch_own(self->batch, k), data = api_batch_case(self->batch, k);
        job.body = own.bytes;
        job.size = own.size;
        self->cases[k] = (new_case){job, data.bytes, data.size};
    }
    return true;
}

/* A small sweep can stand for many cases, which stay in memory until they are stored. */
static bool reserve_memory(const intake *source, const api_batch *batch) {
    size_t bytes = source->body.size + api_batch_shared(batch).size;
    /* A light batch's share is bounded by the number of connections. */
    if (bytes > SMALL_BODY)
        bytes += api_batch_shared_memory(batch);
    for (size_t k = 0; k < api_batch_count(batch); k++)
        bytes += sizeof(new_case) + api_batch_own(batch, k).size + api_batch_case(batch, k).size;
    return exchange_reserve(source->request, bytes);
}

static bool check_and_store(const intake *source, const api_batch *batch, const order *wanted,
                            job_key *key) {
    exchange *request = source->request;
    size_t count = api_batch_count(batch);
    const char *name = query_text(request, "name");
    name = name ? name : api_batch_name(batch);
    draft self = {source, batch, *name ? name : NULL, .cases = calloc(count, sizeof(new_case))};
    api_bytes shared = api_batch_shared(batch);
    new_batch checked = {self.name, shared.bytes, shared.size, count, self.cases};
    bool stored =
        self.cases
            ? check_cases(&self, count) &&
                  order_agreed(wanted,
                               admit_batch(request->service->store, &wanted->terms, &checked, key),
                               "batch", count, key)
            : refuse_for_memory(request);
    free(self.cases);
    buffer_free(&self.texts);
    return stored;
}

static bool accept_batch(const intake *source, order *wanted, job_key *key) {
    api_batch *batch = intake_batch(source);
    if (!batch)
        return false;
    size_t count = api_batch_count(batch);
    order_sign(wanted, source->body.bytes, source->body.size);
    store_status status =
        admit_batch_preview(source->request->service->store, &wanted->terms, count, key);
    bool accepted = status == STORE_NOT_FOUND ? reserve_memory(source, batch) &&
                                                    check_and_store(source, batch, wanted, key)
                                              : order_agreed(wanted, status, "batch", count, key);
    api_batch_free(batch);
    return accepted;
}

void route_submit_batch(exchange *self) {
    order wanted;
    intake source;
    job_key key;
    if (!order_read(&wanted, self, 0))
        return;
    bool accepted = intake_open(&source, self) && accept_batch(&source, &wanted, &key);
    intake_close(&source);
    if (!accepted)
        return;
    char location[64];
    bool ended;
    snprintf(location, sizeof location, "/v1/batches/%s", key.id);
    reply_header(self, "Location", location);
    if (write_batch_after_wait(self, &key, wanted.wait, &ended))
        reply_json(self, ended && wanted.wait > 0 ? MHD_HTTP_OK : MHD_HTTP_ACCEPTED);
}
