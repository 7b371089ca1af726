/* Whatever a large model's shape, the solver keeps looking at its interrupt, and soon obeys it.
 *
 * For a longer search, STOPPING_SCALE multiplies the terms of each model and all that is allowed.
 * An argument picks the shapes whose names match it. */
#include "../core/expect.h"
#include "api/request.h"
#include "counting.h"
#include "shapes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* In basic blocks. One pass over a model takes a few million, and a quadratic loop far more. */
static const double longest_gap = 3e7, between_stops = 1.5e7, whole_solve = 1.5e8;

static double scale(void) {
    const char *given = getenv("STOPPING_SCALE");
    return given ? strtod(given, NULL) : 1;
}

static api_request read_shape(const shape *kind) {
    char *text = NULL;
    int size =
        asprintf(&text,
                 "param n = %d\n"
                 "param r[k] = (1 + mod(k*k*k + 17*k*k + 5, 10007))/10000 for k in 0..%d\n"
                 "param c[i] = (1 + mod(i*i*37 + 11*i, 99991))/100000 for i in 0..n\n%s",
                 (int)(kind->n * pow(scale(), 1.0 / kind->degree)), RANDOM_COUNT - 1, kind->text);
    assert_true(size > 0);
    api_request request;
    api_error error;
    api_limits limits = api_no_limits();
    if (!api_read_request(text, (size_t)size, &limits, &request, &error))
        fail_msg("%s", error.detail);
    free(text);
    return request;
}

static void solve_counted(const api_request *request) {
    ratiod_options options = request->options.values;
    ratiod_result result;
    options.threads = 1;
    options.time_limit = 1e-9 * whole_solve * scale();
    counting_begin(
        (patience){(int64_t)(longest_gap * scale()), (int64_t)(between_stops * scale())});
    if (ratiod_solve_run(request->problem, &options, ratiod_run_create(), &result) != RATIOD_OK) {
        print_error("%s\n", result.message);
        _exit(1);
    }
    counting_end();
}

static void looks_often_and_stops_soon(void **state) {
    api_request request = read_shape(*state);
    pid_t solver = fork();
    if (solver == 0)
        solve_counted(&request);
    int status = 0;
    assert_int_equal(waitpid(solver, &status, 0), solver);
    api_request_free(&request);
    assert_int_equal(status, 0);
}

int main(int argc, char **argv) {
    struct CMUnitTest tests[shape_count];
    for (int k = 0; k < shape_count; k++)
        tests[k] = (struct CMUnitTest){.name = shapes[k].name,
                                       .test_func = looks_often_and_stops_soon,
                                       .initial_state = (void *)&shapes[k]};
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
