/* Results and progress. */
#include "api/reply.h"

#include "base/span.h"
#include "write/binding.h"
#include "write/build.h"
#include "write/questions.h"
#include "write/remarks.h"

#include <float.h>
#include <stdlib.h>

json_t *api_point_json(const ratiod_problem *problem, const double *x) {
    if (!x)
        return json_null();
    json_t *point = json_object();
    for (int j = 0; j < ratiod_variable_count(problem); j++)
        put(&point, ratiod_get_variable(problem, j)->name, number_json(x[j]));
    return point;
}

json_t *api_progress_json(const ratiod_progress *progress) {
    return json_pack("{so sI so so so}", "seconds", number_json(progress->seconds), "nodes",
                     (json_int_t)progress->nodes, "objective", number_json(progress->objective),
                     "bound", number_json(progress->bound), "gap", number_json(progress->gap));
}

static void put_ratios(json_t **reply, const ratiod_problem *problem, const double *x) {
    json_t *list = json_array();
    int count = ratiod_ratio_count(problem);
    for (int i = 0; i < count && i < API_LIST_LIMIT; i++) {
        const ratiod_ratio *ratio = ratiod_get_ratio(problem, i);
        append(&list, json_pack("{so so}", "label", label_json(ratio->label), "value",
                                number_json(ratiod_ratio_value(ratio, x))));
    }
    put(reply, "ratios", list);
    put(reply, "ratio_count", json_integer(count));
}

/* Where u log u is 0, the logarithm has a stand-in value, which no `let` may show. */
static bool move_stand_ins(const ratiod_problem *problem, double *x) {
    bool any = false;
    for (int k = 0; k < ratiod_definition_count(problem); k++) {
        double *value = &x[ratiod_variable_count(problem) + k];
        if (ratiod_get_definition(problem, k)->function == RATIOD_LOG &&
            *value == log(DBL_TRUE_MIN)) {
            *value *= 2;
            any = true;
        }
    }
    return any;
}

static json_t *values_json(const api_request *request, double *x) {
    const ratiod_problem *lets = request->lets;
    json_t *values = json_object();
    for (int k = 0; k < ratiod_constraint_count(lets); k++) {
        const ratiod_constraint *let = ratiod_get_constraint(lets, k);
        put(&values, let->label, number_json(ratiod_constraint_value(let, x)));
    }
    if (!move_stand_ins(request->problem, x))
        return values;
    for (int k = 0; k < ratiod_constraint_count(lets); k++) {
        const ratiod_constraint *let = ratiod_get_constraint(lets, k);
        if (json_number_value(json_object_get(values, let->label)) !=
            ratiod_constraint_value(let, x))
            put(&values, let->label, json_null());
    }
    return values;
}

static void put_details(json_t **reply, const api_request *request, const ratiod_run *run,
                        const double *solution) {
    const ratiod_problem *problem = request->problem;
    size_t count =
        (size_t)ratiod_variable_count(problem) + (size_t)ratiod_definition_count(problem);
    double *x = malloc(count * sizeof *x);
    stated_rates stated = {0};
    if (x)
        ratiod_extend_point(problem, solution, x);
    if (x && rates_find(&stated, request, run, x)) {
        if (request->lets)
            put(reply, "values", values_json(request, x));
        put_ratios(reply, problem, x);
        put_binding(reply, request, x, stated.duals);
        put_binding_bounds(reply, request, x, stated.reduced_costs);
        put_questions(reply, request, run, &stated);
    } else {
        put(reply, "ratios", NULL);
    }
    rates_free(&stated);
    free(x);
}

json_t *api_run_json(const api_request *request, const ratiod_run *run,
                     const ratiod_result *result) {
    const ratiod_problem *problem = request->problem;
    char message[2 * RATIOD_MESSAGE_SIZE];
    copy_printable(message, sizeof message, span_of(result->message));
    json_t *reply = json_object();
    put(&reply, "status", json_string(ratiod_status_name(result->status)));
    put(&reply, "objective", number_json(result->objective));
    put(&reply, "bound", number_json(result->bound));
    put(&reply, "gap", number_json(result->gap));
    put(&reply, "relative_gap", number_json(result->gap / fabs(result->objective)));
    put(&reply, "solution", api_point_json(problem, result->solution));
    put(&reply, "max_violation", number_json(result->max_violation));
    put(&reply, "nodes", json_integer(result->nodes));
    put(&reply, "seconds", number_json(result->seconds));
    put(&reply, "method", json_string(ratiod_method_name(result->method)));
    put(&reply, "message", json_string(message));
    put(&reply, "warnings", warnings_json(request, run));
    if (result->status == RATIOD_INFEASIBLE)
        put(&reply, "conflict", conflict_json(request, run));
    if (result->witness)
        put(&reply, "witness", api_point_json(problem, result->witness));
    if (result->solution)
        put_details(&reply, request, run, result->solution);
    return reply;
}
