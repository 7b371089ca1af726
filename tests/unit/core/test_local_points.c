/* Finding points where rounding and dense steps do not: annealing, RINS and linear programs. */
#include "local/local.h"
#include "shortfalls.h"
#include "solving.h"
#include "support/random.h"

enum { ROOM = 1000 };

static void add_variables(ratiod_problem *problem, int count, ratiod_variable variable) {
    for (int j = 0; j < count; j++)
        assert_int_equal(ratiod_add_variable(problem, &variable), RATIOD_OK);
}

static void add_at_most(ratiod_problem *problem, ratiod_affine f, double upper) {
    ratiod_constraint row = {.linear = f, .lower = -HUGE_VAL, .upper = upper};
    assert_int_equal(ratiod_add_constraint(problem, &row), RATIOD_OK);
}

static void add_term(ratiod_problem *problem, int j, double weight) {
    ratiod_ratio term = {
        weight, {.linear = {1, &j, (double[]){1}, 0}}, {.linear.constant = 1}, NULL};
    assert_int_equal(ratiod_add_ratio(problem, &term), RATIOD_OK);
}

/* Job a ends before job b starts if the binary has the given value. Jobs have a start and a length.
 */
static void add_precedence(ratiod_problem *problem, int a, int b, int binary, int value,
                           double end) {
    add_at_most(problem,
                (ratiod_affine){4, (int[]){2 * a, 2 * a + 1, 2 * b, binary},
                                (double[]){1, 1, -1, value ? end : -end}, 0},
                value ? end : 0);
}

/* One machine must run every job within its window, each for at least the root of its size. The
 * windows are drawn around one order that leaves almost no time idle. */
static ratiod_problem *tight_schedule(int jobs, uint64_t seed) {
    ratiod_problem *problem = ratiod_problem_create();
    double lengths[ROOM], starts[ROOM], end = 0;
    for (int k = 0; k < jobs; k++) {
        int job = k * 7 % jobs;
        starts[job] = end;
        end += (lengths[job] = random_between(&seed, 1, 4)) + 0.01;
    }
    for (int job = 0; job < jobs; job++) {
        add_variables(problem, 1,
                      (ratiod_variable){.lower = fmax(starts[job] - random_between(&seed, 0, 9), 0),
                                        .upper = starts[job] + random_between(&seed, 0, 9)});
        add_variables(problem, 1, (ratiod_variable){.lower = 0.5, .upper = 5});
    }
    add_variables(problem, jobs * (jobs - 1) / 2,
                  (ratiod_variable){.upper = 1, .type = RATIOD_BINARY});
    for (int a = 0, binary = 2 * jobs; a < jobs; a++) {
        int length = 2 * a + 1;
        ratiod_ratio square = {
            1, {.entry_count = 1, &length, &length, (double[]){1}}, {.linear.constant = 1}, NULL};
        ratiod_constraint size = {.ratio_count = 1,
                                  .ratios = &square,
                                  .lower = lengths[a] * lengths[a],
                                  .upper = HUGE_VAL};
        assert_int_equal(ratiod_add_constraint(problem, &size), RATIOD_OK);
        add_at_most(problem, (ratiod_affine){2, (int[]){2 * a, length}, (double[]){1, 1}, 0}, end);
        add_term(problem, 2 * a, random_between(&seed, 1, 5));
        for (int b = 0; b < a; b++, binary++) {
            add_precedence(problem, a, b, binary, 1, end);
            add_precedence(problem, b, a, binary, 0, end);
        }
    }
    return problem;
}

static void annealing_finds_a_point_and_then_better_ones(void **state) {
    (void)state;
    shortfalls unimproved = {.seeds = 6};
    for (uint64_t seed = 0; seed < (uint64_t)unimproved.seeds; seed++) {
        ratiod_problem *problem = tight_schedule(12, seed);
        model m;
        double first[ROOM], second[ROOM];
        assert_true(model_build(&m, problem, NULL, NULL, (interrupt){0}));
        local_solver *solver = local_create(&m, (interrupt){0});
        assert_true(local_seek(solver, 300000000, NULL, HUGE_VAL, first));
        expect_at_most(ratiod_max_violation(problem, first), 1e-9);
        double target = 0.999 * ratiod_objective_value(problem, first);
        bool improved = local_seek(solver, 100000000, first, target, second);
        note_shortfall(&unimproved, (int)seed, !improved);
        if (improved) {
            expect_at_most(ratiod_max_violation(problem, second), 1e-9);
            expect_at_most(ratiod_objective_value(problem, second), target);
        }
        local_free(solver);
        model_free(&m);
        ratiod_problem_free(problem);
    }
    expect_listed(&unimproved, "1");
}

/* It is long enough for RINS, whose searches share the tree's workspace and must leave it true. */
static void a_long_search_keeps_its_best_point(void **state) {
    (void)state;
    ratiod_problem *problem = tight_schedule(16, 1);
    ratiod_options options = test_options();
    options.node_limit = 400;
    ratiod_result first = solve_checked(problem, &options);
    assert_non_null(first.solution);
    options.debug_solution = first.solution;
    ratiod_result traced = solve_checked(problem, &options);
    expect_consistent(problem, &first, &traced);
    ratiod_result_free(&first);
    ratiod_result_free(&traced);
    ratiod_problem_free(problem);
}

/* Each link has x[k + 1] = x[k] + u[k]^2, and the last x is least where every u is. */
static void a_long_chain_of_curved_equalities_is_met(void **state) {
    (void)state;
    enum { LINKS = 300 };
    ratiod_problem *problem = ratiod_problem_create();
    add_variables(problem, LINKS + 1, (ratiod_variable){.upper = 100});
    add_variables(problem, LINKS, (ratiod_variable){.lower = 0.1, .upper = 0.5});
    for (int k = 0; k < LINKS; k++) {
        int u = LINKS + 1 + k;
        ratiod_ratio square = {
            1, {.entry_count = 1, &u, &u, (double[]){1}}, {.linear.constant = 1}, NULL};
        ratiod_constraint link = {.linear = {2, (int[]){k, k + 1}, (double[]){1, -1}, 0},
                                  .ratio_count = 1,
                                  .ratios = &square};
        assert_int_equal(ratiod_add_constraint(problem, &link), RATIOD_OK);
    }
    add_term(problem, LINKS, 1);
    model m;
    double x[ROOM];
    uint64_t seed = 1;
    assert_true(model_build(&m, problem, NULL, NULL, (interrupt){0}));
    for (int j = 0; j < m.n; j++)
        x[j] = random_between(&seed, m.lower[j], m.upper[j]);
    local_solver *solver = local_create(&m, (interrupt){0});
    assert_true(local_solve(solver, x));
    expect_at_most(ratiod_max_violation(problem, x), 1e-9);
    expect_near(x[LINKS], LINKS * 0.01, 1e-8);
    local_free(solver);
    model_free(&m);
    ratiod_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(annealing_finds_a_point_and_then_better_ones),
        cmocka_unit_test(a_long_search_keeps_its_best_point),
        cmocka_unit_test(a_long_chain_of_curved_equalities_is_met)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
