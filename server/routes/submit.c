/* The routes that take a problem. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "api/reply.h"
#include "http/mhd.h"
#include "http/query.h"
#include "routes/intake.h"
#include "routes/routes.h"
#include "support/json_text.h"
#include "support/secrets.h"

enum { HIGHEST_PRIORITY = 1000000, LONGEST_KEY = 255 };

static bool check_key(exchange *self, const char *key) {
    return !key || (*key && strlen(key) <= LONGEST_KEY) ||
           refuse(self, MHD_HTTP_BAD_REQUEST, "Idempotency-Key must have 1 to %d characters.",
                  LONGEST_KEY);
}

/* Of all that the client chose, in any order, except how long to wait. */
static digest fingerprint_of(exchange *self, int64_t priority) {
    buffer text = {0};
    buffer_format(&text, "%s %" PRId64, secrets_hash(self->body.data, self->body.size).hex,
                  priority);
    json_text_member(&text, "name", query_text(self, "name"));
    for (size_t i = 0; i < API_OPTION_COUNT; i++) {
        const api_option *option = &api_option_table[i];
        const char *value = query_text(self, option->name);
        value = value ? value : query_text(self, option->flag);
        if (value)
            json_text_member(&text, option->name, value);
    }
    digest sum = secrets_hash(text.data, text.size);
    buffer_free(&text);
    return sum;
}

static bool enqueue(exchange *self, const new_job *job, job_key *key) {
    const settings *config = self->service->config;
    queue_limits limits = {config->max_queue, config->min_free_disk};
    store_status status = jobs_submit(self->service->store, job, limits, key);
    if (status == STORE_CONFLICT)
        return refuse(self, MHD_HTTP_UNPROCESSABLE_CONTENT,
                      "This Idempotency-Key was used for a different request, now job %s. Give "
                      "each new job a key of its own.",
                      key->id);
    return store_agreed(self, status);
}

static bool accept_job(exchange *self, int64_t priority, job_key *key) {
    const char *idempotency_key = exchange_header(self, "Idempotency-Key");
    api_request problem;
    if (!check_key(self, idempotency_key) || !intake_read(self, &problem))
        return false;
    char name[API_NAME_SIZE];
    memcpy(name, problem.name, sizeof name);
    const char *format = api_format_name(problem.format);
    json_t *options = api_options_json(&problem.options);
    api_request_free(&problem);

    buffer options_text = {0};
    json_text_value(&options_text, options);
    json_decref(options);
    digest fingerprint = idempotency_key ? fingerprint_of(self, priority) : (digest){0};
    new_job job = {.owner = self->who.owner,
                   .name = *name ? name : NULL,
                   .priority = priority,
                   .options = options_text.data,
                   .start = query_text(self, "start"),
                   .format = format,
                   .body = self->body.data,
                   .size = self->body.size,
                   .idempotency_key = idempotency_key,
                   .fingerprint = idempotency_key ? fingerprint.hex : NULL};
    bool accepted = options_text.failed
                        ? refuse(self, MHD_HTTP_SERVICE_UNAVAILABLE, "The daemon is out of memory.")
                        : enqueue(self, &job, key);
    buffer_free(&options_text);
    return accepted;
}

void route_submit(exchange *self) {
    double wait = 0;
    int64_t priority = 0;
    job_key key;
    bool ended;
    if (!query_wait(self, &wait) ||
        !query_integer(self, "priority", -HIGHEST_PRIORITY, HIGHEST_PRIORITY, &priority) ||
        !accept_job(self, priority, &key))
        return;
    exchange_drop_body(self);
    char location[64];
    snprintf(location, sizeof location, "/v1/jobs/%s", key.id);
    reply_header(self, "Location", location);
    if (write_job_after_wait(self, &key, wait, &ended))
        reply_json(self, ended && wait > 0 ? MHD_HTTP_OK : MHD_HTTP_ACCEPTED);
}

void route_validate(exchange *self) {
    api_request problem;
    if (!intake_read(self, &problem))
        return;
    reply_value(self, MHD_HTTP_OK, api_validate_json(&problem));
    api_request_free(&problem);
}
