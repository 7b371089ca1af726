#include "worker/history.h"

#include <math.h>
#include <stdlib.h>

#include "support/json_fields.h"
#include "worker/protocol.h"

static bool read_solution(const ratiod_problem *problem, const json_t *named, double *x) {
    for (int j = 0; j < ratiod_variable_count(problem); j++) {
        x[j] = protocol_number(named, ratiod_get_variable(problem, j)->name, NAN);
        if (isnan(x[j]))
            return false;
    }
    return true;
}

bool history_load(history *past, const ratiod_problem *problem, const json_t *job) {
    const json_t *point = json_object_get(job, "point");
    const json_t *solution = json_object_get(json_object_get(job, "best"), "solution");
    bool is_trusted = field_is(job, "release", ratiod_version());
    *past = (history){.is_trusted = is_trusted,
                      .last = {.seconds = protocol_number(point, "seconds", 0),
                               .nodes = (int64_t)protocol_number(point, "nodes", 0),
                               .objective = NAN,
                               .bound = is_trusted ? protocol_number(point, "bound", NAN) : NAN,
                               .gap = NAN}};
    if (!json_is_object(solution))
        return true;
    past->solution = calloc((size_t)ratiod_variable_count(problem) + 1, sizeof *past->solution);
    if (!past->solution)
        return false;
    if (read_solution(problem, solution, past->solution)) {
        past->last.solution = past->solution;
        past->last.objective = ratiod_objective_value(problem, past->solution);
        past->last.gap = fabs(past->last.objective - past->last.bound);
    }
    return true;
}

void history_free(history *past) {
    free(past->solution);
    past->last.solution = past->solution = NULL;
}

void history_keep_best(const history *past, ratiod_sense sense, ratiod_progress *now) {
    double sign = sense == RATIOD_MINIMIZE ? 1 : -1;
    if (!past->is_trusted || !past->last.solution ||
        sign * now->objective <= sign * past->last.objective)
        return;
    now->objective = past->last.objective;
    now->solution = past->last.solution;
    now->improved = false;
    /* A point that is feasible only to the tolerance may lie just past a true bound. */
    if (sign * now->bound > sign * now->objective)
        now->bound = now->objective;
    now->gap = fabs(now->objective - now->bound);
}

void history_charge(const history *past, const json_t *job, ratiod_options *options) {
    int64_t inherited = (int64_t)protocol_number(json_object_get(job, "inherited"), "nodes", 0);
    int64_t used = past->last.nodes - inherited;
    options->time_limit = protocol_seconds_left(job);
    if (options->node_limit)
        options->node_limit = options->node_limit > used ? options->node_limit - used : 1;
}
