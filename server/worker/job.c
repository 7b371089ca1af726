#include "worker/job.h"

#include <unistd.h>

#include "api/request.h"
#include "support/json_text.h"
#include "worker/protocol.h"
#include "worker/reporter.h"

static bool set_option(api_options *options, const char *name, const json_t *value,
                       api_error *error) {
    const api_option *option = api_option_find(name, error);
    buffer text = {0};
    if (json_is_string(value))
        buffer_text(&text, json_string_value(value));
    else
        json_text_value(&text, value);
    if (text.failed)
        _exit(WORKER_OUT_OF_MEMORY);
    bool set = option && api_options_set(options, option->id, text.data, error);
    buffer_free(&text);
    return set;
}

/* The daemon settled the options when it accepted the job, so they override the problem's own. */
static bool apply_terms(const json_t *job, api_request *request, api_error *error) {
    api_options settled = api_default_options();
    const char *name, *start = json_string_value(json_object_get(job, "start"));
    json_t *value;
    json_object_foreach(json_object_get(job, "options"), name, value) {
        if (!json_is_null(value) && !set_option(&settled, name, value, error))
            return false;
    }
    return api_request_override(request, &settled, error) &&
           (!start || api_request_set_start(request, start, error));
}

static ratiod_options options_for_attempt(const json_t *job, const api_request *request,
                                          const history *past) {
    ratiod_options options = request->options.values;
    size_t tree_memory = (size_t)protocol_number(job, "tree_memory", 0);
    if (options.memory_limit == 0 || options.memory_limit > tree_memory)
        options.memory_limit = tree_memory;
    options.time_limit = protocol_seconds_left(job);
    if (options.node_limit)
        options.node_limit =
            options.node_limit > past->nodes ? options.node_limit - past->nodes : 1;
    if (past->solution)
        options.start = past->solution;
    return options;
}

static json_t *error_message(const char *text) {
    json_t *reason = json_string(text);
    return json_pack("{ssso}", "type", "error", "message",
                     reason ? reason : json_string("The solver failed."));
}

static json_t *solve(const json_t *job, const api_request *request, const atomic_bool *cancelled,
                     int output) {
    history past;
    if (!history_load(&past, request->problem, job))
        return NULL;
    ratiod_options options = options_for_attempt(job, request, &past);
    reporter progress = {
        .output = output, .past = &past, .method = options.method, .cancelled = cancelled};
    options.callback = reporter_callback;
    options.context = &progress;
    ratiod_result result;
    ratiod_error error = ratiod_solve(request->problem, &options, &result);
    json_t *answer = NULL;
    if (error == RATIOD_OK)
        answer = reporter_finish(&progress, &result);
    else if (error != RATIOD_ERROR_MEMORY)
        answer = error_message(result.message[0] ? result.message : ratiod_error_text(error));
    json_decref(progress.points);
    ratiod_result_free(&result);
    history_free(&past);
    return answer;
}

json_t *job_run(const json_t *job, buffer *problem, const atomic_bool *cancelled, int output) {
    api_limits limits = api_no_limits();
    api_request request;
    api_error error;
    bool read = api_read_request(problem->data, problem->size, &limits, &request, &error);
    buffer_free(problem);
    json_t *answer = NULL;
    if (read && apply_terms(job, &request, &error))
        answer = solve(job, &request, cancelled, output);
    else if (error.kind != API_NO_MEMORY)
        answer = error_message(error.detail);
    api_request_free(&request);
    return answer;
}
