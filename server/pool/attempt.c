#include "pool/attempt.h"

#include <math.h>
#include <string.h>

#include "pool/mishaps.h"
#include "ratiod.h"
#include "support/clock.h"
#include "support/json_fields.h"
#include "watch/log.h"
#include "worker/protocol.h"

/* Seconds for a worker to save its search: when a client is waiting for it to stop, and when the
 * daemon is, which service managers allow ten seconds. */
static const double cancel_patience = 3, stop_patience = 7;
/* Seconds for the result to follow the last checkpoint. */
static const double result_patience = 2;

bool start_local_worker(worker_process *worker, message *error) {
    word_list command = local_command();
    bool started = process_start(worker, &command, error);
    buffer_free(&command.text);
    return started;
}

static bool should_stop(const attempt *self) {
    return atomic_load(&self->place->stopping) ||
           queue_is_unwanted(self->place->store, self->key->number);
}

static bool launch(attempt *self) {
    const settings *config = self->place->config;
    resource_request request = {
        .job_id = self->key->id,
        .threads = (int)protocol_number(json_object_get(self->terms, "options"), "threads", 1),
        .memory = config->job_memory,
        .seconds = protocol_seconds_left(self->terms) + config->hang_timeout};
    word_list command = launcher_command(&self->place->launcher, self->place->program, &request);
    bool started = process_start(self->worker, &command, &self->report.reason);
    buffer_free(&command.text);
    return started;
}

/* A cluster may keep a job waiting for as long as it likes. */
static bool await_greeting(attempt *self) {
    double deadline =
        attempt_is_launched(self) ? INFINITY : clock_seconds() + self->place->config->hang_timeout;
    while (!self->worker->greeting) {
        json_t *line;
        process_event event = process_wait(self->worker, self->bell, deadline, &line);
        if (event == PROCESS_SPOKE)
            json_decref(line);
        else if (event == PROCESS_CLOSED)
            return mishap_exit(self);
        else if (event == PROCESS_TIMEOUT)
            return mishap_hang(self);
        else if (should_stop(self))
            return mishap_abandon(self);
    }
    if (field_is(self->worker->greeting, "release", ratiod_version()))
        return true;
    mishap_dismiss(self, 0);
    /* A cluster in the middle of an upgrade is no job's fault. */
    if (attempt_is_launched(self))
        self->report.end = ATTEMPT_UNREACHED;
    return message_fail(&self->report.reason,
                        "the worker is from another release of ratiod than the daemon's, %s",
                        ratiod_version());
}

static bool get_worker(attempt *self) {
    bool started =
        self->worker->pid ||
        (attempt_is_launched(self) ? launch(self)
                                   : start_local_worker(self->worker, &self->report.reason));
    if (started && await_greeting(self)) {
        if (attempt_is_launched(self))
            self->place->on_launch(self->place->pool);
        return true;
    }
    if (self->report.end == ATTEMPT_LOST)
        mishap_pause(self);
    return false;
}

static void log_assignment(const attempt *self) {
    const json_t *greeting = self->worker->greeting;
    buffer entry = log_begin("worker_assigned");
    json_text_member(&entry, "job", self->key->id);
    json_text_member(&entry, "node", json_string_value(json_object_get(greeting, "node")));
    buffer_format(&entry, ",\"pid\":%.0f", protocol_number(greeting, "pid", 0));
    log_end(&entry);
}

static void start_clock(attempt *self) {
    self->finish_by =
        clock_seconds() + protocol_seconds_left(self->terms) + self->place->config->hang_timeout;
}

static bool hand_over(attempt *self) {
    const settings *config = self->place->config;
    job_store *store = self->place->store;
    buffer *outgoing = &self->worker->outgoing;
    store_status status =
        attempt_is_launched(self) ? queue_start(store, self->key->number) : STORE_OK;
    if (status != STORE_OK)
        return mishap_put_off(self, status);
    json_t *job = json_pack("{sssIsIsI}", "type", "job", "memory", (json_int_t)config->job_memory,
                            "tree_memory", (json_int_t)settings_tree_memory(config),
                            "max_checkpoint", (json_int_t)config->max_checkpoint);
    json_object_update(job, self->terms);
    protocol_add(outgoing, job);
    if ((status = queue_load_bytes(store, self->key->number, outgoing)) != STORE_OK) {
        mishap_dismiss(self, 0);
        return mishap_put_off(self, status);
    }
    log_assignment(self);
    self->worker->last_words = (message){0};
    self->heard_at = clock_seconds();
    start_clock(self);
    return true;
}

static void save_progress(attempt *self, const json_t *line) {
    json_t *best = json_object_get(line, "best");
    if (best) {
        json_decref(self->unsaved_best);
        self->unsaved_best = json_incref(best);
    }
    if (queue_progress(self->place->store, self->key->number, json_object_get(line, "points"),
                       self->unsaved_best) == STORE_OK) {
        json_decref(self->unsaved_best);
        self->unsaved_best = NULL;
    }
}

