/* The table of options, from JSON and from text. */
#include "reading.h"

static void the_table_states_the_library_defaults(void **state) {
    (void)state;
    api_options defaults = api_default_options();
    for (api_option_id id = 0; id < API_OPTION_COUNT; id++) {
        const api_option *option = &api_option_table[id];
        assert_int_equal(option->id, id);
        assert_ptr_equal(api_option_find(option->name, NULL), option);
        assert_ptr_equal(api_option_find(option->flag, NULL), option);
        if (id > API_OPTION_TIME_LIMIT || id == API_OPTION_ABS_GAP)
            continue;
        api_options stated = defaults;
        char wanted[API_OPTION_TEXT_SIZE], got[API_OPTION_TEXT_SIZE];
        assert_true(api_options_set(&stated, id, option->default_text, NULL));
        api_options_text(&defaults, id, wanted);
        api_options_text(&stated, id, got);
        assert_string_equal(got, wanted);
    }
}

static void json_options_and_which_were_given(void **state) {
    (void)state;
    api_request request = must_read(
        "{'objective': 'x + y', 'options': {'method': 'paper', 'abs_gap': 0, 'rel_gap': null,"
        "'time_limit': '2.5', 'node_limit': 1e6, 'memory_limit': 3, 'start': {'y': 4}}}");
    const ratiod_options *values = &request.options.values;
    assert_true(values->method == RATIOD_METHOD_PAPER && values->abs_gap == 0);
    assert_true(values->rel_gap == 1e-6 && values->time_limit == 2.5);
    assert_true(values->node_limit == 1000000 && values->memory_limit == 3 << 20);
    assert_true(isnan(values->start[0]) && values->start[1] == 4);
    for (api_option_id id = 0; id < API_OPTION_COUNT; id++)
        assert_int_equal(request.options.given[id],
                         id == API_OPTION_START ||
                             (id != API_OPTION_REL_GAP && id < API_OPTION_THREADS));
    json_t *written = api_options_json(&request.options);
    json_t *wanted = json_pack("{ss sf sf si si}", "method", "paper", "abs_gap", 0.0, "time_limit",
                               2.5, "node_limit", 1000000, "memory_limit", 3);
    assert_true(json_equal(written, wanted));
    json_decref(written);
    json_decref(wanted);
    api_request_free(&request);
}

static void bad_options(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"'timeout': 1", 422, "nearest is \"time_limit\"", "timeout", "/options/timeout"},
        {"'time_limit': 0", 422, "above 0", "0", "/options/time_limit"},
        {"'time_limit': NaN", 422, "not \"nan\"", "NaN", "/options/time_limit"},
        {"'abs_gap': -1", 422, "0 or more", "-1", "/options/abs_gap"},
        {"'rel_gap': Infinity", 422, "0 or more", "Infinity", "/options/rel_gap"},
        {"'threads': 1.5", 422, "whole number", "1.5", "/options/threads"},
        {"'threads': true", 422, "must be a number", "true", "/options/threads"},
        {"'method': 'fast'", 422, "\"auto\" or \"paper\"", "'fast'", "/options/method"},
        {"'threads': 1, 'threads': 2", 400, "repeated", "'threads'", "/options/threads"},
        {"'start': {'z': 1}", 422, "no variable \"z\"", "z", "/options/start/z"},
        {"'start': {'x': 1, 'x': 2}", 422, "twice", "x", "/options/start/x"},
        {"'start': {'x': Infinity}", 422, "finite", "Infinity", "/options/start/x"},
        {"'start': [1]", 422, "each of the 2", "[1]", "/options/start"}};
    expect_refusals("{'objective': 'x + y', 'options': {%s}}", cases, COUNT_OF(cases));
}

static void overrides_replace_only_what_they_give(void **state) {
    (void)state;
    api_request request = must_read("min x + y\ninteger y\noptions time_limit=5 threads=2\n");
    api_options flags = api_default_options();
    api_error error;
    assert_true(api_options_set(&flags, API_OPTION_TIME_LIMIT, "7", &error));
    assert_true(api_request_override(&request, &flags, &error));
    assert_true(request.options.values.time_limit == 7 && request.options.values.threads == 2);

    assert_true(api_options_set(&flags, API_OPTION_METHOD, "paper", &error));
    assert_false(api_request_override(&request, &flags, &error));
    assert_int_equal(error.kind, API_INVALID);
    assert_int_equal(request.options.values.method, RATIOD_METHOD_AUTO);

    assert_true(api_request_set_start(&request, "y=2.5, x=-1", &error));
    assert_false(api_request_set_start(&request, "x=1,5", &error));
    assert_false(api_request_set_start(&request, "z=1", &error));
    assert_true(request.options.values.start[0] == -1 && request.options.values.start[1] == 2.5);
    api_request_free(&request);
}

static void a_gap_that_is_not_given_reaches_the_solver_as_nan(void **state) {
    (void)state;
    api_request plain = must_read("min x\n"), given = must_read("min x\noptions abs_gap = 1e-6\n");
    assert_true(isnan(plain.options.values.abs_gap) && given.options.values.abs_gap == 1e-6);
    api_request_free(&plain);
    api_request_free(&given);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_gap_that_is_not_given_reaches_the_solver_as_nan),
        cmocka_unit_test(the_table_states_the_library_defaults),
        cmocka_unit_test(json_options_and_which_were_given), cmocka_unit_test(bad_options),
        cmocka_unit_test(overrides_replace_only_what_they_give)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
