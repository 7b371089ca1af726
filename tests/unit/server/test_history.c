#include "unit.h"

#include <math.h>

#include "worker/history.h"

/* Maximise x in [0, 10]. */
static int make_problem(void **state) {
    ratiod_problem *problem = ratiod_problem_create();
    ratiod_set_sense(problem, RATIOD_MAXIMIZE);
    ratiod_add_variable(problem, &(ratiod_variable){"x", 0, 10, RATIOD_CONTINUOUS});
    ratiod_add_ratio(problem, &(ratiod_ratio){.weight = 1,
                                              .numerator.linear = {1, (int[]){0}, (double[]){1}, 0},
                                              .denominator.linear.constant = 1});
    *state = problem;
    return 0;
}

static int free_problem(void **state) {
    ratiod_problem_free(*state);
    return 0;
}

static json_t *job_with_best(const char *variable) {
    return json_pack("{sss{sfsisf}s{s{sf}}s{sfsi}s{sf}}", "release", ratiod_version(), "point",
                     "seconds", 7.0, "nodes", 30, "bound", 9.0, "best", "solution", variable, 4.0,
                     "inherited", "seconds", 5.0, "nodes", 20, "options", "time_limit", 3.0);
}

static void the_point_and_bound_carry_over(void **state) {
    history past;
    json_t *job = job_with_best("x");
    assert_true(history_load(&past, *state, job));
    const ratiod_progress *last = &past.last;
    assert_true(last->objective == 4 && last->solution[0] == 4 && last->bound == 9);
    assert_true(last->gap == 5 && last->seconds == 7 && last->nodes == 30);
    history_free(&past);
    json_decref(job);
}

static void progress_is_never_worse_than_before(void **state) {
    history past;
    json_t *job = job_with_best("x");
    assert_true(history_load(&past, *state, job));
    static const double reported[][2] = {{NAN, 4}, {3, 4}, {5, 5}};
    for (size_t i = 0; i < sizeof reported / sizeof *reported; i++) {
        const double *x = reported[i];
        ratiod_progress now = {.objective = *x, .bound = 8, .gap = 8 - *x, .solution = x};
        history_keep_best(&past, RATIOD_MAXIMIZE, &now);
        assert_true(now.objective == x[1] && *now.solution == x[1] && now.gap == 8 - x[1]);
    }
    history_free(&past);
    json_decref(job);
}

static void another_release_only_suggests_its_point(void **state) {
    history past;
    json_t *job = job_with_best("x");
    json_object_set_new(job, "release", json_string("0.0.1"));
    assert_true(history_load(&past, *state, job));
    assert_true(past.last.solution[0] == 4 && isnan(past.last.bound) && past.last.nodes == 30);
    ratiod_progress now = {.objective = 3, .bound = 3.5};
    history_keep_best(&past, RATIOD_MAXIMIZE, &now);
    assert_true(now.objective == 3 && now.bound == 3.5);
    history_free(&past);
    json_decref(job);
}

static void a_point_that_lacks_a_variable_is_left_out(void **state) {
    history past;
    json_t *job = job_with_best("y");
    assert_true(history_load(&past, *state, job));
    assert_true(!past.last.solution && isnan(past.last.objective) && past.last.bound == 9);
    history_free(&past);
    json_decref(job);
}

static void the_limits_leave_out_what_was_inherited(void **state) {
    history past;
    json_t *job = job_with_best("x");
    assert_true(history_load(&past, *state, job));
    static const int64_t limits[][2] = {{25, 15}, {10, 1}, {0, 0}};
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++) {
        ratiod_options options = {.node_limit = limits[i][0]};
        history_charge(&past, job, &options);
        assert_true(options.time_limit == 1 && options.node_limit == limits[i][1]);
    }
    history_free(&past);
    json_decref(job);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_point_and_bound_carry_over),
                                       cmocka_unit_test(progress_is_never_worse_than_before),
                                       cmocka_unit_test(another_release_only_suggests_its_point),
                                       cmocka_unit_test(a_point_that_lacks_a_variable_is_left_out),
                                       cmocka_unit_test(the_limits_leave_out_what_was_inherited)};
    return cmocka_run_group_tests(tests, make_problem, free_problem);
}
