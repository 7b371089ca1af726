#include "cli/solve.h"

#include "api/reply.h"
#include "api/request.h"
#include "cli/input.h"
#include "cli/interrupt.h"
#include "cli/progress_line.h"
#include "cli/solve_flags.h"
#include "cli/summary.h"
#include "client/client.h"
#include "support/cpus.h"
#include "support/json_text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef enum { EXIT_OPTIMAL, EXIT_OTHER_RESULT, EXIT_BAD_INPUT, EXIT_NO_RESULT } exit_status;

typedef struct {
    solve_flags flags;
    const char *source; /* the input's name in messages */
    char *bytes;
    size_t size;
    progress_line line;
} solve_command;

static exit_status fail(exit_status status, const char *source, const char *cause) {
    fprintf(stderr, "%s: %s\n", source, cause);
    return status;
}

static exit_status reject(const char *source, const api_error *error) {
    char text[4096];
    api_error_format(error, source, text, sizeof text);
    fprintf(stderr, "%s\n", text);
    return error->kind == API_NO_MEMORY ? EXIT_NO_RESULT : EXIT_BAD_INPUT;
}

static bool on_progress(const ratiod_progress *progress, void *context) {
    solve_command *command = context;
    progress_line_update(&command->line, progress);
    return !interrupt_requested();
}

static void on_notice(const char *sentence, void *context) {
    solve_command *command = context;
    progress_line_erase(&command->line);
    if (!command->flags.quiet)
        fprintf(stderr, "%s\n", sentence);
}

static bool print_json(const json_t *result) {
    buffer text = {0};
    json_text_value(&text, result);
    bool printed = !text.failed && puts(text.data) != EOF;
    buffer_free(&text);
    return printed;
}

/* Takes over the result, which is null if memory ran out. */
static exit_status print_result(const solve_command *command, json_t *result) {
    if (!result)
        return fail(EXIT_NO_RESULT, "ratiod solve", strerror(ENOMEM));
    bool printed = true;
    if (command->flags.json)
        printed = print_json(result);
    else
        summary_print(stdout, result);
    const char *status = json_string_value(json_object_get(result, "status"));
    bool is_optimal = status && strcmp(status, ratiod_status_name(RATIOD_OPTIMAL)) == 0;
    json_decref(result);
    if (!printed || fflush(stdout) != 0 || ferror(stdout))
        return fail(EXIT_NO_RESULT, "ratiod solve: cannot write the result", strerror(errno));
    return is_optimal ? EXIT_OPTIMAL : EXIT_OTHER_RESULT;
}

static exit_status solve_request(solve_command *command, const api_request *request) {
    ratiod_options options = request->options.values;
    if (!request->options.given[API_OPTION_THREADS])
        options.threads = cpus_available();
    options.callback = on_progress;
    options.context = command;

    interrupt_catch();
    ratiod_result result;
    ratiod_error error = ratiod_solve(request->problem, &options, &result);
    progress_line_erase(&command->line);
    exit_status status = error == RATIOD_OK
                             ? print_result(command, api_result_json(request->problem, &result))
                             : fail(EXIT_NO_RESULT, command->source,
                                    *result.message ? result.message : ratiod_error_text(error));
    ratiod_result_free(&result);
    return status;
}

static exit_status solve_here(solve_command *command) {
    const solve_flags *flags = &command->flags;
    api_limits limits = api_no_limits();
    api_request request;
    api_error error;
    if (!api_read_request(command->bytes, command->size, &limits, &request, &error))
        return reject(command->source, &error);
    free(command->bytes); /* a large input would otherwise be held through the solve */
    command->bytes = NULL;

    exit_status status;
    if (!api_request_override(&request, &flags->options, &error))
        status = reject(command->source, &error);
    else if (flags->start && !api_request_set_start(&request, flags->start, &error))
        status = fail(EXIT_BAD_INPUT, "ratiod solve: --start", error.detail);
    else
        status = solve_request(command, &request);
    api_request_free(&request);
    return status;
}

static exit_status solve_on_server(solve_command *command) {
    const solve_flags *flags = &command->flags;
    client_request request = {.url = flags->server,
                              .body = command->bytes,
                              .size = command->size,
                              .options = &flags->options,
                              .start = flags->start,
                              .priority = flags->priority,
                              .on_progress = on_progress,
                              .on_notice = on_notice,
                              .context = command};
    json_t *result = NULL;
    api_error error;
    interrupt_catch();
    client_outcome outcome = client_solve(&request, &result, &error);
    progress_line_erase(&command->line);
    if (outcome == CLIENT_SOLVED)
        return print_result(command, result);
    if (outcome == CLIENT_FAILED)
        return fail(EXIT_NO_RESULT, "ratiod solve", error.detail);
    return reject(error.kind == API_OK ? "ratiod solve" : command->source, &error);
}

int solve_main(int argc, char **argv) {
    solve_command command = {0};
    if (!solve_flags_read(argc, argv, &command.flags))
        return EXIT_BAD_INPUT;
    if (command.flags.help) {
        solve_flags_print_help(stdout);
        return EXIT_SUCCESS;
    }
    command.source = strcmp(command.flags.path, "-") == 0 ? "<stdin>" : command.flags.path;
    command.bytes = input_read(command.flags.path, &command.size);
    if (!command.bytes)
        return (int)fail(EXIT_BAD_INPUT, command.source, strerror(errno));
    command.line = progress_line_create(!command.flags.quiet);
    exit_status status = command.flags.server ? solve_on_server(&command) : solve_here(&command);
    free(command.bytes);
    return (int)status;
}
