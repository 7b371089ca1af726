#include "unit.h"

#include <math.h>

#include "worker/history.h"

typedef struct {
    ratiod_problem *problem;
    history past;
} fixture;

/* Maximise x in [0, 10]; an earlier attempt had reached x = 4 and proven 9. */
static int resume(void **state) {
    static fixture self;
    self.problem = ratiod_problem_create();
    ratiod_set_sense(self.problem, RATIOD_MAXIMIZE);
    ratiod_add_variable(self.problem, &(ratiod_variable){"x", 0, 10, RATIOD_CONTINUOUS});
    ratiod_add_ratio(self.problem,
                     &(ratiod_ratio){.weight = 1,
                                     .numerator.linear = {1, (int[]){0}, (double[]){1}, 0},
                                     .denominator.linear.constant = 1});
    json_t *job = json_pack("{s{sfsisf}s{s{sf}}}", "point", "seconds", 2.0, "nodes", 30, "bound",
                            9.0, "checkpoint", "solution", "x", 4.0);
    bool loaded = history_load(&self.past, self.problem, job);
    json_decref(job);
    *state = &self;
    return loaded ? 0 : -1;
}

static int release(void **state) {
    fixture *self = *state;
    history_free(&self->past);
    ratiod_problem_free(self->problem);
    return 0;
}

static ratiod_result joined(void **state, ratiod_status status, double *x, double bound) {
    double objective = x ? *x : NAN;
    ratiod_result now = {.status = status,
                         .objective = objective,
                         .bound = bound,
                         .gap = bound - objective,
                         .solution = x,
                         .nodes = 1,
                         .seconds = 1};
    return history_join_result(&((fixture *)*state)->past, &now);
}

static void a_stop_before_any_progress_keeps_the_earlier_point_and_bound(void **state) {
    ratiod_result result = joined(state, RATIOD_TIME_LIMIT, NULL, NAN);
    assert_true(result.objective == 4 && result.solution[0] == 4 && result.max_violation == 0);
    assert_true(result.bound == 9 && result.gap == 5 && result.seconds == 3 && result.nodes == 31);
}

static void the_better_point_and_the_tighter_bound_win(void **state) {
    ratiod_result result = joined(state, RATIOD_CANCELLED, (double[]){5}, 10);
    assert_true(result.objective == 5 && result.solution[0] == 5 && result.bound == 9);
    result = joined(state, RATIOD_CANCELLED, (double[]){3}, 8);
    assert_true(result.objective == 4 && result.solution[0] == 4 && result.gap == 4);
}

static void a_verdict_is_not_mixed_with_the_past(void **state) {
    ratiod_result result = joined(state, RATIOD_DENOMINATOR_ZERO, NULL, NAN);
    assert_true(isnan(result.bound) && isnan(result.objective) && !result.solution);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_stop_before_any_progress_keeps_the_earlier_point_and_bound),
        cmocka_unit_test(the_better_point_and_the_tighter_bound_win),
        cmocka_unit_test(a_verdict_is_not_mixed_with_the_past)};
    return cmocka_run_group_tests(tests, resume, release);
}
