/* A job's fit, worked out when it is asked for, so that no other job pays for it. */
#include <microhttpd.h>

#include "http/query.h"
#include "routes/intake.h"
#include "routes/routes.h"
#include "store/views.h"

static void reply_with_fit(exchange *self, const job_key *key, size_t size, const json_t *point) {
    buffer problem = {0};
    json_t *fit = NULL;
    if (exchange_reserve(self, size) &&
        store_agreed(self, view_problem(self->service->store, key->number, &problem)))
        fit = intake_fit(self, &problem, point);
    buffer_free(&problem);
    if (json_is_null(fit))
        reply_with(self, MHD_HTTP_NO_CONTENT, NULL);
    else if (fit)
        reply_value(self, MHD_HTTP_OK, fit);
}

void route_fit(exchange *self) {
    job_store *store = self->service->store;
    int64_t place = 0;
    job_key key;
    size_t size;
    char format[FORMAT_NAME_SIZE];
    if (!query_integer(self, "alternative", 0, INT32_MAX, &place) || !find_job(self, &key) ||
        !store_agreed(self, view_problem_size(store, key.number, &size, format)))
        return;
    buffer text = {0};
    store_status status =
        list_has_word("text, json", format) ? view_best(store, key.number, &text) : STORE_CONFLICT;
    json_t *best = status == STORE_OK && !text.failed ? json_loads(text.data, 0, NULL) : NULL;
    buffer_free(&text);
    const json_t *point = json_object_get(
        place ? json_array_get(json_object_get(best, "alternatives"), (size_t)place - 1) : best,
        "solution");
    if (json_is_object(point))
        reply_with_fit(self, &key, size, point);
    else if (best || status == STORE_CONFLICT)
        reply_with(self, MHD_HTTP_NO_CONTENT, NULL);
    else if (store_agreed(self, status))
        refuse_for_memory(self);
    json_decref(best);
}
