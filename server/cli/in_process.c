#include "cli/in_process.h"

#include "api/reply.h"
#include "support/cgroup.h"
#include "support/clock.h"
#include "support/cpus.h"

#include <math.h>

static const size_t library_tree_memory = (size_t)1 << 30;

/* As in a worker, the search tree gets half. */
static size_t tree_memory_for(int solves_at_once) {
    size_t tree = cgroup_memory_limit(&cgroup_of_this_process) / 2 / (size_t)solves_at_once;
    return tree < library_tree_memory ? tree : 0;
}

process_share process_share_of(int solves_at_once) {
    int threads = cpus_available() / solves_at_once;
    return (process_share){threads > 1 ? threads : 1, tree_memory_for(solves_at_once)};
}

process_share process_share_for(const api_request *request) {
    const bool *given = request->options.given;
    return (process_share){given[API_OPTION_THREADS] ? 1 : cpus_available(),
                           given[API_OPTION_MEMORY_LIMIT] ? 0 : tree_memory_for(1)};
}

static ratiod_options options_for(const api_request *request, const solve_terms *terms,
                                  double spent) {
    ratiod_options options = request->options.values;
    if (!request->options.given[API_OPTION_THREADS])
        options.threads = terms->share.threads;
    if (!request->options.given[API_OPTION_MEMORY_LIMIT])
        options.memory_limit = terms->share.tree_memory;
    options.time_limit = fmax(options.time_limit - spent, 0);
    options.callback = terms->callback;
    options.context = terms->context;
    return options;
}

json_t *solve_in_process(const api_request *request, const solve_terms *terms, message *error) {
    ratiod_options options = options_for(request, terms, clock_seconds() - terms->started);
    ratiod_run *run = ratiod_run_create();
    ratiod_result result = {0};
    api_request_ask(request, run);
    ratiod_error outcome =
        run ? ratiod_solve_run(request->problem, &options, run, &result) : RATIOD_ERROR_MEMORY;
    json_t *answer = NULL;
    if (outcome != RATIOD_OK)
        message_fail(error, "%s", *result.message ? result.message : ratiod_error_text(outcome));
    else if (!(answer = api_run_json(request, run, &result)))
        message_fail(error, "%s", ratiod_error_text(RATIOD_ERROR_MEMORY));
    ratiod_result_free(&result);
    ratiod_run_free(run);
    return answer;
}
