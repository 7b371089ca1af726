/* Changing and freeing a request that is read. */
#include "api/request.h"

#include "base/fault.h"
#include "draft/option_values.h"
#include "draft/ranged.h"

#include <stdlib.h>

bool api_request_override(api_request *request, const api_options *overrides, api_error *error) {
    api_options merged = request->options;
    api_options_merge(&merged, overrides);
    const char *refusal = ratiod_method_refusal(request->problem, merged.values.method);
    if (refusal)
        return fault_set(error, API_INVALID, "%s", refusal);
    if (!ranged_choose(request, &merged, error))
        return false;
    request->options = merged;
    return true;
}

void api_request_ask(const api_request *request, ratiod_run *run) {
    const api_options *options = &request->options;
    ratiod_run_ask_solutions(run, options->solutions);
    if (request->ranged_count > 0)
        ratiod_run_ask_ranges(run, options->within / (options->within_is_percent ? 100 : 1),
                              options->within_is_percent, request->ranged_count, request->ranged,
                              request->ranged_names);
}

static void read_start(void *context) {
    draft *d = context;
    const ratiod_problem *problem = d->request->problem;
    for (int j = 0; j < ratiod_variable_count(problem); j++)
        draft_add_variable(d, span_of(ratiod_get_variable(problem, j)->name), NOWHERE);
    start_read_list(d, d->reader->body);
    if (d->start.count == 0)
        REJECT(d->reader, NOWHERE, "The start is empty. Give values by name, as in x=1,y=2.5.");
    draft_build_start(d);
}

bool api_request_set_start(api_request *request, const char *text, api_error *error) {
    reader r;
    api_limits limits = api_no_limits();
    reader_open(&r, span_of(text), &limits, error);
    bool succeeded = reader_run(&r, read_start, &(draft){.reader = &r, .request = request});
    reader_close(&r);
    return succeeded;
}

void api_request_free(api_request *request) {
    ratiod_problem_free(request->problem);
    ranged_free(request);
    free(request->start);
    free(request->warnings);
    free(request->places);
    free(request->bound_labels);
    json_decref(request->params);
    ratiod_problem_free(request->lets);
    free(request->choice_parts);
    ratiod_problem_free(request->divisors);
    *request = (api_request){.options = api_default_options()};
}