/* A worker that was suspended before the job reached it knows nothing of that time. */
static void allow_for_suspension(attempt *self, const json_t *line) {
    double suspended = protocol_number(line, "suspended", 0);
    if (!self->has_reported && self->spared_until > 0)
        start_clock(self);
    else
        self->finish_by += fmax(suspended - self->suspended_seconds, 0);
    self->suspended_seconds = fmax(suspended, self->suspended_seconds);
    self->has_reported = true;
}

/* If it cannot be stored, the one before it is still true. */
static void save_checkpoint(attempt *self) {
    double start = clock_seconds();
    buffer *bytes = &self->worker->attachment;
    store_status status = queue_checkpoint(self->place->store, self->key->number, bytes,
                                           self->place->config->min_free_disk);
    buffer entry = log_begin("checkpoint");
    json_text_member(&entry, "job", self->key->id);
    buffer_format(&entry, ",\"bytes\":%zu,\"ms\":%.3f,\"stored\":%s", bytes->size,
                  1000 * (clock_seconds() - start), status == STORE_OK ? "true" : "false");
    log_end(&entry);
    buffer_free(bytes);
    protocol_add(&self->worker->outgoing, json_pack("{ss}", "type", "saved"));
    self->cancel_by = fmax(self->cancel_by, clock_seconds() + result_patience);
}

/* Whether a cancelled solve ends the job or only this attempt is for the store to say. */
static bool take_result(attempt *self, const json_t *line) {
    attempt_report *report = &self->report;
    report->points = json_incref(json_object_get(line, "points"));
    report->result = json_incref(json_object_get(line, "result"));
    const char *status = json_string_value(json_object_get(report->result, "status"));
    if (status && strcmp(status, ratiod_status_name(RATIOD_CANCELLED)) == 0)
        return mishap_interrupt(self, "it was suspended, and has time left");
    report->end = ATTEMPT_SOLVED;
    report->in_batch = protocol_number(self->terms, "in_batch", 0) != 0;
    return false;
}

/* Whether the job goes on. */
static bool take_message(attempt *self, const json_t *line) {
    if (protocol_is(line, "result") && json_is_object(json_object_get(line, "result")))
        return take_result(self, line);
    if (protocol_is(line, "error")) {
        const char *text = json_string_value(json_object_get(line, "message"));
        self->report.end = ATTEMPT_REJECTED;
        return message_fail(&self->report.reason, "%s", text ? text : "The solver failed.");
    }
    if (protocol_is(line, "progress")) {
        save_progress(self, line);
        allow_for_suspension(self, line);
    }
    if (protocol_is(line, "checkpoint"))
        save_checkpoint(self);
    self->heard_at = clock_seconds();
    if (self->heard_at < self->finish_by)
        self->doubted = false;
    return true;
}

static void cancel_if_due(attempt *self) {
    if (self->cancel_by < INFINITY || !should_stop(self))
        return;
    protocol_add(&self->worker->outgoing, json_pack("{ss}", "type", "cancel"));
    self->cancel_by =
        clock_seconds() + (atomic_load(&self->place->stopping) ? stop_patience : cancel_patience);
}

/* Waits for the next thing to happen, and says whether the job goes on. */
static bool follow(attempt *self) {
    double overdue = fmin(self->heard_at + self->place->config->hang_timeout, self->finish_by);
    double deadline = fmin(fmax(overdue, self->spared_until), self->cancel_by);
    json_t *line;
    process_event event = process_wait(self->worker, self->bell, deadline, &line);
    if (event == PROCESS_CLOSED)
        return mishap_exit(self);
    if (event == PROCESS_TIMEOUT)
        return mishap_delay(self);
    if (event == PROCESS_BELL) {
        cancel_if_due(self);
        return true;
    }
    bool goes_on = take_message(self, line);
    json_decref(line);
    return goes_on;
}

static bool begin(attempt *self) {
    if (atomic_load(&self->place->stopping))
        return mishap_interrupt(self, "");
    store_status status = queue_load_terms(self->place->store, self->key->number, &self->terms);
    if (status != STORE_OK)
        return mishap_put_off(self, status);
    return get_worker(self) && hand_over(self);
}

attempt_report attempt_run(const workplace *place, const job_key *key, worker_process *worker,
                           int bell) {
    attempt self = {.place = place,
                    .key = key,
                    .worker = worker,
                    .bell = bell,
                    .finish_by = INFINITY,
                    .cancel_by = INFINITY,
                    .report = {.end = ATTEMPT_LOST}};
    for (bool goes_on = begin(&self); goes_on;)
        goes_on = follow(&self);
    /* A service manager may signal the workers along with the daemon. */
    if (self.report.end == ATTEMPT_LOST && atomic_load(&place->stopping))
        mishap_interrupt(&self, "");
    json_decref(self.terms);
    json_decref(self.unsaved_best);
    return self.report;
}

void attempt_report_free(attempt_report *report) {
    json_decref(report->points);
    json_decref(report->result);
}
