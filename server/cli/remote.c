#include "cli/remote.h"

#include "cli/input.h"
#include "cli/interrupt.h"
#include "client/batch.h"

static bool is_batch(const client_submission *submission) {
    api_error error;
    api_batch *batch = input_batch(submission->body, submission->size, &error);
    bool found = batch != NULL;
    api_batch_free(batch);
    return found;
}

exit_status remote_solve(const remote_order *order, json_t **answer) {
    const client_submission *submission = &order->submission;
    client_hooks hooks = {progress_line_follow, progress_line_notice, order->line};
    client_session session;
    api_error error;
    bool has_cases = order->is_sweep;
    interrupt_catch();
    client_outcome outcome = client_open(&session, order->url, &hooks, &error);
    if (outcome == CLIENT_OK && !has_cases) {
        outcome = client_solve(&session, submission, answer, &error);
        has_cases = outcome == CLIENT_REFUSED && error.kind != API_OK && is_batch(submission);
    }
    if (session.http && has_cases)
        outcome = client_solve_batch(&session, submission, progress_line_count, answer, &error);
    client_close(&session);
    progress_line_erase(order->line);
    return outcome == CLIENT_OK
               ? EXIT_OK
               : report_client_error(order->command, order->source, outcome, &error);
}
