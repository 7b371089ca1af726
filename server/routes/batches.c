/* The routes that read, cancel and delete batches. */
#include <inttypes.h>
#include <microhttpd.h>
#include <string.h>

#include "http/query.h"
#include "routes/routes.h"
#include "routes/waiting.h"
#include "store/batch_views.h"
#include "support/clock.h"

enum { USUAL_PAGE = 100, LONGEST_PAGE = 1000, PAGE_BYTES = 4 << 20 };

bool batch_agreed(exchange *self, store_status status) {
    return status == STORE_NOT_FOUND ? refuse(self, MHD_HTTP_NOT_FOUND, "There is no such batch.")
                                     : store_agreed(self, status);
}

static bool find_batch(exchange *self, job_key *key) {
    return batch_agreed(self, jobs_find_batch(self->service->store, &self->who, self->job_id, key));
}

bool write_batch_after_wait(exchange *self, const job_key *key, double seconds, bool *ended) {
    if (seconds > 0)
        await_batch(self, key->number, clock_seconds() + seconds);
    return batch_agreed(self,
                        view_batch(self->service->store, key->number, &self->reply.body, ended));
}

void route_batch(exchange *self) {
    double wait = 0;
    job_key key;
    bool ended;
    if (query_wait(self, &wait) && find_batch(self, &key) &&
        write_batch_after_wait(self, &key, wait, &ended))
        reply_json(self, MHD_HTTP_OK);
}

static void reply_with_page(exchange *self, int64_t batch, case_page page) {
    buffer *body = &self->reply.body;
    buffer_text(body, "{\"results\":[");
    if (!batch_agreed(self, view_cases(self->service->store, batch, &page, body)))
        return;
    if (page.more)
        buffer_format(body, "],\"next\":\"%" PRId64 "\"}", page.after);
    else
        buffer_text(body, "],\"next\":null}");
    reply_json(self, MHD_HTTP_OK);
}

void route_batch_results(exchange *self) {
    const char *format = query_text(self, "format");
    case_page page = {.limit = USUAL_PAGE, .most_bytes = PAGE_BYTES};
    job_key key;
    if (format && !list_has_word("json, csv", format)) {
        refuse(self, MHD_HTTP_BAD_REQUEST, "'format' must be json or csv, not '%.80s'.", format);
        return;
    }
    if (!query_integer(self, "limit", 1, LONGEST_PAGE, &page.limit) ||
        !query_integer(self, "cursor", 0, INT64_MAX, &page.after) || !find_batch(self, &key))
        return;
    if (format && strcmp(format, "csv") == 0)
        reply_with_csv(self, &key);
    else
        reply_with_page(self, key.number, page);
}

void route_cancel_batch(exchange *self) {
    job_key key;
    int64_t count;
    buffer stopping = {0};
    bool ended;
    if (find_batch(self, &key) &&
        store_agreed(self,
                     jobs_cancel_matching(self->service->store, &(job_filter){.batch = key.id},
                                          &count, &stopping)) &&
        write_batch_after_wait(self, &key, CANCEL_WAIT_SECONDS, &ended))
        reply_json(self, MHD_HTTP_OK);
    buffer_free(&stopping);
}

void route_delete_batch(exchange *self) {
    job_key key;
    if (find_batch(self, &key) &&
        batch_agreed(self, jobs_delete_batch(self->service->store, key.number)))
        reply_with(self, MHD_HTTP_NO_CONTENT, NULL);
}
