/* Reading .nl files. */
#include "reading.h"

#include <stdlib.h>
#include <string.h>

/* Two variables, one constraint, one objective, one shared expression. */
#define HEADER                                                                                     \
    "g3 1 1 0\n 2 1 1 0 0\n 1 1\n 0 0\n 2 2 2\n 0 0 0 1\n 0 0 0 0 0\n 1 1\n 0 0\n 1 0 0 0 0\n"
#define BODY "C0\nn0\nr\n1 4\nb\n0 0 3\n2 1\nk1\n1\nJ0 1\n0 2\nG0 1\n1 0\n"

static void expressions(void **state) {
    (void)state;
#define REST " | 2*x1 <= 4 | x1[0,3], x2[1,inf]"
    static const reading cases[] = {
        {"O0 1\no3\nv0\no0\nv1\nn1\n", "max x1/(x2 + 1)" REST},
        {"O0 0\no54\n3\no16\nv0\no77\nv1\ns5\n", "min x2^2 - x1 + 5" REST},
        {"O0 0\no2\no2\nn3\no1\nv0\nl1\no1\nv0\nn1\n", "min 3*(x1 - 1)^2" REST},
        {"V2 1 0\n0 2\nn1\nO0 0\no3\no5\nv2\nn2\nv2\n", "min (2*x1 + 1)^2/(2*x1 + 1)" REST},
        {"S4 1 scale\n0 0.5\nd1\n0 1\n\nO0 0 # cost\r\nn7\r\n", "min 7" REST}};
    expect_readings(HEADER "%s" BODY, cases, COUNT_OF(cases));
}

static void functions(void **state) {
    (void)state;
    static const reading cases[] = {
        {"O0 0\no3\no44\nv0\no39\nv1\n", "min exp(x1)/sqrt(x2)" REST " where exp(x1); sqrt(x2)"},
        {"O0 0\no2\no77\nv0\nv1\n", "min x2*x1^2" REST " where x1^2"},
        {"O0 0\no35\no23\nv0\nn1\nv0\no1\no2\nn3\nv0\nn2\n",
         "min 3*x1 + 2*max(-x1 + 1, 0) - 2" REST " where max(-x1 + 1, 0)"},
        {"O0 0\no6\nv0\nv1\n", "min max(x1 - x2, 0)" REST " where max(x1 - x2, 0)"},
        {"V2 0 0\no43\nv1\nO0 0\no0\nv2\no43\nv1\n", "min 2*log(x2)" REST " where log(x2)"}};
    expect_readings(HEADER "%s" BODY, cases, COUNT_OF(cases));
}

/* x2 is fixed at 2, as JuMP writes a parameter. */
static void fixed_variables_and_constant_operators_fold(void **state) {
    (void)state;
#define FIXED " | 2*x1 <= 4 | x1[0,3], x2[2,2]"
    static const reading cases[] = {
        {"O0 0\no5\nv0\nv1\n", "min x1^2" FIXED},
        {"O0 0\no2\nv1\no77\nv0\n", "min 2*x1^2" FIXED},
        {"O0 0\no2\nv1\nv0\n", "min x1*x2" FIXED},
        {"O0 0\no2\nv0\no46\no1\nv1\nn2\n", "min x1" FIXED},
        {"V2 1 0\n1 3\nn1\nO0 0\no2\nv0\no4\nv2\nn4\n", "min 3*x1" FIXED},
        {"O0 0\no35\no29\nv1\nn5\no43\nn0\no16\nv0\n", "min -x1" FIXED}};
    expect_readings(HEADER
                    "%sC0\nn0\nx1\n0 1\nr\n1 4\nb\n0 0 3\n4 2\nk1\n1\nJ0 1\n0 2\nG0 1\n1 0\n",
                    cases, COUNT_OF(cases));
}

