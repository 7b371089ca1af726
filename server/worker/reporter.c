#include "worker/reporter.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "api/reply.h"
#include "support/files.h"
#include "worker/protocol.h"

/* Each message costs the daemon a write, so a solve shorter than this sends only its result. */
static const double least_message_interval = 0.04;

void report_send(int output, json_t *line) {
    buffer text = {0};
    protocol_add(&text, line);
    if (text.failed)
        _exit(WORKER_OUT_OF_MEMORY);
    if (!file_write_all(output, text.data, text.size))
        _exit(WORKER_BROKEN);
    buffer_free(&text);
}

/* Dense at first, when the bounds move fastest. */
static double point_interval(double seconds) {
    return fmin(1e-4 + 0.15 * seconds, seconds < 60 ? 0.25 : 1);
}

static void add_point(reporter *self, const ratiod_progress *progress) {
    if (!self->points)
        self->points = json_array();
    json_array_append_new(self->points, api_progress_json(progress));
}

static json_t *checkpoint_at(const reporter *self, const ratiod_progress *progress) {
    const ratiod_problem *problem = self->past->problem;
    ratiod_result result = {.status = RATIOD_CANCELLED,
                            .method = self->method,
                            .objective = progress->objective,
                            .bound = progress->bound,
                            .gap = progress->gap,
                            .max_violation = ratiod_max_violation(problem, progress->solution),
                            .solution = (double *)progress->solution,
                            .nodes = progress->nodes,
                            .seconds = progress->seconds};
    return api_result_json(problem, &result);
}

/* A better objective travels with its point, so whatever a client has seen survives a crash. */
static void send_progress(reporter *self, const ratiod_progress *latest) {
    json_t *line = json_pack("{ssso}", "type", "progress", "points", self->points);
    self->points = NULL;
    if (self->improved && latest->solution) {
        if (json_object_set_new(line, "checkpoint", checkpoint_at(self, latest)) != 0)
            _exit(WORKER_OUT_OF_MEMORY);
        self->improved = false;
    }
    report_send(self->output, line);
}

bool reporter_callback(const ratiod_progress *progress, void *context) {
    reporter *self = context;
    ratiod_progress joined = history_join_progress(self->past, progress);
    self->improved |= joined.improved;
    if (progress->seconds >= self->next_point_seconds) {
        self->next_point_seconds = progress->seconds + point_interval(progress->seconds);
        add_point(self, &joined);
        if (progress->seconds >= self->sent_seconds + least_message_interval) {
            self->sent_seconds = progress->seconds;
            send_progress(self, &joined);
        }
    }
    return !atomic_load(self->cancelled);
}

json_t *reporter_finish(reporter *self, const ratiod_result *result) {
    ratiod_result joined = history_join_result(self->past, result);
    add_point(self, &(ratiod_progress){.seconds = joined.seconds,
                                       .nodes = joined.nodes,
                                       .objective = joined.objective,
                                       .bound = joined.bound,
                                       .gap = joined.gap});
    return json_pack("{sssOso}", "type", "result", "points", self->points, "result",
                     api_result_json(self->past->problem, &joined));
}
