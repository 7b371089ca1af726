/* The local solver, on problems with known minima and on random ones. */
#include "expect.h"
#include "instances.h"
#include "local/local.h"
#include "support/random.h"
#include "written.h"

#include <string.h>

enum { ROOM = 3000 };

typedef struct {
    bool found;
    double value; /* minimised */
    double x[ROOM];
    int64_t work;
} outcome;

/* Scales the model as the search would. The start and the answer are in the stated variables. */
static outcome solve_until(const ratiod_problem *problem, const double *start, interrupt stop) {
    static double lower[ROOM], upper[ROOM];
    int n = ratiod_variable_count(problem);
    for (int j = 0; j < n; j++) {
        lower[j] = ratiod_get_variable(problem, j)->lower;
        upper[j] = ratiod_get_variable(problem, j)->upper;
    }
    model m;
    assert_true(model_build(&m, problem, lower, upper, (interrupt){0}));
    local_solver *solver = local_create(&m, stop);
    assert_non_null(solver);
    outcome result = {0};
    for (int j = 0; j < n; j++)
        result.x[j] = (start[j] - m.shift[j]) / m.scale[j];
    result.found = local_solve(solver, result.x);
    result.work = local_work(solver);
    for (int j = 0; j < n; j++)
        result.x[j] = m.shift[j] + m.scale[j] * result.x[j];
    result.value = sense_sign(problem) * ratiod_objective_value(problem, result.x);
    if (result.found) {
        assert_true(isfinite(result.value));
        expect_at_most(ratiod_max_violation(problem, result.x), 1e-9);
    }
    local_free(solver);
    model_free(&m);
    return result;
}

static outcome solve_from(const ratiod_problem *problem, const double *start) {
    return solve_until(problem, start, (interrupt){0});
}

static outcome solve_written(written text, const double *start) {
    ratiod_problem *problem = written_problem(&text);
    outcome result = solve_from(problem, start);
    ratiod_problem_free(problem);
    return result;
}

static void lands_exactly_on_a_bound(void **state) {
    (void)state;
    outcome result = solve_written(
        (written){RATIOD_MAXIMIZE,
                  "-xx + 3x - yy + 3y + 3.5 / x + 1; y / xx - 2x + yy - 8y + 20",
                  {{1, "x", 3}, {1, "y", 4}},
                  .constraints = {{-NONE, "2x + y", 6}, {-NONE, "3x + y", 8}, {-NONE, "x - y", 1}}},
        (double[]){3, 4});
    assert_true(result.found && result.x[0] == 1);
    expect_near(result.value, -4.0608191608, 1e-10);
}

/* The minimum of x + y + z with a/x + b/y + c/z <= 1 is (sqrt a + sqrt b + sqrt c)^2. */
static void converges_from_any_corner_of_a_badly_scaled_box(void **state) {
    (void)state;
    for (int corner = 0; corner < 16; corner++) {
        double top = corner & 8 ? 1e9 : NONE, start[3];
        for (int j = 0; j < 3; j++)
            start[j] = corner >> j & 1 ? 1e9 : 1e-5;
        outcome result =
            solve_written((written){.objective = "x + y + z",
                                    {{1e-5, "x", top}, {1e-5, "y", top}, {1e-5, "z", top}},
                                    .constraints = {{-NONE, "0.01 / x; 4 / y; 10000 / z", 1}}},
                          start);
        assert_true(result.found);
        expect_near(result.value, 102.1 * 102.1, 1e-10);
    }
}

static void finds_a_sphere_from_its_centre(void **state) {
    (void)state;
    outcome result = solve_written((written){.objective = "2xx + 2xy + 2yy / xx + yy",
                                             {{-1, "x", 1}, {-1, "y", 1}},
                                             .constraints = {{1, "xx + yy", 1}}},
                                   (double[]){0, 0});
    assert_true(result.found);
    expect_near(result.value, 1, 1e-10);
}

static void meets_a_constraint_written_in_small_units(void **state) {
    (void)state;
    outcome result = solve_written((written){.objective = "x + y",
                                             {{-3, "x", 3}, {-3, "y", 3}},
                                             .constraints = {{-NONE, "1e-14xx + 1e-14yy", 2e-14}}},
                                   (double[]){3, -2});
    expect_near(result.value, -2, 1e-9);
}

