/* Each limit is named when it is passed, and lets through what is within it. */
#include "reading.h"

#include <stdlib.h>
#include <string.h>

static void expect_over(const char *text, api_limits limits, const char *name) {
    api_error error = must_refuse(text, &limits);
    assert_int_equal(error.kind, API_OVER_LIMIT);
    if (!strstr(error.detail, name))
        fail_msg("\"%s\" does not name the %s", error.detail, name);
}

static void expect_read(const char *text) {
    api_request request = must_read(text);
    api_request_free(&request);
}

/* Appends `count` pieces; a # in the piece stands for its number. */
static void repeat(buffer *b, const char *piece, int count) {
    int before = (int)strcspn(piece, "#");
    for (int k = 1; k <= count; k++)
        if (piece[before])
            add_text(b, "%.*s%d%s", before, piece, k, piece + before + 1);
        else
            add_text(b, "%s", piece);
}

static char *repeated(const char *first, const char *piece, int count, const char *last) {
    buffer b = {0};
    add_text(&b, "%s", first);
    repeat(&b, piece, count);
    add_text(&b, "%s", last);
    return b.text;
}

static void limits_are_adjustable(void **state) {
    (void)state;
    static const char model[] = "min ((x + y + z))\ns.t. x + y <= 1\nx - y <= 1\n";
    api_limits exact = {sizeof model - 1, 1 << 20, 2, 3, 2, 0}, less;
    api_request request;
    api_error error;
    assert_true(api_read_request(model, sizeof model - 1, &exact, &request, &error));
    api_request_free(&request);
    less = exact, less.body--;
    expect_over(model, less, "body limit");
    less = exact, less.memory = 500;
    expect_over(model, less, "parsed memory limit of 500");
    less = exact, less.depth--;
    expect_over(model, less, "nesting limit of 1");
    less = exact, less.variables--;
    expect_over(model, less, "limit of 2 variables");
    less = exact, less.constraints--;
    expect_over(model, less, "limit of 1 constraints");
}

static void tiny_bodies_that_ask_for_a_lot(void **state) {
    (void)state;
    api_limits limits = api_default_limits();
    limits.memory = 1 << 20; /* so each must be refused before it allocates */
    expect_over("{'variables': {'count': 1e12}, 'objective': 0}", limits, "100000 variables");
    expect_over("{'variables': {'count': 1e999}, 'objective': 0}", limits, "100000 variables");
    expect_over("{'variables': {'count': 1}, 'objective': 0, 'constraints': "
                "{'A': {'rows': 2e9, 'cols': 0, 'values': 1}, 'upper': 1}}",
                limits, "1000000 constraints");
    expect_over("{'variables': {'count': 1}, 'objective': 0, 'constraints': "
                "{'A': {'rows': 1e18, 'cols': 0, 'values': 1}, 'upper': 1}}",
                limits, "rows");
    char *square = repeated("min (x", " + 1/y#", 495, ")^2\n");
    limits.memory = 1 << 22;
    limits.expansion = 1000000;
    expect_over(square, limits, "expansion limit");
    free(square);
}

static void shared_factors_count_each_time_they_are_used(void **state) {
    (void)state;
    buffer b = {0};
    add_text(&b, "min (1");
    repeat(&b, " + x#", 2000);
    add_text(&b, ") * (1");
    repeat(&b, " + 1/y#", 2000);
    add_text(&b, ")\n");
    expect_over(b.text, api_default_limits(), "expansion limit");
    free(b.text);
}

static void shared_expressions_cannot_double_for_ever(void **state) {
    (void)state;
    buffer b = {0};
    add_text(&b, "g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0\n0 0 0 0 0\n0 0\n0 0\n60 0 0 0 0\n");
    add_text(&b, "V1 0 0\no3\nn1\nv0\n"); /* a ratio, since like powers would simply add up */
    for (int k = 2; k <= 60; k++)
        add_text(&b, "V%d 0 0\no0\nv%d\nv%d\n", k, k - 1, k - 1);
    expect_over(b.text, api_default_limits(), "expansion limit");
    free(b.text);
}

static void nesting_never_overflows_the_stack(void **state) {
    (void)state;
    static const char *const kinds[][2] = {
        {"", "["},
        {"", "{'a':"},
        {"min ", "("},
        {"min ", "2^"},
        {"min ", "sqrt("},
        {"g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\nO0 0\n",
         "o16\n"}};
    api_limits limits = api_no_limits();
    limits.depth = SIZE_MAX;
    for (int k = 0; k < COUNT_OF(kinds); k++) {
        char *text = repeated(kinds[k][0], kinds[k][1], 2 * API_DEEPEST, "n1\n");
        expect_over(text, limits, "nesting limit of 1000");
        free(text);
    }
}

static void small_values_count_against_memory(void **state) {
    (void)state;
    api_limits limits = api_default_limits();
    limits.memory = 100000;
    char *text = repeated("{'objective': [", "{},", 5000, "{}]}");
    expect_over(text, limits, "parsed memory limit");
    free(text);
}

static void long_plain_text_is_not_expansion(void **state) {
    (void)state;
    char *sum = repeated("min -2*(1", "+1/(x#+1)", 3000, ")/3\n");
    api_limits limits = api_default_limits();
    limits.expansion = 0;
    api_request request;
    api_error error;
    assert_true(api_read_request(sum, strlen(sum), &limits, &request, &error));
    assert_int_equal(ratiod_ratio_count(request.problem), 3001);
    api_request_free(&request);
    free(sum);
    char *signs = repeated("min ", "-", 3000, "x\n");
    expect_read(signs);
    free(signs);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(limits_are_adjustable),
        cmocka_unit_test(tiny_bodies_that_ask_for_a_lot),
        cmocka_unit_test(shared_factors_count_each_time_they_are_used),
        cmocka_unit_test(shared_expressions_cannot_double_for_ever),
        cmocka_unit_test(nesting_never_overflows_the_stack),
        cmocka_unit_test(small_values_count_against_memory),
        cmocka_unit_test(long_plain_text_is_not_expansion)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
