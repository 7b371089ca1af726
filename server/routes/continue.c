/* A new job that goes on from where another stopped. */
#include <microhttpd.h>
#include <string.h>

#include "http/query.h"
#include "routes/intake.h"
#include "routes/order.h"
#include "routes/routes.h"
#include "store/outcomes.h"
#include "store/views.h"
#include "support/json_text.h"

/* The job as clients see it, if there is anything to go on with. */
static json_t *load_earlier(exchange *self, const job_key *key) {
    buffer text = {0};
    bool ended = false;
    bool found =
        store_agreed(self, view_job(self->service->store, &self->who, key->id, &text, &ended));
    json_t *job = found && !text.failed ? json_loads(text.data, 0, NULL) : NULL;
    buffer_free(&text);
    const json_t *result = json_object_get(job, "result");
    if (found && !job)
        refuse_for_memory(self);
    else if (found && !ended)
        refuse(self, MHD_HTTP_CONFLICT, "The job has not ended. Wait for it, or cancel it first.");
    else if (outcome_is_final(result))
        refuse(self, MHD_HTTP_CONFLICT, "The job ended as %s, so there is nothing to go on with.",
               json_string_value(json_object_get(result, "status")));
    else
        return job;
    json_decref(job);
    return NULL;
}

static bool exceeds(const json_t *options, const char *name, double limit) {
    return json_number_value(json_object_get(options, name)) > limit;
}

/* The service's limits may have been lowered since the earlier job was accepted. */
static void write_options(const settings *config, json_t *options, const api_options *overrides,
                          buffer *out) {
    if (exceeds(options, "time_limit", config->max_time_limit))
        json_object_set_new(options, "time_limit", json_real(config->max_time_limit));
    if (exceeds(options, "threads", (double)config->max_threads))
        json_object_set_new(options, "threads", json_integer((json_int_t)config->max_threads));
    out->failed = json_object_update_new(options, api_options_json(overrides)) != 0;
    json_text_value(out, options);
}

static void continue_from(exchange *self, const job_key *earlier, const json_t *job) {
    order wanted;
    api_options overrides;
    if (!order_read(&wanted, self, json_integer_value(json_object_get(job, "priority"))) ||
        !intake_query(self, &overrides) || !intake_check_options(self, &overrides))
        return;
    order_sign(&wanted, earlier->id, strlen(earlier->id));
    buffer options = {0};
    write_options(self->service->config, json_object_get(job, "options"), &overrides, &options);
    const char *name = query_text(self, "name");
    name = name ? name : json_string_value(json_object_get(job, "name"));
    new_job sequel = {.name = name && *name ? name : NULL, .options = options.data};
    job_key key;
    if (options.failed)
        refuse_for_memory(self);
    else if (order_agreed(&wanted,
                          admit_continuation(self->service->store, &wanted.terms, earlier->number,
                                             &sequel, &key),
                          "job", 1, &key))
        order_reply_with_job(&wanted, &key);
    buffer_free(&options);
}

void route_continue(exchange *self) {
    job_key earlier;
    json_t *job = find_job(self, &earlier) ? load_earlier(self, &earlier) : NULL;
    if (job)
        continue_from(self, &earlier, job);
    json_decref(job);
}
