/* A job's fit, worked out when it is asked for, so that no other job pays for it.
 *
 * One is worked out at a time. A small request brings in a whole result and problem, so many at
 * once would pass any limit on memory, and take every turn from those who submit large problems. */
#include <microhttpd.h>

#include "http/query.h"
#include "routes/intake.h"
#include "routes/routes.h"
#include "store/views.h"

static void reply_at_point(exchange *self, const job_key *key, size_t size, const json_t *point) {
    buffer problem = {0};
    json_t *fit = NULL;
    if (exchange_reserve(self, size) &&
        store_agreed(self, view_problem(self->service->store, key->number, &problem)))
        fit = intake_fit(self, &problem, point);
    buffer_free(&problem);
    exchange_drop_body(self);
    if (json_is_null(fit))
        reply_with(self, MHD_HTTP_NO_CONTENT, NULL);
    else if (fit)
        reply_value(self, MHD_HTTP_OK, fit);
}

static void reply_at_place(exchange *self, const job_key *key, size_t size, size_t place) {
    buffer text = {0};
    store_status status = view_best(self->service->store, key->number, &text);
    json_t *best = status == STORE_OK && !text.failed ? json_loads(text.data, 0, NULL) : NULL;
    buffer_free(&text);
    const json_t *point = json_object_get(
        place ? json_array_get(json_object_get(best, "alternatives"), place - 1) : best,
        "solution");
    if (json_is_object(point))
        reply_at_point(self, key, size, point);
    else if (best || status == STORE_CONFLICT)
        reply_with(self, MHD_HTTP_NO_CONTENT, NULL);
    else if (store_agreed(self, status))
        refuse_for_memory(self);
    json_decref(best);
}

void route_fit(exchange *self) {
    service *daemon = self->service;
    int64_t place = 0;
    job_key key;
    size_t size;
    char format[FORMAT_NAME_SIZE];
    if (!query_integer(self, "alternative", 0, INT32_MAX, &place) || !find_job(self, &key) ||
        !store_agreed(self, view_problem_size(daemon->store, key.number, &size, format)))
        return;
    if (!list_has_word("text, json", format)) {
        reply_with(self, MHD_HTTP_NO_CONTENT, NULL);
        return;
    }
    pthread_mutex_lock(&daemon->fit_lock);
    if (atomic_load(&daemon->watchers.closed))
        refuse(self, MHD_HTTP_SERVICE_UNAVAILABLE, "The daemon is stopping.");
    else
        reply_at_place(self, &key, size, (size_t)place);
    pthread_mutex_unlock(&daemon->fit_lock);
}
