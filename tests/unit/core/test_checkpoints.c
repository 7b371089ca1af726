/* Solves that are stopped and go on from their checkpoints, with each way of bounding. */
#include "api/request.h"
#include "solving.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { AMPLE = 1 << 26 };

typedef struct {
    const char *name;
    instance_shape shape;
    unsigned seed;
    ratiod_method method;
} family;

static family families[] = {
    {"the Taylor bound",
     {5, .ratios = 10, FORM_ENTRIES, FORM_SQUARES, .rows = 3},
     1,
     RATIOD_METHOD_AUTO},
    {"the lifted bound",
     {0, 12, 20, 2, FORM_AFFINE, FORM_AFFINE, .rows = 6, .equalities = 1},
     1,
     RATIOD_METHOD_AUTO},
    {"a race", {16, .ratios = 6, FORM_AFFINE, FORM_AFFINE, .rows = 8}, 2, RATIOD_METHOD_AUTO},
    {"the level search",
     {10, .ratios = 1, FORM_ENTRIES, FORM_SQUARES, .rows = 4},
     1,
     RATIOD_METHOD_AUTO},
    {"the cycle bound",
     {0, 0, 30, 1, FORM_ENTRIES, FORM_CONSTANT, .rows = 2},
     1,
     RATIOD_METHOD_AUTO},
    {"the paper's method",
     {3, .ratios = 2, FORM_FACTORED, FORM_FACTORED, .rows = 2, .packing = true},
     1,
     RATIOD_METHOD_PAPER}};

/* A solve in several legs. */
typedef struct {
    const ratiod_problem *problem;
    ratiod_options options;
    size_t most_bytes;
    ratiod_result result;
    unsigned char *checkpoint;
    size_t size;
    int legs;
    atomic_int saves;
    bool resumed;
} journey;

static void keep(const void *bytes, size_t size, void *context) {
    journey *j = context;
    j->checkpoint = realloc(j->checkpoint, size);
    memcpy(j->checkpoint, bytes, size);
    j->size = size;
    j->saves++;
}

static void run_leg(journey *j, int64_t node_limit) {
    ratiod_run *run = ratiod_run_create();
    ratiod_result last = j->result;
    unsigned char *given =
        j->checkpoint ? memcpy(malloc(j->size + 1), j->checkpoint, j->size) : NULL;
    ratiod_progress earlier = {last.seconds, last.nodes,    last.objective, last.bound,
                               last.gap,     last.solution, false};
    ratiod_run_save(run, keep, j, j->most_bytes);
    if (j->legs++ > 0)
        assert_int_equal(ratiod_run_continue(run, &earlier, given, j->size), RATIOD_OK);
    j->options.node_limit = node_limit;
    assert_int_equal(ratiod_solve_run(j->problem, &j->options, run, &j->result), RATIOD_OK);
    j->resumed = ratiod_run_resumed(run);
    assert_true(j->size <= j->most_bytes);
    ratiod_run_free(run);
    ratiod_result_free(&last);
    free(given);
}

static void end_journey(journey *j, const ratiod_result *whole) {
    assert_string_equal(ratiod_status_name(j->result.status), "optimal");
    expect_consistent(j->problem, whole, &j->result);
    ratiod_result_free(&j->result);
    free(j->checkpoint);
}

/* Once the search is under way, every leg must take up the last one's nodes. */
static int64_t go_in_legs(journey j, const ratiod_result *whole, int stops) {
    for (int leg = 0; leg <= stops && (leg == 0 || j.result.status != RATIOD_OPTIMAL); leg++) {
        int saves = j.saves;
        run_leg(&j, leg < stops ? whole->nodes / (stops + 1) + 1 : 0);
        assert_int_equal(j.resumed, saves > 0);
        expect_bound_allows(j.problem, &j.result, whole->objective);
    }
    assert_true(j.saves > 0);
    int64_t nodes = j.result.nodes;
    end_journey(&j, whole);
    return nodes;
}

static journey journey_for(const family *kind, const instance *made, ratiod_result *whole) {
    journey j = {.problem = made->problem, .options = test_options(), .most_bytes = AMPLE};
    j.options.method = kind->method;
    j.options.rel_gap = kind->method == RATIOD_METHOD_PAPER ? 1e-1 : j.options.rel_gap;
    *whole = solve_expecting(made->problem, &j.options, RATIOD_OPTIMAL);
    return j;
}