static void stays_on_its_side_of_a_pole(void **state) {
    (void)state;
    written text = {.objective = "x; 0.0001 / x", {{-5, "x", 5}}};
    expect_near(solve_written(text, (double[]){4}).x[0], 0.01, 1e-9);
    outcome plunge = solve_written(text, (double[]){-0.001});
    assert_true(plunge.found && plunge.x[0] < 0 && plunge.value < -1e6);
    assert_true(solve_written(text, (double[]){0}).found);
}

static void leaves_a_saddle(void **state) {
    (void)state;
    written text = {.objective = "xy", {{-1, "x", 1}, {-1, "y", 1}}};
    assert_true(solve_written(text, (double[]){0, 0}).value == -1);
}

static void brings_a_square_to_zero(void **state) {
    (void)state;
    written text = {.objective = "xx - 0.6x + 0.09 + 2yy", {{-1, "x", 1}, {-1, "y", 9}}};
    outcome result = solve_written(text, (double[]){1, 9});
    expect_near(result.x[0], 0.3, 1e-15);
    expect_near(result.x[1], 0, 1e-15);
}

static void reports_that_nothing_is_feasible(void **state) {
    (void)state;
    written text = {.variables = {{0, "x", 2}, {0, "y", 2}},
                    .constraints = {{3, "x + y", NONE}, {-NONE, "xx + yy", 4}}};
    assert_false(solve_written(text, (double[]){1, 1}).found);
    text.constraints[1].upper = 4.6;
    assert_true(solve_written(text, (double[]){0, 2}).found);
    text.integers = "xy";
    assert_false(solve_written(text, (double[]){1.5, 1.5}).found);
}

static void expect_no_better_point_nearby(const instance *made, const outcome *result) {
    static double x[ROOM];
    for (int j = 0; j < made->n; j++)
        x[j] = result->x[j] + 1e-7 * (made->planted[j] - result->x[j]);
    outcome again = solve_from(made->problem, x);
    assert_true(again.found);
    expect_near(again.value, result->value, 1e-9);
}

static void converges_on_random_problems(void **state) {
    (void)state;
    const instance_shape shapes[] = {
        {3, .ratios = 12, FORM_ANY, FORM_ANY, .rows = 4},
        {7, .ratios = 2, FORM_ANY, FORM_ANY, .rows = 3, .equalities = 2, .fixed = 1},
        {5, .ratios = 3, FORM_ANY, FORM_ANY, .quadratic_constraints = 2, .ratio_constraints = 1},
        {5, .ratios = 3, FORM_ANY, FORM_ANY, .rows = 1, .curved_equalities = 2},
        {70, .ratios = 3, FORM_AFFINE, FORM_AFFINE, .rows = 10, .equalities = 2},
        {70, .ratios = 20, FORM_ANY, FORM_ANY, .terms = 3, .rows = 20, .ratio_constraints = 3}};
    for (int k = 0; k < COUNT_OF(shapes); k++)
        for (uint64_t seed = 0; seed < (shapes[k].continuous > 10 ? 5 : 60); seed++) {
            instance made = instance_create(shapes[k], seed);
            outcome result = solve_from(made.problem, made.planted);
            double planted = ratiod_objective_value(made.problem, made.planted);
            assert_true(result.found);
            expect_at_most(result.value, sense_sign(made.problem) * planted + 1e-12);
            expect_no_better_point_nearby(&made, &result);
            outcome repeat = solve_from(made.problem, made.planted);
            assert_memory_equal(result.x, repeat.x, sizeof result.x);
            instance_free(&made);
        }
}

static void expect_no_better_exchange(const instance *made, const outcome *result) {
    double x[ROOM];
    for (int up = -1; up < made->n; up++)
        for (int down = -1; down < made->n; down++) {
            memcpy(x, result->x, (size_t)made->n * sizeof *x);
            if (up >= 0)
                x[up]++;
            if (down >= 0)
                x[down]--;
            double value = sense_sign(made->problem) * ratiod_objective_value(made->problem, x);
            if (ratiod_max_violation(made->problem, x) == 0)
                expect_at_most(result->value, value + 1e-10);
        }
}

static void integer_points_have_no_better_neighbour(void **state) {
    (void)state;
    instance_shape shape = {0, 3, 9, 3, FORM_ANY, FORM_ANY, .rows = 2, .quadratic_constraints = 1};
    for (uint64_t seed = 0; seed < 100; seed++) {
        instance made = instance_create(shape, seed);
        outcome result = solve_from(made.problem, made.planted);
        assert_true(result.found);
        expect_no_better_exchange(&made, &result);
        instance_free(&made);
    }
}

