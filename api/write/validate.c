/* The problem as it was understood. */
#include "api/reply.h"

#include "base/quadratic.h"
#include "base/words.h"
#include "write/build.h"
#include "write/formula.h"
#include "write/remarks.h"

/* A problem is described in full while its variables, ratios, constraints and coefficients together
 * number no more than this. */
enum { MOST_DESCRIBED = 20000, TEXT_SIZE = 400 };

typedef struct {
    int integer_variables, nonlinear_constraints;
    size_t nonzeros, parts;
} sizes;

static void count_ratio(sizes *total, const ratiod_ratio *ratio) {
    total->nonzeros += quadratic_size(&ratio->numerator) + quadratic_size(&ratio->denominator);
    total->parts++;
}

static sizes measure(const ratiod_problem *problem) {
    sizes total = {0};
    for (int j = 0; j < ratiod_variable_count(problem); j++, total.parts++)
        total.integer_variables += ratiod_get_variable(problem, j)->type != RATIOD_CONTINUOUS;
    for (int i = 0; i < ratiod_ratio_count(problem); i++)
        count_ratio(&total, ratiod_get_ratio(problem, i));
    for (int i = 0; i < ratiod_constraint_count(problem); i++, total.parts++) {
        const ratiod_constraint *row = ratiod_get_constraint(problem, i);
        total.nonlinear_constraints += row->ratio_count > 0;
        total.nonzeros += (size_t)row->linear.count;
        for (int k = 0; k < row->ratio_count; k++)
            count_ratio(&total, &row->ratios[k]);
    }
    for (int k = 0; k < ratiod_definition_count(problem); k++, total.parts++) {
        const ratiod_definition *definition = ratiod_get_definition(problem, k);
        for (int a = 0; a < definition->argument_count; a++)
            for (int i = 0; i < definition->arguments[a].ratio_count; i++)
                count_ratio(&total, &definition->arguments[a].ratios[i]);
    }
    return total;
}

static json_t *affine_json(const ratiod_affine *f) {
    json_t *terms = json_array();
    for (int k = 0; k < f->count; k++)
        append(&terms, json_pack("[io]", f->index[k], number_json(f->value[k])));
    return json_pack("{so so}", "constant", number_json(f->constant), "linear", terms);
}

static json_t *quadratic_json(const ratiod_problem *problem, const ratiod_quadratic *f) {
    json_t *entries = json_array(), *products = json_array(), *object = affine_json(&f->linear);
    for (int k = 0; k < f->entry_count; k++)
        append(&entries, json_pack("[iio]", f->rows[k], f->cols[k], number_json(f->values[k])));
    for (int k = 0; k < f->product_count; k++) {
        const ratiod_product *product = &f->products[k];
        append(&products,
               json_pack("{so so so}", "weight", number_json(product->weight), "left",
                         affine_json(&product->left), "right", affine_json(&product->right)));
    }
    char text[TEXT_SIZE];
    formula_of_quadratic(problem, f, text, sizeof text);
    put(&object, "entries", entries);
    put(&object, "products", products);
    put(&object, "text", json_string(text));
    return object;
}

static json_t *ratio_json(const ratiod_problem *problem, const ratiod_ratio *ratio, bool complete) {
    json_t *object = json_pack("{so}", "label", label_json(ratio->label));
    if (complete) {
        put(&object, "weight", number_json(ratio->weight));
        put(&object, "numerator", quadratic_json(problem, &ratio->numerator));
        put(&object, "denominator", quadratic_json(problem, &ratio->denominator));
    }
    return object;
}

static void put_sum(json_t **object, const ratiod_problem *problem, const ratiod_sum *terms) {
    json_t *ratios = json_array();
    for (int k = 0; k < terms->ratio_count; k++)
        append(&ratios, ratio_json(problem, &terms->ratios[k], true));
    put(object, "linear", affine_json(&terms->linear));
    put(object, "ratios", ratios);
}

