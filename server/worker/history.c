#include "worker/history.h"

#include <math.h>
#include <stdlib.h>

#include "worker/protocol.h"

bool history_load(history *past, const ratiod_problem *problem, const json_t *job) {
    const json_t *point = json_object_get(job, "point");
    const json_t *solution = json_object_get(json_object_get(job, "checkpoint"), "solution");
    *past = (history){.problem = problem,
                      .seconds = protocol_number(point, "seconds", 0),
                      .nodes = (int64_t)protocol_number(point, "nodes", 0),
                      .objective = NAN,
                      .bound = protocol_number(point, "bound", NAN)};
    if (!json_is_object(solution))
        return true;
    int count = ratiod_variable_count(problem);
    past->solution = calloc((size_t)count + 1, sizeof *past->solution);
    if (!past->solution)
        return false;
    for (int j = 0; j < count; j++)
        past->solution[j] = protocol_number(solution, ratiod_get_variable(problem, j)->name, NAN);
    past->objective = ratiod_objective_value(problem, past->solution);
    return true;
}

void history_free(history *past) {
    free(past->solution);
    past->solution = NULL;
}

ratiod_progress history_join_progress(const history *past, const ratiod_progress *now) {
    double sign = ratiod_get_sense(past->problem) == RATIOD_MINIMIZE ? 1 : -1;
    ratiod_progress joined = *now;
    joined.seconds += past->seconds;
    joined.nodes += past->nodes;
    if (isnan(past->objective) && isnan(past->bound))
        return joined;
    if (!isnan(past->objective) && !(sign * now->objective <= sign * past->objective)) {
        joined.objective = past->objective;
        joined.solution = past->solution;
        joined.improved = false;
    }
    joined.bound = sign * fmax(sign * now->bound, sign * past->bound);
    /* A point that is feasible only to the tolerance may lie just past a true bound. */
    if (sign * joined.bound > sign * joined.objective)
        joined.bound = joined.objective;
    joined.gap = fabs(joined.objective - joined.bound);
    return joined;
}

static bool stopped_early(ratiod_status status) {
    return status == RATIOD_TIME_LIMIT || status == RATIOD_NODE_LIMIT ||
           status == RATIOD_MEMORY_LIMIT || status == RATIOD_CANCELLED || status == RATIOD_STALLED;
}

ratiod_result history_join_result(const history *past, const ratiod_result *now) {
    ratiod_progress last = {.seconds = now->seconds,
                            .nodes = now->nodes,
                            .objective = now->objective,
                            .bound = now->bound,
                            .gap = now->gap,
                            .solution = now->solution};
    last = history_join_progress(past, &last);
    ratiod_result joined = *now;
    joined.seconds = last.seconds;
    joined.nodes = last.nodes;
    /* A verdict stands on this solve's own numbers. */
    if (!stopped_early(now->status))
        return joined;
    joined.objective = last.objective;
    joined.bound = last.bound;
    joined.gap = last.gap;
    if (last.solution != now->solution) {
        joined.solution = past->solution;
        joined.max_violation = ratiod_max_violation(past->problem, past->solution);
    }
    return joined;
}
