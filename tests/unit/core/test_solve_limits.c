/* Solves that are stopped, watched or given a start. */
#include "solving.h"
#include "written.h"

#include <time.h>

static void expect_true_partial_result(const instance *made, const ratiod_result *result) {
    expect_bound_allows(made->problem, result,
                        ratiod_objective_value(made->problem, made->planted));
}

static void stops_at(ratiod_options options, ratiod_status status) {
    instance made = hard_instance();
    ratiod_result result = solve_expecting(made.problem, &options, status);
    expect_true_partial_result(&made, &result);
    if (status != RATIOD_TIME_LIMIT)
        assert_true(result.solution && !isnan(result.bound));
    if (status == RATIOD_NODE_LIMIT)
        assert_int_equal(result.nodes, options.node_limit);
    ratiod_result_free(&result);
    instance_free(&made);
}

static void node_limit_keeps_point_and_bound(void **state) {
    (void)state;
    ratiod_options options = test_options();
    options.node_limit = 3;
    stops_at(options, RATIOD_NODE_LIMIT);
}

static void memory_limit_keeps_point_and_bound(void **state) {
    (void)state;
    ratiod_options options = test_options();
    options.memory_limit = 4096;
    stops_at(options, RATIOD_MEMORY_LIMIT);
}

static void time_limit_stops_either_method(void **state) {
    (void)state;
    for (int k = 0; k < 4; k++) {
        ratiod_options options = test_options();
        options.method = k % 2 ? RATIOD_METHOD_PAPER : RATIOD_METHOD_AUTO;
        options.time_limit = k < 2 ? 1e-9 : 0.05;
        stops_at(options, RATIOD_TIME_LIMIT);
    }
}

typedef struct {
    const ratiod_problem *problem;
    int calls, cancel_at;
    ratiod_progress last;
} watcher;

/* Sleeping makes the solver's next look at the clock a call, so that each phase gets its turn. */
static bool watch(const ratiod_progress *now, void *context) {
    watcher *w = context;
    double sign = sense_sign(w->problem);
    assert_true(w->calls <= w->cancel_at);
    if (w->calls > 0) {
        assert_true(now->seconds >= w->last.seconds && now->nodes >= w->last.nodes);
        assert_true(isnan(w->last.objective) || sign * now->objective <= sign * w->last.objective);
        assert_true(isnan(w->last.bound) || sign * now->bound >= sign * w->last.bound);
    }
    if (now->solution) {
        expect_near(ratiod_objective_value(w->problem, now->solution), now->objective, 1e-12);
        assert_true(now->improved || now->objective == w->last.objective);
    }
    w->last = *now;
    nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
    return w->calls++ < w->cancel_at;
}

/* Returns how many of the solves were cancelled before they ended. */
static int cancel_at_each_call(const ratiod_problem *problem, ratiod_method method,
                               double feasible_value) {
    for (int cancel_at = 0; cancel_at < 10; cancel_at++) {
        watcher w = {problem, .cancel_at = cancel_at};
        ratiod_options options = test_options();
        options.method = method;
        options.callback = watch;
        options.context = &w;
        ratiod_result result = solve_checked(problem, &options);
        ratiod_status status = result.status;
        expect_bound_allows(problem, &result, feasible_value);
        if (w.calls > 0 && !isnan(w.last.objective))
            expect_at_most(sense_sign(problem) * (result.objective - w.last.objective), 0);
        ratiod_result_free(&result);
        if (status == RATIOD_OPTIMAL)
            return cancel_at;
        assert_int_equal(status, RATIOD_CANCELLED);
    }
    return 10;
}

static void cancel_is_heeded_in_the_search(void **state) {
    (void)state;
    instance made = hard_instance();
    double value = ratiod_objective_value(made.problem, made.planted);
    assert_int_equal(cancel_at_each_call(made.problem, RATIOD_METHOD_AUTO, value), 10);
    assert_int_equal(cancel_at_each_call(made.problem, RATIOD_METHOD_PAPER, value), 10);
    instance_free(&made);
}

/* These spend their first calls on finding bounds and on proving that denominators keep a sign. */
static void cancel_is_heeded_before_the_search(void **state) {
    (void)state;
    const written problems[] = {{.objective = "x + y",
                                 {{0.01, "x", NONE}, {0.01, "y", NONE}},
                                 .constraints = {{-NONE, "1 / x; 4 / y", 1}}},
                                {.objective = "10xx + 2xy + 10yy / xx + yy",
                                 {{-1, "x", 1}, {-1, "y", 1}},
                                 .constraints = {{1, "xx + yy", 1}}}};
    for (int k = 0; k < COUNT_OF(problems); k++) {
        ratiod_problem *problem = written_problem(&problems[k]);
        assert_true(cancel_at_each_call(problem, RATIOD_METHOD_AUTO, 9) > 0);
        ratiod_problem_free(problem);
    }
}

static void a_start_is_never_lost(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 20; seed++) {
        instance made = instance_create(
            (instance_shape){3, (int)(seed % 2), 0, 10, FORM_ANY, FORM_SQUARES, .rows = 2}, seed);
        ratiod_options options = test_options();
        ratiod_result best = solve_expecting(made.problem, &options, RATIOD_OPTIMAL);
        options.start = best.solution;
        options.abs_gap = 1e9;
        ratiod_result started = solve_expecting(made.problem, &options, RATIOD_OPTIMAL);
        expect_near(started.objective, best.objective, 1e-6);
        ratiod_result_free(&started);
        ratiod_result_free(&best);
        instance_free(&made);
    }
}

static void a_bad_start_does_no_harm(void **state) {
    (void)state;
    ratiod_problem *problem = written_problem(&(written){.objective = "x / y; y / x + 1",
                                                         {{0, "x", 3}, {1, "y", 3}},
                                                         "y",
                                                         {{2, "x + y", NONE}, {1, "x", NONE}}});
    const double starts[][2] = {{NAN, NAN}, {NAN, 2}, {0, 1}, {-1, 0}, {1e300, -1e300}, {1, 1.5}};
    for (int k = 0; k < COUNT_OF(starts); k++) {
        ratiod_options options = test_options();
        options.start = starts[k];
        ratiod_result result = solve_expecting(problem, &options, RATIOD_OPTIMAL);
        expect_near(result.objective, 1.5, 1e-6);
        ratiod_result_free(&result);
    }
    ratiod_problem_free(problem);
}

static void a_gap_of_zero_ends_with_a_true_bound(void **state) {
    (void)state;
    ratiod_problem *problem = written_problem(&(written){.objective = "x; 2 / x", {{1, "x", 3}}});
    ratiod_options options = test_options();
    options.abs_gap = options.rel_gap = 0;
    ratiod_result result = solve_expecting(problem, &options, RATIOD_STALLED);
    expect_at_most(result.bound, 2 * sqrt(2));
    expect_at_most(result.gap, 1e-9);
    ratiod_result_free(&result);
    ratiod_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(node_limit_keeps_point_and_bound),
                                       cmocka_unit_test(memory_limit_keeps_point_and_bound),
                                       cmocka_unit_test(time_limit_stops_either_method),
                                       cmocka_unit_test(cancel_is_heeded_in_the_search),
                                       cmocka_unit_test(cancel_is_heeded_before_the_search),
                                       cmocka_unit_test(a_start_is_never_lost),
                                       cmocka_unit_test(a_bad_start_does_no_harm),
                                       cmocka_unit_test(a_gap_of_zero_ends_with_a_true_bound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
