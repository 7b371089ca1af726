#include "solving.h"

#include <string.h>

ratiod_options test_options(void) {
    ratiod_options options = ratiod_default_options();
    options.abs_gap = 1e-6;
    options.threads = 1;
    options.node_limit = 2000000;
    return options;
}

static void check_solution(const ratiod_problem *problem, const ratiod_result *result) {
    if (!result->solution) {
        assert_true(isnan(result->objective) && isnan(result->gap) && isnan(result->max_violation));
        return;
    }
    expect_near(result->objective, ratiod_objective_value(problem, result->solution), 1e-12);
    expect_near(result->max_violation, ratiod_max_violation(problem, result->solution), 1e-15);
    expect_at_most(result->max_violation, 1e-8);
    if (!isnan(result->bound))
        expect_near(result->gap, sense_sign(problem) * (result->objective - result->bound), 1e-12);
}

ratiod_result solve_checked(const ratiod_problem *problem, const ratiod_options *options) {
    ratiod_result result;
    ratiod_error error = ratiod_solve(problem, options, &result);
    if (error != RATIOD_OK)
        print_error("%s: %s\n", ratiod_error_text(error), result.message);
    assert_int_equal(error, RATIOD_OK);
    assert_int_equal(result.method, options->method);
    assert_true(strlen(result.message) > 0 && result.seconds >= 0 && result.nodes >= 0);
    assert_false(isinf(result.objective) || isinf(result.bound) || result.gap < 0);
    check_solution(problem, &result);
    if (result.status == RATIOD_OPTIMAL)
        expect_at_most(result.gap,
                       fmax(options->abs_gap, options->rel_gap * fabs(result.objective)));
    if (result.status == RATIOD_INFEASIBLE)
        assert_null(result.solution);
    assert_true((result.witness != NULL) == (result.status == RATIOD_DENOMINATOR_ZERO));
    return result;
}

ratiod_result solve_expecting(const ratiod_problem *problem, const ratiod_options *options,
                              ratiod_status status) {
    ratiod_result result = solve_checked(problem, options);
    if (result.status != status)
        print_error("%s\n", result.message);
    assert_string_equal(ratiod_status_name(result.status), ratiod_status_name(status));
    return result;
}

/* The slack is for the rounding of the value, and for points that are feasible only to rounding. */
void expect_bound_allows(const ratiod_problem *problem, const ratiod_result *result, double value) {
    assert_int_not_equal(result->status, RATIOD_INFEASIBLE);
    if (!isnan(result->bound) && !isnan(value))
        expect_at_most(sense_sign(problem) * (result->bound - value), 1e-9 * fmax(1, fabs(value)));
}

void expect_consistent(const ratiod_problem *problem, const ratiod_result *a,
                       const ratiod_result *b) {
    expect_bound_allows(problem, a, b->objective);
    expect_bound_allows(problem, b, a->objective);
}

instance hard_instance(void) {
    return instance_create(
        (instance_shape){12, .ratios = 40, FORM_ENTRIES, FORM_SQUARES, .rows = 5}, 1);
}
