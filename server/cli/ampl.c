#include "cli/ampl.h"

#include "api/sol.h"
#include "cli/ampl_options.h"
#include "cli/hand_over.h"
#include "cli/in_process.h"
#include "cli/input.h"
#include "cli/interrupt.h"
#include "cli/progress_line.h"
#include "support/clock.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    char nl_path[PATH_MAX], sol_path[PATH_MAX];
    buffer problem;
    api_request request;
    double started;
    api_options options;
    progress_line line;
    const char *server; /* or null */
    remote_solver *remote;
    json_t *result;
} ampl_call;

bool ampl_is_called(int argc, char **argv) {
    for (int k = 1; k < argc; k++)
        if (strcmp(argv[k], "-AMPL") == 0)
            return true;
    return argc == 2 && strcmp(argv[1], "-=") == 0;
}

static exit_status solve_here(ampl_call *call, const api_request *request) {
    solve_terms terms = {process_share_of(1), call->started, progress_line_follow, &call->line};
    message failure;
    call->result = solve_in_process(request, &terms, &failure);
    progress_line_erase(&call->line);
    return call->result ? EXIT_OK : report_failure(EXIT_NO_RESULT, "ratiod", failure.text);
}

static exit_status solve_on_server(ampl_call *call) {
    remote_order order = {.command = "ratiod",
                          .source = call->nl_path,
                          .url = call->server,
                          .submission = {.body = call->problem.data,
                                         .size = call->problem.size,
                                         .options = &call->options},
                          .line = &call->line};
    return call->remote(&order, &call->result);
}

/* The file is read here even for a daemon, so that a bad one is refused before it is queued. */
static exit_status solve(ampl_call *call) {
    api_limits limits = api_no_limits();
    api_request *request = &call->request;
    api_error error;
    if (!api_read_request(call->problem.data, call->problem.size, &limits, request, &error))
        return report_error(call->nl_path, &error);
    exit_status status;
    interrupt_catch();
    if (request->format != API_FORMAT_NL)
        status = report_failure(EXIT_BAD_INPUT, call->nl_path,
                                "not an .nl file; use `ratiod solve` for it");
    else if (!api_request_override(request, &call->options, &error))
        status = report_error(call->nl_path, &error);
    else
        status = call->server ? solve_on_server(call) : solve_here(call, request);
    return status;
}

static exit_status write_answer(const ampl_call *call) {
    char sentence[4 * RATIOD_MESSAGE_SIZE];
    api_sol_message(call->result, sentence, sizeof sentence);
    puts(sentence);
    FILE *out = fopen(call->sol_path, "w");
    if (!out)
        return report_failure(EXIT_NO_RESULT, call->sol_path, strerror(errno));
    errno = EINVAL;
    bool written = api_write_sol(out, call->problem.data, call->problem.size, call->request.problem,
                                 call->result);
    if (fclose(out) == 0 && written)
        return EXIT_OK;
    report_failure(EXIT_NO_RESULT, call->sol_path, strerror(errno));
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

/* Any result is a success here: the .sol file says which it is. */
static exit_status run(ampl_call *call, int argc, char **argv) {
    if (argc < 3 || strcmp(argv[1], "-AMPL") == 0)
        return report_failure(EXIT_BAD_INPUT, "Usage", "ratiod STUB -AMPL [name=value ...]");
    if (!name_files(call, argv[1]))
        return report_failure(EXIT_BAD_INPUT, "ratiod", strerror(ENAMETOOLONG));
    /* An earlier run's answer must not pass for this one's if this one fails. */
    if (access(call->nl_path, R_OK) == 0)
        remove(call->sol_path);
    if (call->server && !call->remote)
        return hand_over(argc - 1, argv + 1);
    if (!input_read(call->nl_path, &call->problem))
        return EXIT_BAD_INPUT;
    api_error error;
    if (!ampl_options_read(argc - 2, argv + 2, &call->options, &error))
        return report_failure(EXIT_BAD_INPUT, "ratiod", error.detail);
    exit_status status = solve(call);
    return status == EXIT_OK ? write_answer(call) : status;
}

int ampl_main(int argc, char **argv, remote_solver *remote) {
    if (argc == 2 && strcmp(argv[1], "-=") == 0) {
        ampl_options_print();
        return EXIT_SUCCESS;
    }
    const char *url = getenv("RATIOD_SERVER");
    ampl_call call = {.started = clock_seconds(),
                      .line = progress_line_create(false),
                      .server = url && *url ? url : NULL,
                      .remote = remote};
    exit_status status = run(&call, argc, argv);
    json_decref(call.result);
    api_request_free(&call.request);
    buffer_free(&call.problem);
    return (int)status;
}