static void stops_lose_no_point_and_little_work(void **state) {
    const family *kind = *state;
    instance made = instance_create(kind->shape, kind->seed);
    ratiod_result whole;
    journey j = journey_for(kind, &made, &whole);
    /* Starting at the optimum keeps the heuristics' luck out of the count. */
    journey informed = j;
    informed.options.start = whole.solution;
    ratiod_result proof = solve_expecting(made.problem, &informed.options, RATIOD_OPTIMAL);
    int64_t nodes = go_in_legs(informed, &proof, 3);
    print_message("%lld nodes, and %lld with three stops\n", (long long)proof.nodes,
                  (long long)nodes);
    expect_at_most((double)nodes, 1.3 * (double)proof.nodes + 50);
    ratiod_result_free(&proof);

    j.options.debug_solution = whole.solution;
    go_in_legs(j, &whole, 7);
    j.options.threads = 3;
    j.options.debug_solution = made.planted;
    go_in_legs(j, &whole, 3);
    j.options.threads = 1;
    j.options.debug_solution = whole.solution;
    j.most_bytes = 4096;
    go_in_legs(j, &whole, 3);
    ratiod_result_free(&whole);
    instance_free(&made);
}

static void take_in_legs(const char *text) {
    api_request request;
    api_error error;
    api_limits limits = api_no_limits();
    assert_true(api_read_request(text, strlen(text), &limits, &request, &error));
    journey j = {.problem = request.problem, .options = test_options(), .most_bytes = AMPLE};
    ratiod_result whole = solve_expecting(j.problem, &j.options, RATIOD_OPTIMAL);
    j.options.debug_solution = whole.solution;
    j.options.threads = 2;
    go_in_legs(j, &whole, 3);
    ratiod_result_free(&whole);
    api_request_free(&request);
}

static void a_fit_goes_on_in_two_threads(void **state) {
    (void)state;
    take_in_legs("param y[i] = 2*exp(-i) + exp(-i/4) + exp(-i/20) + 0.001*sin(i*i) for i in 1..30\n"
                 "min sum((y[i] - sum(a[k]*exp(-c[k]*i) for k in 1..3))^2 for i in 1..30)\n"
                 "0 <= a[k] <= 10 for k in 1..3\n0 <= c[k] <= 3 for k in 1..3");
    take_in_legs("param y[i] = 3/(1 + exp(5 - i/2)) + 0.1*sin(i*i) for i in 1..20\n"
                 "min sum((y[i] - top/(1 + exp(a + b*i)))^2 for i in 1..20)");
}

/* Its M comes from a first point, which each leg must find again. */
static void choices_go_on_in_two_threads(void **state) {
    (void)state;
    take_in_legs("param p[i] = 3 + mod(i*i*7, 11) for i in 1..7\n"
                 "min sum((1 + mod(i, 3))*s[i] for i in 1..7)\n"
                 "s[i] >= mod(5*i, 7) for i in 1..7\n"
                 "s[i] + p[i] <= s[j] or s[j] + p[j] <= s[i] for i in 1..7 for j in 1..7 if i < j");
}

static void piecewise_functions_go_on_in_two_threads(void **state) {
    (void)state;
    take_in_legs(
        "min sum((9 + sin(i))*piecewise(q[i], [0, 2, 5, 9], [0, 6, 8, 19]) for i in 1..12)\n"
        "sum((4 + cos(i*k))*piecewise(q[i], [0, 3, 5, 9], [0, 2, 7, 9]) for i in 1..12) >= 180 + k "
        "for k in 1..4");
}

/* No other bound finishes this within the tests' node limit. */
static void dense_ratios_go_on_in_two_threads(void **state) {
    (void)state;
    take_in_legs(
        "min sum((sum(sin(i*i*k + 3*i*j + j*j)*x[i]*x[j] for i in 1..20 for j in 1..20) + x[k])/"
        "(1.5 + sum((0.5 + 0.4*cos(i*k))*x[i]^2 for i in 1..20)) for k in 1..2)\n"
        "sum(cos(r*i*i + r)*x[i] for i in 1..20) <= 1 for r in 1..6\n"
        "-1 <= x[i] <= 1 for i in 1..20");
}