static void errors(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"O0 0\no40\nv0\n", 422, "In the objective: The operator sinh", "o40", NULL},
        {"O0 0\no999\nv0\n", 422, "o999", "o999", NULL},
        {"C0 #risk\no2\no77\nv0\no45\nv1\n", 422, "In constraint risk: The operator cosh", "o45",
         NULL},
        {"O0 0\no35\no29\nv0\nn0\no43\nv0\nn0\n", 422, "may be undefined where it is not needed",
         "o35", NULL},
        {"O0 0\no51\nn2\n", 422, "asin (o51) is undefined", "o51", NULL},
        {"F0 1 -1 gsl_erf\n", 422, "function gsl_erf", "F0 1 -1 gsl_erf", NULL},
        {"S0 1 sosno\n2 1\n", 400, "out of range", "2", NULL},
        {"O0 0\nv3\n", 400, "out of range", "v3", NULL},
        {"O0 0\nv2\n", 400, "before it is defined", "v2", NULL},
        {"O0 0\nnNaN\n", 400, "NaN", "nNaN", NULL},
        {"O0 0\nn1\nO0 0\nn2\n", 400, "repeated", "O0", NULL}};
    expect_refusals(HEADER "%s" BODY, cases, COUNT_OF(cases));

    static const refusal headers[] = {
        {"2 0 2 0 0\n0 0", 422, "more than one objective", "2 0 2 0 0", NULL},
        {"2 0 1 0 0 99999\n0 0", 400, "too short", "", NULL},
        {"99999999999 0 1 0 0\n0 0", 413, "limit of 100000 variables", NULL, NULL},
        {"2 99999 1 0 0\n0 0", 400, "too short", "", NULL}};
    expect_refusals("g3 1 1 0\n%s\n0 0\n0 0 0\n0 0\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n", headers,
                    COUNT_OF(headers));
}

static void integers_end_each_group_of_variables(void **state) {
    (void)state;
    static const reading cases[] = {
        {"4 6 2\n0 0\n1 1 1 1 1",
         "min 0 | | x2 integer, x4 integer, x6 integer, x8[0,1] binary, x9 integer"},
        {"4 2 2\n0 0\n0 0 0 2 0", "min 0 | | x3 integer, x4 integer"}};
    expect_readings("g3 1 1 0\n9 0 0 0 0\n0 0\n0 0\n%s\n0 0\n0 0\n0 0 0 0 0\n"
                    "b\n3\n3\n3\n3\n3\n3\n3\n3\n3\n",
                    cases, COUNT_OF(cases));
}

static size_t load(const char *path, char *bytes, size_t size) {
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    size = fread(bytes, 1, size, file);
    fclose(file);
    return size;
}

/* Pyomo wrote the first, and the AMPL solver library converted it to the second. */
static const char *const samples[] = {"tests/fuzz/seeds/nl/pyomo.nl",
                                      "tests/fuzz/seeds/nl/binary.nl"};

static void text_and_binary_files_from_real_writers(void **state) {
    (void)state;
    for (int k = 0; k < COUNT_OF(samples); k++) {
        char bytes[4096];
        api_request request;
        api_error error;
        assert_true(
            api_read_request(bytes, load(samples[k], bytes, sizeof bytes), NULL, &request, &error));
        double x = 0.5, y = 2, w = 3, b = 1, point[] = {x, y, w, b}, e = (x + 1) * (x + 1) + 2 * w;
        expect_near(ratiod_objective_value(request.problem, point),
                    (3 * x + y * y) / e + y / (x * x + 2) - x * y + b, 1e-15);
        expect_near(ratiod_constraint_value(ratiod_get_constraint(request.problem, 0), point),
                    e - x / y, 1e-15);
        assert_int_equal(ratiod_get_variable(request.problem, 1)->type, RATIOD_INTEGER);
        assert_string_equal(ratiod_get_variable(request.problem, 2)->name, k == 0 ? "w" : "x3");
        assert_true(request.start[0] == 1 && isnan(request.start[1]));
        api_request_free(&request);
    }
}

static void a_file_cut_anywhere_is_refused(void **state) {
    (void)state;
    for (int k = 0; k < COUNT_OF(samples); k++) {
        char bytes[4096];
        for (size_t size = load(samples[k], bytes, sizeof bytes); size-- > 0;) {
            api_request request;
            api_error error;
            assert_false(api_read_request(bytes, size, NULL, &request, &error));
            assert_int_equal(error.kind, API_UNREADABLE);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(expressions),
        cmocka_unit_test(functions),
        cmocka_unit_test(fixed_variables_and_constant_operators_fold),
        cmocka_unit_test(errors),
        cmocka_unit_test(integers_end_each_group_of_variables),
        cmocka_unit_test(text_and_binary_files_from_real_writers),
        cmocka_unit_test(a_file_cut_anywhere_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
