/* Integer and mixed problems, against trying every whole value. */
#include "solving.h"

enum { ROOM = 16 };

static bool is_whole(const ratiod_problem *problem, int j) {
    return ratiod_get_variable(problem, j)->type != RATIOD_CONTINUOUS;
}

/* Counts like an odometer. False once every choice has been seen. */
static bool next_choice(const instance *made, double *x) {
    for (int j = 0; j < made->n; j++) {
        const ratiod_variable *variable = ratiod_get_variable(made->problem, j);
        if (is_whole(made->problem, j) && ++x[j] <= variable->upper)
            return true;
        x[j] = variable->lower;
    }
    return false;
}

/* The best value with these integers; NAN if there is none. */
static double value_of_choice(const instance *made, const double *x) {
    if (is_whole(made->problem, 0))
        return ratiod_max_violation(made->problem, x) <= 1e-12
                   ? ratiod_objective_value(made->problem, x)
                   : NAN;
    double upper[ROOM];
    for (int j = 0; j < made->n; j++)
        upper[j] = is_whole(made->problem, j) ? x[j] : ratiod_get_variable(made->problem, j)->upper;
    ratiod_problem *fixed = problem_with_bounds(made->problem, x, upper);
    ratiod_options options = test_options();
    ratiod_result result = solve_checked(fixed, &options);
    assert_true(result.status == RATIOD_OPTIMAL || result.status == RATIOD_INFEASIBLE);
    double value = result.objective;
    ratiod_result_free(&result);
    ratiod_problem_free(fixed);
    return value;
}

static double enumerate(const instance *made) {
    double x[ROOM] = {0}, best = NAN, sign = sense_sign(made->problem);
    for (int j = 0; j < made->n; j++)
        x[j] = ratiod_get_variable(made->problem, j)->lower;
    do
        best = fmin(best, sign * value_of_choice(made, x));
    while (next_choice(made, x));
    return sign * best;
}

/* Returns whether the problem is feasible. */
static bool check_against_enumeration(const instance *made) {
    double best = enumerate(made);
    ratiod_options options = test_options();
    ratiod_result result =
        solve_expecting(made->problem, &options, isnan(best) ? RATIOD_INFEASIBLE : RATIOD_OPTIMAL);
    if (!isnan(best)) {
        expect_near(result.objective, best, 2e-6);
        expect_bound_allows(made->problem, &result, best);
    }
    ratiod_result_free(&result);
    return !isnan(best);
}

static void check_shape(instance_shape shape, uint64_t seeds) {
    for (uint64_t seed = 0; seed < seeds; seed++) {
        instance made = instance_create(shape, seed);
        assert_true(check_against_enumeration(&made));
        instance_free(&made);
    }
}

static void linear_ratios_in_binaries(void **state) {
    (void)state;
    check_shape((instance_shape){0, 0, 11, 4, FORM_AFFINE, FORM_AFFINE, .rows = 2}, 40);
}

static void quadratic_ratios_in_binaries(void **state) {
    (void)state;
    check_shape((instance_shape){0, 0, 8, 3, FORM_ANY, FORM_ANY, .rows = 1, .equalities = 1}, 40);
}

static void general_integers(void **state) {
    (void)state;
    check_shape((instance_shape){0, 4, 1, 3, FORM_ANY, FORM_ANY, .rows = 2}, 40);
}

static void integers_under_curved_constraints(void **state) {
    (void)state;
    check_shape((instance_shape){0, 3, 3, 2, FORM_ANY, FORM_ANY, .quadratic_constraints = 1,
                                 .ratio_constraints = 1},
                40);
}

static void mixed_problems(void **state) {
    (void)state;
    check_shape((instance_shape){2, 1, 2, 3, FORM_ANY, FORM_ANY, .rows = 1, .equalities = 1}, 15);
    check_shape((instance_shape){2, 1, 2, 2, FORM_ANY, FORM_ANY, .ratio_constraints = 1}, 15);
}

/* With the first variable held at its lower bound, the planted point is usually lost. */
static void problems_that_may_be_empty(void **state) {
    (void)state;
    int empty = 0, seeds = 60;
    for (int seed = 0; seed < seeds; seed++) {
        instance made = instance_create((instance_shape){0, 2, 4, 2, FORM_ANY, FORM_ANY, .rows = 2,
                                                         .equalities = 1, .ratio_constraints = 1},
                                        (uint64_t)seed);
        double lower[ROOM], upper[ROOM];
        for (int j = 0; j < made.n; j++) {
            lower[j] = ratiod_get_variable(made.problem, j)->lower;
            upper[j] = j == 0 ? lower[j] : ratiod_get_variable(made.problem, j)->upper;
        }
        instance held = {problem_with_bounds(made.problem, lower, upper), made.n, NULL};
        empty += !check_against_enumeration(&held);
        instance_free(&held);
        instance_free(&made);
    }
    assert_in_range(empty, 10, seeds - 10);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(linear_ratios_in_binaries),
                                       cmocka_unit_test(quadratic_ratios_in_binaries),
                                       cmocka_unit_test(general_integers),
                                       cmocka_unit_test(integers_under_curved_constraints),
                                       cmocka_unit_test(mixed_problems),
                                       cmocka_unit_test(problems_that_may_be_empty)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