static json_t *constraint_json(const ratiod_problem *problem, const ratiod_constraint *row,
                               bool complete) {
    json_t *object = json_pack("{so so so}", "label", label_json(row->label), "lower",
                               number_json(row->lower), "upper", number_json(row->upper));
    if (complete)
        put_sum(&object, problem, &(ratiod_sum){row->linear, row->ratio_count, row->ratios});
    return object;
}

static json_t *definition_json(const ratiod_problem *problem, int k, bool complete) {
    const ratiod_definition *definition = ratiod_get_definition(problem, k);
    json_t *object = json_pack("{si ss so}", "index", ratiod_variable_count(problem) + k,
                               "function", ratiod_function_name(definition->function), "label",
                               label_json(definition->label));
    if (definition->function == RATIOD_POWER)
        put(&object, "exponent", number_json(definition->exponent));
    if (!complete)
        return object;
    json_t *arguments = json_array();
    for (int a = 0; a < definition->argument_count; a++) {
        json_t *argument = json_object();
        put_sum(&argument, problem, &definition->arguments[a]);
        append(&arguments, argument);
    }
    put(&object, "arguments", arguments);
    return object;
}

static json_t *variable_json(const api_request *request, int j) {
    const ratiod_variable *variable = ratiod_get_variable(request->problem, j);
    return json_pack("{ss so so ss ss* ss*}", "name", variable->name, "lower",
                     number_json(variable->lower), "upper", number_json(variable->upper), "type",
                     variable_type_name(variable->type), "lower_label",
                     bound_label(request, j, false), "upper_label", bound_label(request, j, true));
}

static void put_lists(json_t **reply, const api_request *request, bool complete) {
    const ratiod_problem *problem = request->problem;
    int most = complete ? MOST_DESCRIBED : API_LIST_LIMIT;
    json_t *variables = json_array(), *objective = json_array(), *constraints = json_array();
    for (int j = 0; j < ratiod_variable_count(problem) && j < most; j++)
        append(&variables, variable_json(request, j));
    for (int i = 0; i < ratiod_ratio_count(problem) && i < most; i++)
        append(&objective, ratio_json(problem, ratiod_get_ratio(problem, i), complete));
    for (int i = 0; i < ratiod_constraint_count(problem) && i < most; i++)
        append(&constraints, constraint_json(problem, ratiod_get_constraint(problem, i), complete));
    json_t *definitions = json_array();
    for (int k = 0; k < ratiod_definition_count(problem) && k < most; k++)
        append(&definitions, definition_json(problem, k, complete));
    put(reply, "variables", variables);
    put(reply, "definitions", definitions);
    put(reply, "objective", objective);
    put(reply, "constraints", constraints);
    put(reply, "complete", json_boolean(complete));
}

static json_t *params_json(json_t *params) {
    json_t *list = json_array();
    for (void *at = json_object_iter(params); at && json_array_size(list) < API_LIST_LIMIT;
         at = json_object_iter_next(params, at))
        append(&list, json_pack("{ss so}", "name", json_object_iter_key(at), "value",
                                json_copy(json_object_iter_value(at))));
    return list;
}

json_t *api_validate_json(const api_request *request) {
    const ratiod_problem *problem = request->problem;
    sizes total = measure(problem);
    json_t *reply = json_pack(
        "{sb ss? ss ss so s{si si si si si si sI}}", "valid", 1, "name",
        request->name[0] ? request->name : NULL, "format", api_format_name(request->format),
        "sense", sense_name(ratiod_get_sense(problem)), "options",
        api_options_json(&request->options), "sizes", "variables", ratiod_variable_count(problem),
        "integer_variables", total.integer_variables, "definitions",
        ratiod_definition_count(problem), "ratios", ratiod_ratio_count(problem), "constraints",
        ratiod_constraint_count(problem), "nonlinear_constraints", total.nonlinear_constraints,
        "nonzeros", (json_int_t)total.nonzeros);
    put(&reply, "warnings", warnings_json(request, NULL));
    put(&reply, "params", params_json(request->params));
    put_lists(&reply, request, total.nonzeros + total.parts <= MOST_DESCRIBED);
    return reply;
}