static void unfit_checkpoints_are_set_aside(void **state) {
    (void)state;
    instance made = instance_create(families[0].shape, 1),
             other = instance_create(families[0].shape, 2);
    ratiod_result whole;
    journey fresh = journey_for(&families[0], &made, &whole);
    for (int fault = 0; fault < 8; fault++) {
        journey j = fresh;
        j.problem = fault == 0 ? other.problem : made.problem;
        j.options.rel_gap *= fault == 1 ? 1000 : 1;
        run_leg(&j, 20);
        assert_int_equal(j.saves, 1);
        if (fault == 0)
            j.result.bound = NAN;
        else if (fault == 2 || fault == 3)
            j.size -= fault == 2 ? 1 : 8;
        else if (fault > 3)
            j.checkpoint[(j.size - 1) * (size_t)(fault - 4) / 3] ^= 4;
        j.problem = made.problem;
        j.options = fresh.options;
        run_leg(&j, 0);
        assert_false(j.resumed);
        end_journey(&j, &whole);
    }
    ratiod_result_free(&whole);
    instance_free(&made);
    instance_free(&other);
}

static void a_full_tree_goes_on_with_more_memory(void **state) {
    (void)state;
    instance made = instance_create(families[0].shape, 1);
    ratiod_result whole;
    journey j = journey_for(&families[0], &made, &whole);
    j.options.memory_limit = 4096;
    run_leg(&j, 0);
    assert_int_equal(j.result.status, RATIOD_MEMORY_LIMIT);
    j.options.memory_limit = 0;
    run_leg(&j, 0);
    assert_true(j.resumed);
    assert_int_equal(j.saves, 1);
    end_journey(&j, &whole);
    ratiod_result_free(&whole);
    instance_free(&made);
}

static void keep_first(const void *bytes, size_t size, void *context) {
    if (((journey *)context)->saves == 0)
        keep(bytes, size, context);
}

static bool until_saved(const ratiod_progress *now, void *context) {
    (void)now;
    return ((const journey *)context)->saves == 0;
}

/* It is taken while other threads are in the middle of their dives. */
static void a_periodic_checkpoint_holds_the_debug_point(void **state) {
    (void)state;
    instance made = hard_instance();
    journey j = {.problem = made.problem, .options = test_options(), .most_bytes = AMPLE};
    j.options.node_limit = 2000;
    j.result = solve_expecting(made.problem, &j.options, RATIOD_NODE_LIMIT);
    ratiod_result first = j.result;
    j.options.debug_solution = first.solution;
    j.options.threads = 2;
    j.options.node_limit = 0;
    ratiod_options watched = j.options;
    watched.callback = until_saved;
    watched.context = &j;
    ratiod_run *run = ratiod_run_create();
    /* A larger one would wait until its cost is small beside the time spent. */
    ratiod_run_save(run, keep_first, &j, 1 << 20);
    assert_int_equal(ratiod_solve_run(made.problem, &watched, run, &j.result), RATIOD_OK);
    assert_int_equal(j.result.status, RATIOD_CANCELLED);
    j.legs = 1;
    run_leg(&j, 10);
    assert_true(j.resumed);
    ratiod_run_free(run);
    ratiod_result_free(&first);
    ratiod_result_free(&j.result);
    free(j.checkpoint);
    instance_free(&made);
}

int main(void) {
    enum { OTHERS = 6 };
    struct CMUnitTest tests[OTHERS + COUNT_OF(families)] = {
        cmocka_unit_test(a_fit_goes_on_in_two_threads),
        cmocka_unit_test(choices_go_on_in_two_threads),
        cmocka_unit_test(piecewise_functions_go_on_in_two_threads),
        cmocka_unit_test(dense_ratios_go_on_in_two_threads),
        cmocka_unit_test(unfit_checkpoints_are_set_aside),
        cmocka_unit_test(a_full_tree_goes_on_with_more_memory),
        cmocka_unit_test(a_periodic_checkpoint_holds_the_debug_point)};
    for (int k = 0; k < COUNT_OF(families); k++)
        tests[OTHERS + k] = (struct CMUnitTest){.name = families[k].name,
                                                .test_func = stops_lose_no_point_and_little_work,
                                                .initial_state = &families[k]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
