#include "cli/solve.h"

#include "cli/cases.h"
#include "cli/hand_over.h"
#include "cli/in_process.h"
#include "cli/input.h"
#include "cli/interrupt.h"
#include "cli/summary.h"
#include "cli/sweep.h"
#include "support/clock.h"
#include "support/heap.h"
#include "support/json_fields.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char command_name[] = "ratiod solve";

typedef struct {
    solve_flags flags;
    const char *source; /* the input's name in messages */
    input_problem input;
    double started;
    progress_line line;
    remote_solver *remote;
} solve_command;

/* ---- Printing ---- */

/* These two take over their JSON. */
static exit_status print_rows(const solve_command *command, json_t *rows) {
    bool printed = rows != NULL;
    if (command->flags.json) {
        json_t *whole = json_pack("{sO}", "results", rows);
        printed = report_json(whole);
        json_decref(whole);
    } else if (printed) {
        printed = (command->flags.csv ? cases_print_csv : cases_print_table)(stdout, rows);
    }
    exit_status status = report_finish(command_name, printed, report_status_of_rows(rows));
    if (!command->flags.json)
        cases_print_remarks(stderr, rows);
    json_decref(rows);
    return status;
}

static exit_status print_result(const solve_command *command, json_t *result) {
    if (command->flags.csv) {
        bool cancelled = field_is(result, "status", ratiod_status_name(RATIOD_CANCELLED));
        return print_rows(command, json_pack("[{ss so}]", "state", cancelled ? "cancelled" : "done",
                                             "result", result));
    }
    bool printed = true;
    if (command->flags.json)
        printed = report_json(result);
    else
        summary_print(stdout, result);
    exit_status status = report_status_of(result);
    json_decref(result);
    return report_finish(command_name, printed, status);
}

/* ---- Here ---- */

/* Frees the batch. */
static exit_status solve_batch_here(solve_command *command, api_batch *batch) {
    api_error error;
    input_free(&command->input);
    json_t *rows = sweep_solve(batch, &command->flags.rest, &command->line, &error);
    api_batch_free(batch);
    return rows ? print_rows(command, rows) : report_error(command->source, &error);
}

static exit_status solve_request(solve_command *command, api_request *request) {
    const arguments *overrides = &command->flags.rest;
    api_error error;
    if (!api_request_override(request, &overrides->options, &error))
        return report_error(command->source, &error);
    if (overrides->start && !api_request_set_start(request, overrides->start, &error))
        return report_failure(EXIT_BAD_INPUT, "ratiod solve: --start", error.detail);
    solve_terms terms = {process_share_for(request), command->started, progress_line_follow,
                         &command->line};
    message failure;
    interrupt_catch();
    json_t *result = solve_in_process(request, &terms, &failure);
    progress_line_erase(&command->line);
    return result ? print_result(command, result)
                  : report_failure(EXIT_NO_RESULT, command->source, failure.text);
}

/* A file may itself be a batch. That is tried second, so that other files are read only once. */
static exit_status solve_here(solve_command *command) {
    const api_body *body = &command->input.body;
    heap_expect(body->size);
    api_limits limits = api_no_limits();
    api_request request;
    api_error error, batch_error;
    bool is_sweep = command->flags.sweeps.count > 0;
    if (is_sweep || !api_read_request(body->bytes, body->size, &limits, &request, &error)) {
        api_batch *batch = input_batch(body->bytes, body->size, &batch_error);
        return batch ? solve_batch_here(command, batch)
                     : report_error(command->source, is_sweep ? &batch_error : &error);
    }
    input_free(&command->input); /* a large input would otherwise be held through the solve */
    exit_status status = solve_request(command, &request);
    api_request_free(&request);
    return status;
}

/* ---- On a daemon ---- */

static exit_status solve_on_server(solve_command *command) {
    const solve_flags *flags = &command->flags;
    remote_order order = {.command = command_name,
                          .source = command->source,
                          .url = flags->server,
                          .submission = {.body = command->input.body.bytes,
                                         .size = command->input.body.size,
                                         .options = &flags->rest.options,
                                         .start = flags->rest.start,
                                         .name = flags->name,
                                         .priority = flags->priority},
                          .line = &command->line,
                          .is_sweep = flags->sweeps.count > 0};
    json_t *answer = NULL;
    exit_status status = command->remote(&order, &answer);
    if (status != EXIT_OK)
        return status;
    return json_is_array(answer) ? print_rows(command, answer) : print_result(command, answer);
}

static exit_status run(solve_command *command) {
    const solve_flags *flags = &command->flags;
    command->source = input_name(flags->path);
    command->line = progress_line_create(flags->quiet);
    command->started = clock_seconds();
    exit_status status = input_gather(flags, &command->input);
    if (strcmp(flags->path, "-") == 0 && isatty(STDIN_FILENO))
        command->started = clock_seconds(); /* typing is not reading */
    if (status == EXIT_OK)
        status = flags->server ? solve_on_server(command) : solve_here(command);
    input_free(&command->input);
    return status;
}

int solve_main(int argc, char **argv, remote_solver *remote) {
    solve_command command = {.remote = remote};
    int status = EXIT_SUCCESS;
    if (!solve_flags_read(argc, argv, &command.flags))
        status = EXIT_BAD_INPUT;
    else if (command.flags.rest.help)
        solve_flags_print_help(stdout);
    else if (command.flags.server && !remote)
        status = (int)hand_over(argc, argv);
    else
        status = (int)run(&command);
    solve_flags_free(&command.flags);
    return status;
}
