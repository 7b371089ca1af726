#include "worker/reporter.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/reply.h"
#include "support/files.h"
#include "support/json_text.h"
#include "worker/protocol.h"

/* Each message costs the daemon a write, so a solve shorter than this sends only its result. */
static const double least_message_interval = 0.04;
/* Time left that is not worth another attempt. */
static const double negligible_seconds = 0.1;

static void send_text(int output, buffer *text, const void *bytes, size_t size) {
    /* A checkpoint and progress may come from two of the solver's threads. */
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    if (text->failed)
        _exit(WORKER_OUT_OF_MEMORY);
    pthread_mutex_lock(&lock);
    if (!file_write_all(output, text->data, text->size) ||
        (bytes && !(file_write_all(output, bytes, size) && file_write_all(output, "\n", 1))))
        _exit(WORKER_BROKEN);
    pthread_mutex_unlock(&lock);
    buffer_free(text);
}

void report_send(int output, json_t *line) {
    buffer text = {0};
    protocol_add(&text, line);
    send_text(output, &text, NULL, 0);
}

/* The library then keeps the main solve's status, but the daemon must know if the job is to go on.
 */
static bool is_cut_short(const ratiod_run *run) {
    for (int k = 0; k < ratiod_warning_count(run); k++)
        if (strcmp(ratiod_get_warning(run, k)->code, "cut_short") == 0)
            return true;
    return false;
}

json_t *reporter_finish_trial(const api_request *request, const ratiod_run *run,
                              const ratiod_result *result) {
    ratiod_result last = *result;
    if (is_cut_short(run))
        last.status = RATIOD_CANCELLED;
    return api_run_json(request, run, &last);
}

bool reporter_time_trial(const ratiod_progress *progress, void *seconds) {
    return progress->seconds < *(const double *)seconds;
}

/* The result goes as bytes, which the daemon can store without reading them. */
void report_trial(int output, json_t *result) {
    buffer text = {0}, written = {0};
    json_text_value(&written, result);
    protocol_add(&text,
                 json_pack("{sssOsI}", "type", "trial", "status", json_object_get(result, "status"),
                           "bytes", (json_int_t)written.size));
    buffer_add(&text, written.data, written.size);
    buffer_text(&text, "\n");
    text.failed |= written.failed;
    send_text(output, &text, NULL, 0);
    buffer_free(&written);
    json_decref(result);
}

/* Waiting lets the solver see what a checkpoint really costs, and space them out to match. */
void reporter_checkpoint(const void *bytes, size_t size, void *context) {
    reporter *self = context;
    buffer text = {0};
    protocol_add(&text, json_pack("{sssI}", "type", "checkpoint", "bytes", (json_int_t)size));
    send_text(self->output, &text, bytes, size);
    while (sem_wait(&self->watch->saved) != 0)
        continue;
}

/* Dense at first, when the bounds move fastest. */
static double point_interval(double seconds) {
    return fmin(1e-4 + 0.15 * seconds, seconds < 60 ? 0.25 : 1);
}

static double job_seconds(reporter *self, double solver_seconds) {
    self->seconds = fmax(self->seconds, solver_seconds - guard_suspended_seconds(self->watch));
    return self->seconds;
}

static void add_point(reporter *self, const ratiod_progress *progress) {
    if (!self->points)
        self->points = json_array();
    json_array_append_new(self->points, api_progress_json(progress));
}

static json_t *best_at(const reporter *self, const ratiod_progress *progress) {
    const api_request *request = self->request;
    ratiod_result result = {.status = RATIOD_CANCELLED,
                            .method = request->options.values.method,
                            .objective = progress->objective,
                            .bound = progress->bound,
                            .gap = progress->gap,
                            .max_violation =
                                ratiod_max_violation(request->problem, progress->solution),
                            .solution = (double *)progress->solution,
                            .nodes = progress->nodes,
                            .seconds = progress->seconds};
    return api_run_json(request, self->run, &result);
}

static json_t *progress_message(reporter *self) {
    json_t *line = json_pack("{sssosf}", "type", "progress", "points", self->points, "suspended",
                             guard_suspended_seconds(self->watch));
    self->points = NULL;
    return line;
}

static json_t *with_best(json_t *line, json_t *best) {
    if (json_object_set_new(line, "best", best) != 0)
        _exit(WORKER_OUT_OF_MEMORY);
    return line;
}

/* Alternatives are only added, and ranges only narrow, so any news shows in this tally. */
static bool has_new_answers(reporter *self) {
    uint64_t tally = (uint64_t)ratiod_alternative_count(self->run);
    const ratiod_range *range;
    for (int k = 0; (range = ratiod_get_range(self->run, k)); k++) {
        uint64_t ends[2];
        memcpy(ends, (double[]){range->lower, range->upper}, sizeof ends);
        tally += ends[0] + 3 * ends[1];
    }
    bool is_new = tally != self->answers_tally;
    self->answers_tally = tally;
    return is_new;
}

/* A better objective travels with its point, so whatever a client has seen survives a crash. */
static void send_progress(reporter *self, const ratiod_progress *latest) {
    json_t *line = progress_message(self);
    if (latest->solution && (has_new_answers(self) || self->improved)) {
        with_best(line, best_at(self, latest));
        self->improved = false;
    }
    report_send(self->output, line);
}

bool reporter_callback(const ratiod_progress *progress, void *context) {
    reporter *self = context;
    ratiod_progress now = *progress;
    history_keep_best(self->past, ratiod_get_sense(self->request->problem), &now);
    now.seconds = job_seconds(self, progress->seconds);
    double elapsed = now.seconds - self->past->last.seconds;
    self->improved |= now.improved;
    if (elapsed >= self->next_point_seconds) {
        self->next_point_seconds = elapsed + point_interval(elapsed);
        add_point(self, &now);
        if (elapsed >= self->sent_seconds + least_message_interval) {
            self->sent_seconds = elapsed;
            send_progress(self, &now);
        }
    }
    self->has_cancelled = atomic_load(&self->watch->cancelled) || guard_is_evicted();
    return !self->has_cancelled;
}

json_t *reporter_finish(reporter *self, const ratiod_run *run, const ratiod_result *result,
                        double time_limit) {
    ratiod_result last = *result;
    last.seconds = job_seconds(self, result->seconds);
    /* The solver's clock ran on while it was suspended. Another attempt gets the rest. */
    bool has_time = last.seconds < result->seconds &&
                    last.seconds - self->past->last.seconds < time_limit - negligible_seconds;
    if ((last.status == RATIOD_TIME_LIMIT && has_time) ||
        (is_cut_short(run) && (has_time || self->has_cancelled)))
        last.status = RATIOD_CANCELLED;
    add_point(self, &(ratiod_progress){.seconds = last.seconds,
                                       .nodes = last.nodes,
                                       .objective = last.objective,
                                       .bound = last.bound,
                                       .gap = last.gap});
    json_t *written = api_run_json(self->request, run, &last);
    if (last.status == RATIOD_CANCELLED && guard_is_evicted())
        return with_best(progress_message(self), written);
    return json_pack("{sssOso}", "type", "result", "points", self->points, "result", written);
}
