#include "cli/ampl.h"

#include "api/reply.h"
#include "api/sol.h"
#include "cli/ampl_options.h"
#include "cli/input.h"
#include "cli/interrupt.h"
#include "cli/progress_line.h"
#include "client/client.h"
#include "support/cpus.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_BAD_INPUT = 2, EXIT_NO_RESULT = 3 };

typedef struct {
    char nl_path[PATH_MAX], sol_path[PATH_MAX];
    char *bytes;
    size_t size;
    api_options options;
    progress_line line;
    json_t *result;
} ampl_call;

bool ampl_is_called(int argc, char **argv) {
    for (int k = 1; k < argc; k++)
        if (strcmp(argv[k], "-AMPL") == 0)
            return true;
    return argc == 2 && strcmp(argv[1], "-=") == 0;
}

static int fail(int status, const char *source, const char *cause) {
    fprintf(stderr, "%s: %s\n", source, cause);
    return status;
}

static int reject(const ampl_call *call, const api_error *error) {
    char text[4096];
    api_error_format(error, call->nl_path, text, sizeof text);
    fprintf(stderr, "%s\n", text);
    return EXIT_BAD_INPUT;
}

static bool on_progress(const ratiod_progress *progress, void *context) {
    progress_line_update(context, progress);
    return !interrupt_requested();
}

static void on_notice(const char *sentence, void *context) {
    progress_line_erase(context);
    fprintf(stderr, "%s\n", sentence);
}

static int solve_here(ampl_call *call, const api_request *request) {
    ratiod_options options = request->options.values;
    if (!request->options.given[API_OPTION_THREADS])
        options.threads = cpus_available();
    options.callback = on_progress;
    options.context = &call->line;
    ratiod_result result;
    ratiod_error error = ratiod_solve(request->problem, &options, &result);
    progress_line_erase(&call->line);
    if (error == RATIOD_OK && !(call->result = api_result_json(request->problem, &result)))
        error = RATIOD_ERROR_MEMORY;
    if (error != RATIOD_OK)
        fprintf(stderr, "ratiod: %s. %s\n", ratiod_error_text(error), result.message);
    ratiod_result_free(&result);
    return error == RATIOD_OK ? EXIT_SUCCESS : EXIT_NO_RESULT;
}

static int solve_on_server(ampl_call *call, const char *url) {
    client_request request = {.url = url,
                              .body = call->bytes,
                              .size = call->size,
                              .options = &call->options,
                              .on_progress = on_progress,
                              .on_notice = on_notice,
                              .context = &call->line};
    api_error error;
    client_outcome outcome = client_solve(&request, &call->result, &error);
    progress_line_erase(&call->line);
    if (outcome == CLIENT_FAILED)
        return fail(EXIT_NO_RESULT, "ratiod", error.detail);
    return outcome == CLIENT_SOLVED ? EXIT_SUCCESS : reject(call, &error);
}

/* The file is read here even for a daemon, so that a bad one is refused before it is queued. */
static int solve(ampl_call *call) {
    api_limits limits = api_no_limits();
    api_request request;
    api_error error;
    if (!api_read_request(call->bytes, call->size, &limits, &request, &error))
        return reject(call, &error);
    const char *url = getenv("RATIOD_SERVER");
    int status;
    interrupt_catch();
    if (request.format != API_FORMAT_NL)
        status = fail(EXIT_BAD_INPUT, call->nl_path, "not an .nl file; use `ratiod solve` for it");
    else if (!api_request_override(&request, &call->options, &error))
        status = reject(call, &error);
    else
        status = url && *url ? solve_on_server(call, url) : solve_here(call, &request);
    api_request_free(&request);
    return status;
}

static int write_answer(const ampl_call *call) {
    char message[2 * RATIOD_MESSAGE_SIZE];
    api_sol_message(call->result, message, sizeof message);
    puts(message);
    FILE *out = fopen(call->sol_path, "w");
    if (!out)
        return fail(EXIT_NO_RESULT, call->sol_path, strerror(errno));
    errno = EINVAL;
    bool written = api_write_sol(out, call->bytes, call->size, call->result);
    if (fclose(out) == 0 && written)
        return EXIT_SUCCESS;
    fail(EXIT_NO_RESULT, call->sol_path, strerror(errno));
    remove(call->sol_path);
    return EXIT_NO_RESULT;
}

static bool name_files(ampl_call *call, const char *stub) {
    size_t length = strlen(stub), ending = strlen(".nl");
    if (length > ending && strcmp(stub + length - ending, ".nl") == 0)
        length -= ending;
    if (length + sizeof ".sol" > PATH_MAX)
        return false;
    snprintf(call->nl_path, PATH_MAX, "%.*s.nl", (int)length, stub);
    snprintf(call->sol_path, PATH_MAX, "%.*s.sol", (int)length, stub);
    return true;
}

int ampl_main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "-=") == 0) {
        ampl_options_print();
        return EXIT_SUCCESS;
    }
    ampl_call call = {.line = progress_line_create(true)};
    if (argc < 3 || strcmp(argv[1], "-AMPL") == 0)
        return fail(EXIT_BAD_INPUT, "Usage", "ratiod STUB -AMPL [name=value ...]");
    if (!name_files(&call, argv[1]))
        return fail(EXIT_BAD_INPUT, "ratiod", strerror(ENAMETOOLONG));
    call.bytes = input_read(call.nl_path, &call.size);
    if (!call.bytes)
        return fail(EXIT_BAD_INPUT, call.nl_path, strerror(errno));
    /* An earlier run's answer must not pass for this one's if this one fails. */
    remove(call.sol_path);
    api_error error;
    int status = ampl_options_read(argc - 2, argv + 2, &call.options, &error)
                     ? solve(&call)
                     : fail(EXIT_BAD_INPUT, "ratiod", error.detail);
    if (status == EXIT_SUCCESS)
        status = write_answer(&call);
    json_decref(call.result);
    free(call.bytes);
    return status;
}
