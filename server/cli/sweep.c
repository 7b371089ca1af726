#include "cli/sweep.h"

#include "cli/in_process.h"
#include "cli/interrupt.h"
#include "support/clock.h"
#include "support/cpus.h"
#include "support/json_fields.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

/* A problem's reader needs up to 4 MiB of stack, and the default may be less. */
enum { THREAD_STACK = 8 << 20 };

typedef struct {
    const api_batch *batch;
    const arguments *overrides;
    size_t count;
    process_share share;
    atomic_size_t next;

    pthread_mutex_t lock; /* for the rest */
    json_t *rows;
    size_t ended;
    bool lacks_memory;
    progress_line *line;
} sweep;

static bool read_case(const sweep *self, size_t k, api_request *request, api_error *error) {
    api_limits limits = api_no_limits();
    const arguments *overrides = self->overrides;
    if (!api_batch_read_case(self->batch, k, &limits, request, error))
        return false;
    if (api_request_override(request, &overrides->options, error) &&
        (!overrides->start || api_request_set_start(request, overrides->start, error)))
        return true;
    api_request_free(request);
    return false;
}

/* Gives the most threads that any case asks for. Problems are not kept: a long sweep of large ones
 * would not fit in memory. */
static bool check_cases(const sweep *self, int *widest, api_error *error) {
    *widest = 1;
    for (size_t k = 0; k < self->count; k = api_batch_next_to_check(self->batch, k)) {
        api_request request;
        if (!read_case(self, k, &request, error))
            return false;
        if (request.options.given[API_OPTION_THREADS] && request.options.values.threads > *widest)
            *widest = request.options.values.threads;
        api_request_free(&request);
    }
    return true;
}

static bool on_progress(const ratiod_progress *progress, void *context) {
    (void)progress, (void)context;
    return !interrupt_requested();
}

static json_t *solve_case(const sweep *self, size_t k, message *failure) {
    solve_terms terms = {.share = self->share, .started = clock_seconds(), .callback = on_progress};
    api_request request;
    api_error error;
    if (!read_case(self, k, &request, &error)) {
        message_fail(failure, "%s", error.detail);
        return NULL;
    }
    json_t *result = solve_in_process(&request, &terms, failure);
    api_request_free(&request);
    return result;
}

static json_t *row_for(const sweep *self, size_t k) {
    message failure = {""};
    json_t *result = interrupt_requested() ? NULL : solve_case(self, k, &failure);
    bool failed = !result && *failure.text;
    bool cancelled = !result || field_is(result, "status", ratiod_status_name(RATIOD_CANCELLED));
    const char *state = failed ? "failed" : cancelled ? "cancelled" : "done";
    api_bytes data = api_batch_case(self->batch, k);
    return json_pack("{so ss so? ss?}", "case", json_loadb(data.bytes, data.size, 0, NULL), "state",
                     state, "result", result, "error", failed ? failure.text : NULL);
}

static void *work(void *argument) {
    sweep *self = argument;
    for (size_t k; (k = atomic_fetch_add(&self->next, 1)) < self->count;) {
        json_t *row = row_for(self, k);
        pthread_mutex_lock(&self->lock);
        self->lacks_memory |= json_array_set_new(self->rows, k, row) != 0;
        progress_line_count(++self->ended, self->count, self->line);
        pthread_mutex_unlock(&self->lock);
    }
    return NULL;
}

static void work_on_threads(sweep *self, int count) {
    pthread_t *helpers = calloc((size_t)count, sizeof *helpers);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, THREAD_STACK);
    int started = 0;
    while (helpers && started < count - 1 &&
           !pthread_create(&helpers[started], &attributes, work, self))
        started++;
    pthread_attr_destroy(&attributes);
    work(self);
    for (int i = 0; i < started; i++)
        pthread_join(helpers[i], NULL);
    free(helpers);
}

static int cases_at_once(const sweep *self, int widest) {
    int room = cpus_available() / widest;
    if ((size_t)room > self->count)
        room = (int)self->count;
    return room > 1 ? room : 1;
}

json_t *sweep_solve(const api_batch *batch, const arguments *overrides, progress_line *line,
                    api_error *error) {
    sweep self = {.batch = batch,
                  .overrides = overrides,
                  .count = api_batch_count(batch),
                  .lock = PTHREAD_MUTEX_INITIALIZER,
                  .line = line};
    int widest;
    if (!check_cases(&self, &widest, error))
        return NULL;
    self.rows = json_array();
    for (size_t k = 0; k < self.count && !self.lacks_memory; k++)
        self.lacks_memory = json_array_append_new(self.rows, json_null()) != 0;
    if (!self.lacks_memory) {
        int at_once = cases_at_once(&self, widest);
        self.share = process_share_of(at_once);
        json_object_seed(0); /* before any thread makes an object */
        interrupt_catch();
        progress_line_count(0, self.count, line);
        work_on_threads(&self, at_once);
        progress_line_erase(line);
    }
    if (!self.lacks_memory)
        return self.rows;
    json_decref(self.rows);
    *error = (api_error){.kind = API_NO_MEMORY, .detail = "The results do not fit in memory."};
    return NULL;
}
