#include "write/questions.h"

#include "api/reply.h"
#include "write/build.h"
#include "write/remarks.h"

json_t *dual_key(json_t *labels, const char *label, int position) {
    if (label && !json_object_get(labels, label))
        return json_object_set_new(labels, label, json_null()) == 0 ? json_string(label) : NULL;
    return json_sprintf("%s%s#%d", label ? label : "", label ? " " : "", position);
}

static void put_dual(json_t **duals, json_t *labels, const char *label, int position, double dual) {
    json_t *key = dual_key(labels, label, position);
    if (dual != 0)
        put(duals, json_string_value(key), number_json(dual));
    json_decref(key);
}

/* A labelled constraint on one variable was read as a bound, but is looked for by its label. */
static json_t *duals_json(const api_request *request, const double *duals, const double *costs) {
    const ratiod_problem *problem = request->problem;
    json_t *object = json_object(), *labels = json_object();
    int count = ratiod_constraint_count(problem);
    for (int i = 0; i < count; i++)
        put_dual(&object, labels, ratiod_get_constraint(problem, i)->label, i, duals[i]);
    for (int j = 0; j < ratiod_variable_count(problem); j++) {
        bool upper = (costs[j] > 0) == (ratiod_get_sense(problem) == RATIOD_MAXIMIZE);
        if (costs[j] != 0 && bound_label(request, j, upper))
            put_dual(&object, labels, bound_label(request, j, upper), count + j, costs[j]);
    }
    json_decref(labels);
    return object;
}

static json_t *reduced_costs_json(const ratiod_problem *problem, const double *costs) {
    json_t *object = json_object();
    for (int j = 0; j < ratiod_variable_count(problem); j++)
        if (costs[j] != 0)
            put(&object, ratiod_get_variable(problem, j)->name, number_json(costs[j]));
    return object;
}

static json_t *alternatives_json(const ratiod_problem *problem, const ratiod_run *run) {
    json_t *list = json_array();
    for (int k = 0; k < ratiod_alternative_count(run); k++) {
        const ratiod_alternative *other = ratiod_get_alternative(run, k);
        append(&list, json_pack("{so so}", "objective", number_json(other->objective), "solution",
                                api_point_json(problem, other->solution)));
    }
    return list;
}

static json_t *ranges_json(const api_request *request, const ratiod_run *run) {
    json_t *object = json_object();
    for (int k = 0; k < request->ranged_count; k++) {
        const ratiod_range *range = ratiod_get_range(run, k);
        if (range)
            put(&object, request->ranged_names[k],
                json_pack("{so so}", "lower", number_json(range->lower), "upper",
                          number_json(range->upper)));
    }
    return object;
}

void put_questions(json_t **reply, const api_request *request, const ratiod_run *run,
                   const stated_rates *stated) {
    const double *duals = stated->duals, *costs = stated->reduced_costs;
    put(reply, "duals", duals ? duals_json(request, duals, costs) : json_null());
    put(reply, "reduced_costs", costs ? reduced_costs_json(request->problem, costs) : json_null());
    if (request->options.solutions > 1)
        put(reply, "alternatives", alternatives_json(request->problem, run));
    if (request->ranged_count > 0)
        put(reply, "ranges", ranges_json(request, run));
}
