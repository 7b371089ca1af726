#include "worker/job.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "api/reply.h"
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

static double variable_number(const char *name) {
    const char *text = getenv(name);
    return text ? strtod(text, NULL) : 0;
}

/* An operator's own --mem or --mem-per-cpu may grant less than the daemon reckons on. */
static double memory_granted_by_slurm(void) {
    double mebibytes = variable_number("SLURM_MEM_PER_NODE");
    if (mebibytes <= 0)
        mebibytes = variable_number("SLURM_MEM_PER_CPU") * variable_number("SLURM_CPUS_ON_NODE");
    return mebibytes > 0 ? ldexp(mebibytes, 20) : INFINITY;
}

static ratiod_options options_for_attempt(const json_t *job, const api_request *request,
                                          const history *past) {
    ratiod_options options = request->options.values;
    size_t tree_memory =
        (size_t)fmin(protocol_number(job, "tree_memory", 0), memory_granted_by_slurm() / 2);
    if (options.memory_limit == 0 || options.memory_limit > tree_memory)
        options.memory_limit = tree_memory;
    history_charge(past, job, &options);
    return options;
}

static json_t *error_message(const char *text) {
    json_t *reason = json_string(text);
    return json_pack("{ssso}", "type", "error", "message",
                     reason ? reason : json_string("The solver failed."));
}

static void attach_reporter(const json_t *job, const history *past, reporter *progress,
                            ratiod_options *options, ratiod_run *run) {
    options->callback = reporter_callback;
    options->context = progress;
    progress->past = past;
    progress->run = run;
    progress->seconds = past->last.seconds;
    ratiod_run_save(run, reporter_checkpoint, progress,
                    (size_t)protocol_number(job, "max_checkpoint", 0));
}

static json_t *solve(const json_t *job, const history *past, ratiod_run *run, reporter *progress) {
    const api_request *request = progress->request;
    ratiod_options options = options_for_attempt(job, request, past);
    double trial_seconds = protocol_number(job, "trial", 0);
    options.callback = reporter_time_trial;
    options.context = &trial_seconds;
    if (trial_seconds <= 0)
        attach_reporter(job, past, progress, &options, run);
    api_request_ask(request, run);
    ratiod_result result;
    ratiod_error error = ratiod_solve_run(request->problem, &options, run, &result);
    json_t *answer = NULL;
    if (error == RATIOD_OK)
        answer = trial_seconds > 0 ? reporter_finish_trial(request, run, &result)
                                   : reporter_finish(progress, run, &result, options.time_limit);
    else if (error != RATIOD_ERROR_MEMORY)
        answer = error_message(result.message[0] ? result.message : ratiod_error_text(error));
    json_decref(progress->points);
    ratiod_result_free(&result);
    return answer;
}

static json_t *resume_and_solve(const json_t *job, const buffer *checkpoint, reporter *progress) {
    history past = {0};
    ratiod_run *run = ratiod_run_create();
    bool goes_on = checkpoint->size > 0 || json_is_object(json_object_get(job, "point"));
    json_t *answer = NULL;
    if (run && history_load(&past, progress->request->problem, job) &&
        (!goes_on ||
         ratiod_run_continue(run, &past.last, checkpoint->data, checkpoint->size) == RATIOD_OK))
        answer = solve(job, &past, run, progress);
    if (answer && checkpoint->size > 0 && !ratiod_run_resumed(run))
        fputs("A checkpoint was set aside; its job went on from its best point and bound.\n",
              stderr);
    ratiod_run_free(run);
    history_free(&past);
    return answer;
}

/* What is kept for the next case takes memory from this one's search. */
static bool read_problem(const json_t *job, const char *bytes, size_t size, api_shared_part **kept,
                         api_request *request, api_error *error) {
    enum { KEPT_SHARE_OF_MEMORY = 16 };
    size_t shared = (size_t)protocol_number(job, "shared_size", 0);
    api_limits limits = api_no_limits();
    if (!api_shared_part_is(*kept, bytes, shared)) {
        api_shared_part_free(*kept);
        *kept = shared ? api_shared_part_read(bytes, shared, &limits, error) : NULL;
    }
    if (!*kept)
        return api_read_request(bytes, size, &limits, request, error);
    bool read =
        api_shared_part_read_case(*kept, bytes + shared, size - shared, &limits, request, error);
    if ((double)api_shared_part_memory(*kept) >
        protocol_number(job, "memory", 0) / KEPT_SHARE_OF_MEMORY) {
        api_shared_part_free(*kept);
        *kept = NULL;
    }
    return read;
}

json_t *job_run(const json_t *job, buffer *bytes, api_shared_part **kept, guard *watch,
                int output) {
    size_t size = (size_t)protocol_number(job, "size", 0);
    api_request request;
    api_error error;
    bool read = read_problem(job, bytes->data, size, kept, &request, &error);
    buffer checkpoint = {0};
    if (bytes->size > size)
        buffer_add(&checkpoint, bytes->data + size, bytes->size - size);
    buffer_free(bytes);
    json_t *answer = NULL;
    if (read && apply_terms(job, &request, &error))
        answer = resume_and_solve(
            job, &checkpoint, &(reporter){.output = output, .watch = watch, .request = &request});
    else if (error.kind != API_NO_MEMORY)
        answer = error_message(error.detail);
    buffer_free(&checkpoint);
    api_request_free(&request);
    return answer;
}
