/* The library's fixed words and defaults. */
#include "model/problem.h"

#include <stdlib.h>

const char *ratiod_version(void) {
    return RATIOD_VERSION;
}

const char *ratiod_error_text(ratiod_error error) {
    static const char *const texts[] = {"no error", "out of memory", "invalid argument",
                                        "the method cannot take this problem",
                                        "the debug solution was cut off"};
    return (unsigned)error <= RATIOD_ERROR_DEBUG ? texts[error] : "unknown error";
}

const char *ratiod_status_name(ratiod_status status) {
    static const char *const names[] = {"optimal",    "infeasible",       "time_limit",
                                        "node_limit", "memory_limit",     "cancelled",
                                        "stalled",    "denominator_zero", "unbounded_region"};
    return (unsigned)status <= RATIOD_UNBOUNDED_REGION ? names[status] : "unknown";
}

const char *ratiod_method_name(ratiod_method method) {
    return method == RATIOD_METHOD_PAPER ? "paper" : "auto";
}

ratiod_options ratiod_default_options(void) {
    return (ratiod_options){.abs_gap = NAN, .rel_gap = 1e-6, .time_limit = 600, .threads = 1};
}

static bool constraint_is_linear(const ratiod_constraint *constraint) {
    for (int i = 0; i < constraint->ratio_count; i++)
        if (!quadratic_is_affine(&constraint->ratios[i].numerator) ||
            !quadratic_is_constant(&constraint->ratios[i].denominator))
            return false;
    return true;
}

const char *ratiod_method_refusal(const ratiod_problem *problem, ratiod_method method) {
    if (method != RATIOD_METHOD_PAPER)
        return NULL;
    if (problem->definition_count > 0)
        return "Method \"paper\" takes only ratios of quadratics; use method \"auto\" for "
               "functions and higher degrees.";
    for (int j = 0; j < problem->variable_count; j++)
        if (problem->variables[j].type != RATIOD_CONTINUOUS)
            return "Method \"paper\" takes only continuous variables; use method \"auto\" for "
                   "integers and binaries.";
    for (int i = 0; i < problem->constraint_count; i++)
        if (!constraint_is_linear(&problem->constraints[i]))
            return "Method \"paper\" takes only linear constraints; use method \"auto\" for "
                   "quadratic and ratio constraints.";
    return NULL;
}

void ratiod_result_free(ratiod_result *result) {
    if (!result)
        return;
    free(result->solution);
    free(result->witness);
    result->solution = result->witness = NULL;
}
