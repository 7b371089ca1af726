#include "solve/report.h"

#include "model/problem.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void name_text(const char *text, char *name, size_t size) {
    size_t length = strnlen(text, size - 1);
    while (length > 0 && ((unsigned char)text[length] & 0xc0) == 0x80)
        length--;
    memcpy(name, text, length);
    name[length] = 0;
}

static int position_among(const ratiod_ratio *wanted, const ratiod_ratio *ratios, int count) {
    for (int i = 0; i < count; i++)
        if (wanted == &ratios[i])
            return i + 1;
    return 0;
}

/* A rewritten problem's ratios have other places than the user's, but the same labels. */
void name_ratio(const ratiod_problem *problem, const ratiod_ratio *r, char *name, size_t size) {
    char place[48] = "a ratio", label[NAME_SIZE];
    int number = position_among(r, problem->ratios, problem->ratio_count);
    if (number > 0 && !problem->edit.before)
        snprintf(place, sizeof place, "ratio %d of the objective", number);
    for (int c = 0; c < problem->constraint_count && !problem->edit.before; c++) {
        const ratiod_constraint *own = &problem->constraints[c];
        if ((number = position_among(r, own->ratios, own->ratio_count)) > 0)
            snprintf(place, sizeof place, "ratio %d of constraint %d", number, c + 1);
    }
    name_text(r->label ? r->label : "", label, sizeof label - 16);
    snprintf(name, size, "denominator of %s%s%s%s", place, *label ? ", " : "", label,
             *label ? "," : "");
}

void name_function(const char *label, char *name, size_t size) {
    char fitted[NAME_SIZE];
    name_text(label ? label : "a function", fitted, sizeof fitted);
    snprintf(name, size, "argument of %s", fitted);
}

static void describe_stop(const char *cause, ratiod_result *result) {
    const char *kept = !result->solution ? "No feasible point was found yet."
                       : isnan(result->bound)
                           ? "The best point so far is kept; no bound is proven yet."
                           : "The best point so far and a proven bound are kept.";
    snprintf(result->message, sizeof result->message, "%s %s", cause, kept);
}

static const char *what_is_kept(const ending *end, const ratiod_result *result) {
    if (end->has_no_limit)
        return "The objective has no limit there; the best point found is kept.";
    return result->solution
               ? "The gap could not be closed there; the best point found is kept, but is "
                 "not proven optimal."
               : "The gap could not be closed there.";
}

static void describe_pole(const ending *end, ratiod_result *result) {
    snprintf(result->message, sizeof result->message,
             "The %s %s %s Add a bound or a constraint that keeps it away from zero.", end->pole,
             end->witness ? "reaches zero on the feasible region; the witness is such a point."
                          : "comes too near zero for floating point.",
             what_is_kept(end, result));
}

static void describe_open(const ending *end, ratiod_result *result) {
    snprintf(result->message, sizeof result->message,
             "The region is unbounded in %s. %s Give %s %s bound.", end->variable,
             what_is_kept(end, result), end->variable, end->lacks_upper ? "an upper" : "a lower");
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

static void describe(const ending *end, ratiod_result *result) {
    if (end->status == RATIOD_DENOMINATOR_ZERO ||
        (end->status == RATIOD_STALLED && end->has_pole && !end->overflows))
        describe_pole(end, result);
    else if (end->status == RATIOD_UNBOUNDED_REGION)
        describe_open(end, result);
    else if (end->status == RATIOD_INFEASIBLE && *end->variable)
        snprintf(result->message, sizeof result->message, "The bounds of %s leave it no value.",
                 end->variable);
    else if (end->status == RATIOD_OPTIMAL)
        snprintf(result->message, sizeof result->message,
                 "Proven optimal: no feasible point is better than the bound.");
    else if (end->status == RATIOD_STALLED && end->overflows)
        snprintf(result->message, sizeof result->message,
                 "At every point the objective or a function is too large for floating point. Use "
                 "larger units, or take its logarithm.");
    else if (end->status == RATIOD_INFEASIBLE && end->is_only_exactly_infeasible)
        snprintf(result->message, sizeof result->message,
                 "Proven infeasible: no point meets all the bounds and constraints exactly, and a "
                 "search found none that meets them within tolerance.");
    else if (end->status == RATIOD_INFEASIBLE)
        snprintf(result->message, sizeof result->message,
                 "Proven infeasible: no point meets all the bounds and constraints. Look for a "
                 "reversed inequality or limits that conflict.");
    else
        describe_stop(cause_of_stop(end->status), result);
}

double *copy_point(const double *point, int n, bool *failed) {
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
    if (end->status == RATIOD_DENOMINATOR_ZERO)
        result->witness = copy_point(end->witness, problem->variable_count, &failed);
    if (end->status != RATIOD_INFEASIBLE) {
        result->objective = last.objective;
        result->bound = last.bound;
        result->gap = last.gap;
        result->solution = copy_point(last.solution, problem->variable_count, &failed);
    }
    if (result->solution)
        result->max_violation = ratiod_max_violation(problem, result->solution);
    describe(end, result);
    return !failed;
}