/* Nearest rounding switches everything off, and then nothing can add up to one. */
static void rounding_respects_the_rows(void **state) {
    (void)state;
    outcome result = solve_written(
        (written){.objective = "3xx + 2yy + zz",
                  {{0, "x", 1}, {0, "y", 1}, {0, "z", 1}, {0, "a", 1}, {0, "b", 1}, {0, "c", 1}},
                  "abc",
                  {{1, "x + y + z", 1},
                   {-NONE, "x - a", 0},
                   {-NONE, "y - b", 0},
                   {-NONE, "z - c", 0},
                   {-NONE, "a + b + c", 2}}},
        (double[]){0.4, 0.3, 0.3, 0.4, 0.3, 0.3});
    assert_true(result.found);
    expect_near(result.value, 2.0 / 3, 1e-12);
}

static bool always(void *context) {
    (void)context;
    return true;
}

static void large_problems_are_solved_or_interrupted(void **state) {
    (void)state;
    static const double zero[ROOM];
    const instance_shape shapes[] = {
        {ROOM, .ratios = 1500, FORM_SQUARES, FORM_AFFINE, .terms = 3},
        {600, .ratios = 300, FORM_ANY, FORM_ANY, .terms = 3, .rows = 200, .equalities = 20}};
    for (int k = 0; k < COUNT_OF(shapes); k++) {
        instance made = instance_create(shapes[k], 1);
        outcome result = solve_from(made.problem, zero);
        assert_true(result.found);
        expect_at_most(result.value, sense_sign(made.problem) *
                                         ratiod_objective_value(made.problem, made.planted));
        outcome stopped = solve_until(made.problem, zero, (interrupt){always, NULL});
        assert_true(stopped.work < result.work / 4);
        instance_free(&made);
    }
}

static void large_curved_and_integer_problems_get_a_point(void **state) {
    (void)state;
    static double start[ROOM];
    const instance_shape shapes[] = {
        {400, .ratios = 200, FORM_SQUARES, FORM_AFFINE, .terms = 3, .quadratic_constraints = 60,
         .packing = true},
        {100, 0, 500, 200, FORM_AFFINE, FORM_AFFINE, .terms = 4, .rows = 300, .packing = true}};
    for (int k = 0; k < COUNT_OF(shapes); k++) {
        instance made = instance_create(shapes[k], 1);
        for (int j = 0; j < made.n; j++)
            start[j] = 0.6;
        assert_true(solve_from(made.problem, start).found);
        instance_free(&made);
    }
}

/* Gradient steps carry news one link a step, so only an LP can straighten a chain this long. */
static void a_long_chain_of_equalities_is_met(void **state) {
    (void)state;
    enum { LINKS = 900 };
    static double start[ROOM];
    ratiod_problem *problem = ratiod_problem_create();
    for (int j = 0; j <= LINKS; j++) {
        start[j] = j < LINKS / 2 ? 1000 : 0;
        assert_int_equal(ratiod_add_variable(problem, &(ratiod_variable){.upper = 1000}),
                         RATIOD_OK);
        ratiod_constraint link = {
            {2, (int[]){j - 1, j}, (double[]){-1, 1}, 0}, .lower = 1, .upper = 1};
        if (j > 0)
            assert_int_equal(ratiod_add_constraint(problem, &link), RATIOD_OK);
    }
    ratiod_ratio first = {
        1, {.linear = {1, (int[]){0}, (double[]){-1}, 0}}, {.linear.constant = 1}, NULL};
    assert_int_equal(ratiod_add_ratio(problem, &first), RATIOD_OK);
    outcome result = solve_from(problem, start);
    assert_true(result.found);
    expect_near(result.value, LINKS - 1000, 1e-10);
    ratiod_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lands_exactly_on_a_bound),
        cmocka_unit_test(converges_from_any_corner_of_a_badly_scaled_box),
        cmocka_unit_test(finds_a_sphere_from_its_centre),
        cmocka_unit_test(meets_a_constraint_written_in_small_units),
        cmocka_unit_test(stays_on_its_side_of_a_pole),
        cmocka_unit_test(leaves_a_saddle),
        cmocka_unit_test(brings_a_square_to_zero),
        cmocka_unit_test(reports_that_nothing_is_feasible),
        cmocka_unit_test(converges_on_random_problems),
        cmocka_unit_test(integer_points_have_no_better_neighbour),
        cmocka_unit_test(rounding_respects_the_rows),
        cmocka_unit_test(large_problems_are_solved_or_interrupted),
        cmocka_unit_test(large_curved_and_integer_problems_get_a_point),
        cmocka_unit_test(a_long_chain_of_equalities_is_met)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
