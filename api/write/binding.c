#include "write/binding.h"

#include "api/reply.h"
#include "write/build.h"
#include "write/remarks.h"

#include <math.h>
#include <stdlib.h>

/* A side binds within this of its value, or this share of it if that is more. */
static const double binding_tolerance = 1e-6;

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

/* ---- Choices ---- */

enum { AT_LOWER = 1, AT_UPPER = 2 };

typedef struct {
    bool is_settled; /* an alternative holds that sets no limit, as a false condition does */
    int sides;       /* of the comparisons in it that bind */
} part_state;

static const ratiod_definition *group_of(const api_request *request, const choice_part *part) {
    int index = request->choice_parts[part->group].definition;
    return ratiod_get_definition(request->problem, index - ratiod_variable_count(request->problem));
}

static bool is_tight(const api_request *request, const choice_part *part, const double *x) {
    if (part->group == NO_PART)
        return touches(
            ratiod_constraint_value(ratiod_get_constraint(request->problem, part->position), x), 0);
    const ratiod_definition *group = group_of(request, part);
    if (!group)
        return true;
    const ratiod_sum *own = &group->arguments[part->position];
    ratiod_constraint row = {
        .linear = own->linear, .ratio_count = own->ratio_count, .ratios = own->ratios};
    return touches(ratiod_constraint_value(&row, x), 0);
}

/* Null if out of memory. */
static part_state *judge_parts(const api_request *request, const double *x) {
    part_state *states = calloc((size_t)request->choice_part_count + 1, sizeof *states);
    for (int k = request->choice_part_count - 1; states && k >= 0; k--) {
        const choice_part *part = &request->choice_parts[k];
        bool binds = is_tight(request, part, x);
        double fall = binds ? part_fall(request, part, x) : 0;
        states[k].sides |= fall > 0 ? AT_LOWER : fall < 0 ? AT_UPPER : 0;
        states[k].sides *= binds && !states[k].is_settled;
        if (!binds || part->group == NO_PART)
            continue;
        const ratiod_definition *group = group_of(request, part);
        states[part->group].sides |= states[k].sides;
        states[part->group].is_settled |=
            !states[k].sides && group && group->function == RATIOD_MAX;
    }
    return states;
}

static const char *choice_side(const api_request *request, int sides, double dual) {
    if (!sides && fabs(dual) > 0)
        sides = (dual > 0) == (ratiod_get_sense(request->problem) == RATIOD_MAXIMIZE) ? AT_UPPER
                                                                                      : AT_LOWER;
    return (const char *[]){NULL, "lower", "upper", "equal"}[sides];
}

/* ---- The lists ---- */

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

/* Returns how many bind. Choices come in the order of their rows, and have no one value. */
static int find_binding(const api_request *request, const double *x, const double *duals,
                        const part_state *states, binding_limit *limits) {
    const choice_part *parts = request->choice_parts;
    int count = 0;
    for (int i = 0, k = 0; i < ratiod_constraint_count(request->problem); i++) {
        while (k < request->choice_part_count &&
               (parts[k].group != NO_PART || parts[k].position < i))
            k++;
        binding_limit own = {i, NULL, NAN, duals ? duals[i] : (double)NAN};
        if (k == request->choice_part_count || parts[k].position > i) {
            const ratiod_constraint *row = ratiod_get_constraint(request->problem, i);
            own.value = ratiod_constraint_value(row, x);
            own.side = binding_side(own.value, row->lower, row->upper, own.dual);
        } else if (parts[k].constraint == i) {
            own.side = choice_side(request, states[k].sides, own.dual);
        }
        if (own.side)
            limits[count++] = own;
    }
    return count;
}

void put_binding(json_t **reply, const api_request *request, const double *x, const double *duals) {
    const ratiod_problem *problem = request->problem;
    binding_limit *limits = malloc(((size_t)ratiod_constraint_count(problem) + 1) * sizeof *limits);
    part_state *states = judge_parts(request, x);
    json_t *list = limits && states ? json_array() : NULL;
    int count = list ? find_binding(request, x, duals, states, limits) : 0;
    free(states);
    for (int k = 0, listed = choose_listed(limits, count); k < listed; k++) {
        binding_limit at = limits[k];
        const ratiod_constraint *row = ratiod_get_constraint(problem, at.index);
        double limit = *at.side == 'u' ? row->upper : row->lower;
        append(&list, json_pack("{si so ss so so so}", "index", at.index, "label",
                                label_json(row->label), "side", at.side, "limit",
                                number_json(isnan(at.value) ? NAN
                                            : isinf(limit)  ? 0
                                                            : limit),
                                "value", number_json(at.value), "dual", number_json(at.dual)));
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
void put_binding_bounds(json_t **reply, const api_request *request, const double *x,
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
