/* Results and progress. */
#include "api/reply.h"

#include "base/span.h"
#include "write/build.h"
#include "write/questions.h"
#include "write/remarks.h"

#include <float.h>
#include <stdlib.h>

/* A side binds within this of its value, or this share of it if that is more. */
static const double binding_tolerance = 1e-6;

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

static bool touches(double value, double side) {
    return isfinite(side) && fabs(value - side) <= binding_tolerance * fmax(1, fabs(side));
}

/* Whatever has a dual binds, even if the solution stops a little short of it. With no sides, it is
 * the body of a complementarity, which is held at zero. */
static const char *binding_side(double value, double lower, double upper, double dual) {
    bool has_dual = fabs(dual) > 0;
    if (lower == upper || (has_dual && isinf(lower) && isinf(upper)))
        return "equal";
    bool nearer_lower = fabs(value - lower) < fabs(value - upper);
    if (!has_dual && !touches(value, nearer_lower ? lower : upper))
        return NULL;
    return nearer_lower ? "lower" : "upper";
}

typedef struct {
    int index;
    const char *side;
    double value, dual;
} binding_limit;

static int costlier_first(const void *first, const void *second) {
    const binding_limit *a = first, *b = second;
    int order = (fabs(a->dual) < fabs(b->dual)) - (fabs(a->dual) > fabs(b->dual));
    return order ? order : a->index - b->index;
}

/* How many of them are listed. If not all are, the costliest are put first. */
static int choose_listed(binding_limit *limits, int count) {
    if (count <= API_LIST_LIMIT)
        return count;
    qsort(limits, (size_t)count, sizeof *limits, costlier_first);
    return API_LIST_LIMIT;
}

static void put_binding(json_t **reply, const ratiod_problem *problem, const double *x,
                        const stated_rates *stated) {
    const double *duals = stated->duals;
    binding_limit *limits = malloc(((size_t)ratiod_constraint_count(problem) + 1) * sizeof *limits);
    json_t *list = limits ? json_array() : NULL;
    int count = 0;
    for (int i = 0; limits && i < ratiod_constraint_count(problem); i++) {
        const ratiod_constraint *row = ratiod_get_constraint(problem, i);
        double value = ratiod_constraint_value(row, x), dual = duals ? duals[i] : (double)NAN;
        const char *side = binding_side(value, row->lower, row->upper, dual);
        if (side && !stated->is_unwritten[i])
            limits[count++] = (binding_limit){i, side, value, dual};
    }
    for (int k = 0, listed = choose_listed(limits, count); k < listed; k++) {
        binding_limit at = limits[k];
        const ratiod_constraint *row = ratiod_get_constraint(problem, at.index);
        double limit = *at.side == 'u' ? row->upper : row->lower;
        append(&list,
               json_pack("{si so ss so so so}", "index", at.index, "label", label_json(row->label),
                         "side", at.side, "limit", number_json(isinf(limit) ? 0 : limit), "value",
                         number_json(at.value), "dual", number_json(at.dual)));
    }
    free(limits);
    put(reply, "binding", list);
    put(reply, "binding_count", json_integer(count));
}

/* A value such as 3e-7 may be an optimum of its own. The duals tell, if there are any. */
static bool is_only_near(const ratiod_variable *variable, double value, double cost) {
    return cost == 0 && variable->lower < value && value < variable->upper;
}

/* A binary is always at a bound, so it is left out. */
static void put_binding_bounds(json_t **reply, const api_request *request, const double *x,
                               const double *costs) {
    const ratiod_problem *problem = request->problem;
    binding_limit *limits = malloc(((size_t)ratiod_variable_count(problem) + 1) * sizeof *limits);
    json_t *list = limits ? json_array() : NULL;
    int count = 0;
    for (int j = 0; limits && j < ratiod_variable_count(problem); j++) {
        const ratiod_variable *variable = ratiod_get_variable(problem, j);
        double cost = costs ? costs[j] : (double)NAN;
        const char *side = binding_side(x[j], variable->lower, variable->upper, cost);
        if (side && variable->type != RATIOD_BINARY && !is_only_near(variable, x[j], cost))
            limits[count++] = (binding_limit){j, side, x[j], cost};
    }
    for (int k = 0, listed = choose_listed(limits, count); k < listed; k++) {
        binding_limit at = limits[k];
        append(&list, json_pack("{ss ss so so ss*}", "name",
                                ratiod_get_variable(problem, at.index)->name, "side", at.side,
                                "value", number_json(at.value), "dual", number_json(at.dual),
                                "label", bound_label(request, at.index, *at.side == 'u')));
    }
    free(limits);
    put(reply, "binding_bounds", list);
    put(reply, "binding_bound_count", json_integer(count));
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
        put_binding(reply, problem, x, &stated);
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
