/* The routes that take one problem. */
#include <microhttpd.h>
#include <string.h>

#include "api/reply.h"
#include "routes/intake.h"
#include "routes/order.h"
#include "routes/routes.h"
#include "support/json_text.h"

static bool accept_job(const intake *source, order *wanted, job_key *key) {
    exchange *self = source->request;
    api_request problem;
    if (!intake_problem(source, &problem))
        return false;
    char name[API_NAME_SIZE];
    memcpy(name, problem.name, sizeof name);
    const char *format = api_format_name(problem.format);
    json_t *options = api_options_json(&problem.options);
    api_request_free(&problem);

    buffer options_text = {0};
    json_text_value(&options_text, options);
    json_decref(options);
    order_sign(wanted, source->body.bytes, source->body.size);
    new_job job = {.name = *name ? name : NULL,
                   .options = options_text.data,
                   .format = format,
                   .body = source->body.bytes,
                   .size = source->body.size};
    bool accepted =
        options_text.failed
            ? refuse_for_memory(self)
            : order_agreed(wanted, admit_job(self->service->store, &wanted->terms, &job, key),
                           "job", 1, key);
    buffer_free(&options_text);
    return accepted;
}

void route_submit(exchange *self) {
    order wanted;
    intake source;
    job_key key;
    if (!order_read(&wanted, self, 0))
        return;
    bool accepted = intake_open(&source, self) && accept_job(&source, &wanted, &key);
    intake_close(&source);
    if (accepted)
        order_reply_with_job(&wanted, &key);
}

void route_validate(exchange *self) {
    intake source;
    api_request problem;
    if (intake_open(&source, self) && intake_problem(&source, &problem)) {
        reply_value(self, MHD_HTTP_OK, api_validate_json(&problem));
        api_request_free(&problem);
    }
    intake_close(&source);
}
