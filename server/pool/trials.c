#include "pool/trials.h"

#include <stdio.h>

#include "store/outcomes.h"
#include "worker/protocol.h"

/* Seconds: of an attempt that starts a streak, of one trial, and of a whole streak. Whoever comes
 * meanwhile waits for the last two. */
static const double quick_attempt = 0.01, longest_trial = 0.02, longest_streak = 0.03;
/* For an answer, since reading a problem cannot be cut short. */
static const double patience = 2;

static bool is_verdict(const json_t *object) {
    return outcome_is_verdict(json_string_value(json_object_get(object, "status")));
}

bool trials_are_promising(const workplace *place, const attempt_report *report, double seconds) {
    return report->in_batch && !place->launcher.count && report->end == ATTEMPT_SOLVED &&
           is_verdict(report->result) && seconds < quick_attempt;
}

static void hand_over(const settings *config, const streak *cases, const borrowed_case *each,
                      buffer *out) {
    buffer_format(out,
                  "{\"type\":\"job\",\"trial\":%g,\"size\":%zu,\"shared_size\":%zu,"
                  "\"memory\":%zu,\"tree_memory\":%zu,%s}\n",
                  longest_trial, cases->shared.size + each->body_size, cases->shared.size,
                  config->job_memory, settings_tree_memory(config),
                  cases->texts.data + each->terms);
    buffer_add(out, cases->shared.data, cases->shared.size);
    buffer_add(out, cases->texts.data + each->body, each->body_size);
}

static bool run_trial(const settings *config, worker_process *worker, streak *cases) {
    borrowed_case *each = &cases->cases[cases->solved];
    each->started = timestamp_now();
    hand_over(config, cases, each, &worker->outgoing);
    json_t *line;
    if (process_wait(worker, -1, clock_seconds() + patience, &line) != PROCESS_SPOKE) {
        process_stop(worker, 0);
        return false;
    }
    bool solved = protocol_is(line, "trial") && is_verdict(line);
    if (solved) {
        snprintf(each->status, sizeof each->status, "%s",
                 json_string_value(json_object_get(line, "status")));
        each->result = cases->texts.size;
        buffer_add(&cases->texts, worker->attachment.data, worker->attachment.size);
        buffer_add(&cases->texts, "", 1);
    }
    json_decref(line);
    buffer_free(&worker->attachment);
    return solved && !cases->texts.failed;
}

void trials_run(const workplace *place, worker_process *worker, streak *cases) {
    double deadline = clock_seconds() + longest_streak;
    while (cases->solved < cases->count && clock_seconds() < deadline &&
           !atomic_load(&place->stopping) && run_trial(place->config, worker, cases))
        cases->solved++;
}
