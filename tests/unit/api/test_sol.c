/* Writing .sol files. */
#include "reading.h"

#include "api/sol.h"

#include <stdlib.h>
#include <string.h>

/* Two variables, one constraint, one objective. */
static const char header[] =
    "g3 1 1 0\n 2 1 1 0 0\n 1 1\n 0 0\n 2 2 2\n 0 0 0 1\n 0 0 0 0 0\n 1 1\n 0 0\n 0 0 0 0 0\n";

/* Frees the result. Null if it is refused. The text lasts until the next call. */
static const char *sol_for(json_t *result) {
    static char text[4096];
    FILE *out = fmemopen(text, sizeof text, "w");
    assert_non_null(out);
    ratiod_problem *problem = ratiod_problem_create();
    assert_int_equal(ratiod_add_constraint(problem, &(ratiod_constraint){.label = "cap"}),
                     RATIOD_OK);
    bool written = api_write_sol(out, header, strlen(header), problem, result);
    ratiod_problem_free(problem);
    fclose(out);
    json_decref(result);
    return written ? text : NULL;
}

static void a_whole_file(void **state) {
    (void)state;
    const char *text =
        sol_for(json_pack("{ss sf s{sf sf} ss}", "status", "stalled", "objective", 1.5, "solution",
                          "b", 0.1, "a", 1.0 / 3, "message", "Two\n\nlines."));
    assert_string_equal(strchr(text, ';'), "; stalled; objective 1.5. Two  lines.\n\n"
                                           "Options\n3\n1\n1\n0\n1\n0\n2\n2\n"
                                           "0.1\n0.3333333333333333\nobjno 0 404\n");
    assert_null(sol_for(json_pack("{ss s{sf}}", "status", "optimal", "solution", "b", 0.1)));
}

static void duals_come_before_the_point_and_reduced_costs_after_it(void **state) {
    (void)state;
    const char *text =
        sol_for(json_pack("{ss s{sf sf} s{sf} s{sf}}", "status", "optimal", "solution", "b", 3.0,
                          "a", 4.0, "duals", "cap", 1.5, "reduced_costs", "a", -2.0));
    assert_string_equal(strstr(text, "Options"), "Options\n3\n1\n1\n0\n1\n1\n2\n2\n1.5\n3\n4\n"
                                                 "objno 0 0\nsuffix 4 2 3 0 0\nrc\n0 0\n1 -2\n");
}

static long code_for(ratiod_status status, bool has_point) {
    json_t *point = has_point ? json_pack("{sf sf}", "a", 1.0, "b", 2.0) : json_null();
    const char *text =
        sol_for(json_pack("{ss so}", "status", ratiod_status_name(status), "solution", point));
    return strtol(strrchr(text, ' '), NULL, 10);
}

static void codes_say_whether_there_is_a_point(void **state) {
    (void)state;
    assert_int_equal(code_for(RATIOD_OPTIMAL, true), 0);
    assert_int_equal(code_for(RATIOD_INFEASIBLE, false), 200);
    for (ratiod_status status = RATIOD_TIME_LIMIT; status <= RATIOD_UNBOUNDED_REGION; status++) {
        assert_in_range(code_for(status, true), 400, 449);
        if (status == RATIOD_DENOMINATOR_ZERO)
            assert_in_range(code_for(status, false), 500, 599);
        else
            assert_in_range(code_for(status, false), 470, 499);
    }
}

static void only_a_point_at_the_time_limit_has_the_words_that_jump_needs(void **state) {
    (void)state;
    static const char words[] = "time limit, feasible solution", form[] = "{ss s{sf sf}}";
    assert_non_null(strstr(
        sol_for(json_pack(form, "status", "time_limit", "solution", "a", 1.0, "b", 2.0)), words));
    assert_null(strstr(
        sol_for(json_pack(form, "status", "optimal", "solution", "a", 1.0, "b", 2.0)), words));
    assert_null(strstr(sol_for(json_pack("{ss sn}", "status", "time_limit", "solution")), words));
}

static void the_message_has_the_remarks_and_no_colon(void **state) {
    (void)state;
    const char *text = sol_for(json_pack(
        "{ss ss s[{ss}] s[{ss} {ss}]}", "status", "infeasible", "message", "No point: none.",
        "warnings", "message", "By a hair.", "conflict", "label", "c1", "label", "x <= 1"));
    assert_null(strchr(text, ':'));
    assert_non_null(strstr(text, "; infeasible. No point; none. Warning; By a hair. These cannot "
                                 "all hold; c1; x <= 1\n\nOptions\n"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_whole_file),
        cmocka_unit_test(duals_come_before_the_point_and_reduced_costs_after_it),
        cmocka_unit_test(codes_say_whether_there_is_a_point),
        cmocka_unit_test(only_a_point_at_the_time_limit_has_the_words_that_jump_needs),
        cmocka_unit_test(the_message_has_the_remarks_and_no_colon)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
