#include "routes/order.h"

#include <inttypes.h>
#include <microhttpd.h>
#include <stdio.h>
#include <string.h>

#include "api/options.h"
#include "http/query.h"
#include "routes/routes.h"
#include "support/json_text.h"

enum { LONGEST_KEY = 255 };

static bool check_key(exchange *self, const char *key) {
    return !key || (*key && strlen(key) <= LONGEST_KEY) ||
           refuse(self, MHD_HTTP_BAD_REQUEST, "Idempotency-Key must have 1 to %d characters.",
                  LONGEST_KEY);
}

static bool read_priority(exchange *self, int64_t usual, int64_t highest, int64_t *priority) {
    *priority = usual < highest ? usual : highest;
    return query_integer(self, "priority", -HIGHEST_PRIORITY, HIGHEST_PRIORITY, priority) &&
           (*priority <= highest ||
            refuse(self, MHD_HTTP_FORBIDDEN,
                   "priority is %" PRId64 ", past your quota of %" PRId64 " (--max-priority).",
                   *priority, highest));
}

bool order_read(order *self, exchange *request, int64_t usual_priority) {
    const settings *config = request->service->config;
    *self = (order){.request = request,
                    .terms = {.owner = request->who.owner,
                              .start = query_text(request, "start"),
                              .idempotency_key = exchange_header(request, "Idempotency-Key"),
                              .max_queue = config->max_queue,
                              .min_free_disk = config->min_free_disk}};
    quotas allowed;
    if (!query_wait(request, &self->wait) || !check_key(request, self->terms.idempotency_key) ||
        !store_agreed(request, quotas_in_force(request->service->store, request->who.owner,
                                               &config->user, &allowed)))
        return false;
    bool has_quota = allowed.most[QUOTA_QUEUED] != QUOTA_DEFAULT;
    self->terms.max_queued_by_owner = has_quota ? (size_t)allowed.most[QUOTA_QUEUED] : SIZE_MAX;
    /* Where no token is needed, there is nobody else to leave room for. */
    self->terms.leaves_half = !has_quota && *request->who.owner;
    return read_priority(request, usual_priority, allowed.most[QUOTA_PRIORITY],
                         &self->terms.priority);
}

/* Of all that the client chose, in any order, except how long to wait. */
void order_sign(order *self, const void *subject, size_t size) {
    const exchange *request = self->request;
    if (!self->terms.idempotency_key)
        return;
    buffer text = {0};
    buffer_format(&text, "%s %" PRId64, secrets_hash(subject, size).hex,
                  query_text(request, "priority") ? self->terms.priority : 0);
    json_text_member(&text, "name", query_text(request, "name"));
    for (size_t i = 0; i < API_OPTION_COUNT; i++) {
        const api_option *option = &api_option_table[i];
        const char *value = query_text(request, option->name);
        value = value ? value : query_text(request, option->flag);
        if (value)
            json_text_member(&text, option->name, value);
    }
    self->fingerprint = secrets_hash(text.data, text.size);
    self->terms.fingerprint = self->fingerprint.hex;
    buffer_free(&text);
}

bool order_agreed(const order *self, store_status status, const char *kind, size_t count,
                  const job_key *key) {
    size_t quota = self->terms.max_queued_by_owner;
    if (status == STORE_CONFLICT)
        return refuse(self->request, MHD_HTTP_UNPROCESSABLE_CONTENT,
                      "This Idempotency-Key was used for a different request, now %s %s. Give "
                      "each new %s a key of its own.",
                      kind, key->id, kind);
    if (status == STORE_QUOTA_FULL && count > quota)
        return refuse(self->request, MHD_HTTP_CONTENT_TOO_LARGE,
                      "Your quota is %zu queued jobs (--max-queued), and this alone is %zu.", quota,
                      count);
    if (status == STORE_QUOTA_FULL)
        return refuse(self->request, MHD_HTTP_TOO_MANY_REQUESTS,
                      "That would pass your quota of %zu queued jobs (--max-queued). Try again "
                      "once some have started.",
                      quota);
    size_t share = share_of_queue(self->terms.max_queue);
    if (status == STORE_SHARE_FULL && count > share)
        return refuse(self->request, MHD_HTTP_CONTENT_TOO_LARGE,
                      "One user may queue %zu jobs, half of --max-queue, and this alone is %zu. "
                      "Split it, or ask the operator for a quota (--max-queued).",
                      share, count);
    if (status == STORE_SHARE_FULL)
        return refuse(self->request, MHD_HTTP_TOO_MANY_REQUESTS,
                      "That would pass your share of the queue: half of what others leave of "
                      "--max-queue. Try again once some jobs have started, or ask the operator for "
                      "a quota (--max-queued).");
    return store_agreed(self->request, status);
}

void order_reply_with_job(const order *self, const job_key *key) {
    char location[64];
    bool ended;
    snprintf(location, sizeof location, "/v1/jobs/%s", key->id);
    reply_header(self->request, "Location", location);
    if (write_job_after_wait(self->request, key, self->wait, &ended))
        reply_json(self->request, ended && self->wait > 0 ? MHD_HTTP_OK : MHD_HTTP_ACCEPTED);
}
