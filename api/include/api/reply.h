/* The JSON that answers a request. Each function returns a new reference, or null if out of
 * memory. Numbers that are unknown or infinite are null. */
#ifndef API_REPLY_H
#define API_REPLY_H

#include "api/request.h"

/* The most items in a list of ratios, constraints or bounds. Its `_count` gives the full number. */
enum { API_LIST_LIMIT = 200 };

/* {status, objective, bound, gap, relative_gap, solution, max_violation, nodes, seconds, method,
 * message, warnings: [{code, message}]}, with `witness` for denominator_zero and
 * `conflict: [{label}]` for infeasible. A warning or a member of a conflict has {line, column,
 * length} where they are known. With a solution, also:
 *   values:         {name: value} for each `let`, if there is one
 *   ratios:         [{label, value}], the objective's terms, and ratio_count
 *   binding:        [{index, label, side, value, dual}], and binding_count
 *   binding_bounds: [{name, side, value, dual}], with any label, and binding_bound_count
 *   duals, reduced_costs: {label or name: rate} without zeros, or null
 *   alternatives:   [{objective, solution}], and ranges: {name: {lower, upper}}, if asked for
 * where side is "lower", "upper" or "equal". The run may be null. */
json_t *api_run_json(const api_request *request, const ratiod_run *run,
                     const ratiod_result *result);

/* {seconds, nodes, objective, bound, gap}. */
json_t *api_progress_json(const ratiod_progress *progress);

/* {name: value} in the variables' order; JSON null for a null point. */
json_t *api_point_json(const ratiod_problem *problem, const double *x);

/* The reply of `validate`:
 *   {valid: true, name, format, sense, options, warnings, params: [{name, value}],
 *    sizes: {variables, integer_variables, definitions, ratios, constraints, nonlinear_constraints,
 *            nonzeros},
 *    variables: [{name, lower, upper, type}], with lower_label and upper_label if it has them,
 *    definitions: [{index, function, label, exponent,
 *                   arguments: [{linear: AFFINE, ratios: [RATIO]}]}],
 *    objective: [RATIO],
 *    constraints: [{label, lower, upper, linear: AFFINE, ratios: [RATIO]}],
 *    complete}
 *   RATIO     = {label, weight, numerator: QUADRATIC, denominator: QUADRATIC}
 *   QUADRATIC = {text, constant, linear: [[j, a]], entries: [[i, j, a]],
 *                products: [{weight, left: AFFINE, right: AFFINE}]}, the sum of its four parts
 *   AFFINE    = {constant, linear: [[j, a]]}
 * Indices count from 0, through the variables and then the definitions. For a large problem
 * `complete` is false: the four lists are cut short, and their items have no `weight`, `numerator`,
 * `denominator`, `linear`, `ratios` or `arguments`. */
json_t *api_validate_json(const api_request *request);

#endif
