#include "solve/report.h"

#include "model/problem.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NAME_BYTES = 160 };

/* How much of the text fits, without cutting a UTF-8 character. */
static int fitting_length(const char *text) {
    size_t length = strnlen(text, NAME_BYTES);
    while (length > 0 && ((unsigned char)text[length] & 0xc0) == 0x80)
        length--;
    return (int)length;
}

static int position_among(const ratiod_ratio *wanted, const ratiod_ratio *ratios, int count) {
    for (int i = 0; i < count; i++)
        if (wanted == &ratios[i])
            return i + 1;
    return 0;
}

static void name_ratio(const ratiod_problem *problem, const ratiod_ratio *wanted, char *name,
                       size_t size) {
    int number = position_among(wanted, problem->ratios, problem->ratio_count), length = 0;
    if (number > 0)
        length = snprintf(name, size, "ratio %d of the objective", number);
    for (int c = 0; c < problem->constraint_count && number == 0; c++) {
        number = position_among(wanted, problem->constraints[c].ratios,
                                problem->constraints[c].ratio_count);
        length = snprintf(name, size, "ratio %d of constraint %d", number, c + 1);
    }
    if (wanted->label)
        snprintf(name + length, size - (size_t)length, ", %.*s,", fitting_length(wanted->label),
                 wanted->label);
}

static void describe_stop(const char *cause, ratiod_result *result) {
    const char *kept = !result->solution ? "No feasible point was found yet."
                       : isnan(result->bound)
                           ? "The best point so far is kept; no bound is proven yet."
                           : "The best point so far and a proven bound are kept.";
    snprintf(result->message, sizeof result->message, "%s %s", cause, kept);
}

static void describe_ratio(const ratiod_problem *problem, const ending *end,
                           ratiod_result *result) {
    char name[NAME_BYTES + 64];
    name_ratio(problem, end->ratio, name, sizeof name);
    snprintf(result->message, sizeof result->message,
             "The denominator of %s %s Add a bound or a constraint that keeps it away from zero.",
             name,
             end->status == RATIOD_DENOMINATOR_ZERO
                 ? "reaches zero on the feasible region; the witness is such a point."
                 : "comes too near zero for floating point to prove that it never gets there.");
}

static void describe_variable(const ratiod_problem *problem, const ending *end,
                              ratiod_result *result) {
    const char *name = problem->variables[end->variable].name;
    if (end->status == RATIOD_INFEASIBLE)
        snprintf(result->message, sizeof result->message, "The bounds of %.*s leave it no value.",
                 fitting_length(name), name);
    else
        snprintf(result->message, sizeof result->message,
                 "The search region could not be bounded: give %.*s %s bound.%s",
                 fitting_length(name), name, end->lacks_upper ? "an upper" : "a lower",
                 result->solution ? " The best point found is kept, but is not proven optimal."
                                  : "");
}

static const char *cause_of_stop(ratiod_status status) {
    switch (status) {
    case RATIOD_TIME_LIMIT:
        return "The time limit was reached.";
    case RATIOD_NODE_LIMIT:
        return "The node limit was reached.";
    case RATIOD_MEMORY_LIMIT:
        return "The memory limit was reached.";
    case RATIOD_CANCELLED:
        return "Cancelled.";
    default:
        return "Floating point cannot close the gap further; try a wider gap or tighter bounds.";
    }
}

static void describe(const ratiod_problem *problem, const ending *end, ratiod_result *result) {
    if (end->ratio)
        describe_ratio(problem, end, result);
    else if (end->variable >= 0)
        describe_variable(problem, end, result);
    else if (end->status == RATIOD_OPTIMAL)
        snprintf(result->message, sizeof result->message,
                 "Proven optimal: no feasible point is better than the bound.");
    else if (end->status == RATIOD_INFEASIBLE)
        snprintf(result->message, sizeof result->message,
                 "Proven infeasible: no point meets all the bounds and constraints. Look for a "
                 "reversed inequality or limits that conflict.");
    else
        describe_stop(cause_of_stop(end->status), result);
}

static double *copy_point(const double *point, int n, bool *failed) {
    double *copy = point ? calloc((size_t)n + 1, sizeof *copy) : NULL;
    if (copy)
        memcpy(copy, point, (size_t)n * sizeof *copy);
    *failed |= point && !copy;
    return copy;
}

bool report_result(const monitor *watch, const ending *end, ratiod_result *result) {
    const ratiod_problem *problem = watch->problem;
    ratiod_progress last = monitor_progress(watch);
    bool failed = false;
    result->status = end->status;
    result->nodes = last.nodes;
    result->seconds = last.seconds;
    result->witness = copy_point(end->witness, problem->variable_count, &failed);
    /* Beside a pole, the best value met on the way means nothing. */
    if (end->status != RATIOD_DENOMINATOR_ZERO && end->status != RATIOD_INFEASIBLE) {
        result->objective = last.objective;
        result->bound = last.bound;
        result->gap = last.gap;
        result->solution = copy_point(last.solution, problem->variable_count, &failed);
    }
    if (result->solution)
        result->max_violation = ratiod_max_violation(problem, result->solution);
    describe(problem, end, result);
    return !failed;
}
