/* The library's calls to solve. */
#include "solve/course.h"
#include "solve/explain.h"
#include "solve/questions/questions.h"

#include <math.h>
#include <stdio.h>

static const char *fault_in(const ratiod_options *options) {
    if (options->abs_gap < 0 || isinf(options->abs_gap) ||
        !(options->rel_gap >= 0 && isfinite(options->rel_gap)))
        return "abs_gap and rel_gap must be finite and not negative";
    if (!(options->time_limit >= 0) || options->node_limit < 0)
        return "time_limit and node_limit must not be negative";
    if (options->threads < 1)
        return "threads must be at least 1";
    return (unsigned)options->method > RATIOD_METHOD_PAPER ? "unknown method" : NULL;
}

ratiod_error ratiod_solve(const ratiod_problem *problem, const ratiod_options *options,
                          ratiod_result *result) {
    return ratiod_solve_run(problem, options, NULL, result);
}

ratiod_error ratiod_solve_run(const ratiod_problem *problem, const ratiod_options *options,
                              ratiod_run *run, ratiod_result *result) {
    if (!result)
        return RATIOD_ERROR_ARGUMENT;
    ratiod_options chosen = options ? *options : ratiod_default_options();
    *result = (ratiod_result){.status = RATIOD_STALLED,
                              .method = chosen.method,
                              .objective = NAN,
                              .bound = NAN,
                              .gap = NAN,
                              .max_violation = NAN};
    ratiod_error error = RATIOD_ERROR_ARGUMENT;
    const char *fault = problem ? fault_in(&chosen) : "the problem is null";
    if (!fault && run)
        fault = fault_in_questions(problem, run);
    if (!fault) {
        fault = ratiod_method_refusal(problem, chosen.method);
        error = fault ? RATIOD_ERROR_UNSUPPORTED
                : run ? solve_with_questions(problem, &chosen, run, result)
                      : solve_course(problem, &chosen, false, NULL, result);
    }
    if (error == RATIOD_OK && result->status == RATIOD_INFEASIBLE && run)
        explain_infeasibility(problem, &chosen, result, run);
    if (error != RATIOD_OK)
        snprintf(result->message, sizeof result->message, "%s",
                 fault ? fault : ratiod_error_text(error));
    return error;
}
