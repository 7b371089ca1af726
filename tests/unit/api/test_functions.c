/* Functions, high degrees, lets, percentages and != : which definitions they become. */
#include "reading.h"

#include <stdlib.h>
#include <string.h>

static void functions_become_shared_definitions(void **state) {
    (void)state;
    static const reading cases[] = {
        {"x/sqrt(y + 1) + 2*SQRT(1 + y)", "min x/sqrt(y + 1), 2*sqrt(y + 1) where sqrt(y + 1)"},
        {"ln(x) + log(x) + y^0.5", "min 2*ln(x) + y^0.5 where log(x); sqrt(y)"},
        {"log2(x)", "min 1.4426950408889634*log(x) where log(x)"},
        {"exp(abs(x - 1/y))", "min exp(abs(x - 1/y)) where abs(-1/y + x); exp(abs(x - 1/y))"},
        {"max(1, x, 3, y/x)", "min max(1, x, 3, y/x) where max(3, x, y/x)"},
        {"max(x-1,0)", "min max(x-1,0) where max(x - 1, 0)"},
        {"2^x", "min 2^x where exp(0.6931471805599453*x)"},
        {"x^y", "min x^y where log(x); exp(y*log(x))"},
        {"pow(x, 1.5) + x^-0.25", "min pow(x, 1.5) + x^-0.25 where x^1.5; x^-0.25"},
        {"sqrt((x - 1)^2 + (y - 2)^2)",
         "min sqrt((x - 1)^2 + (y - 2)^2) where sqrt((x - 1)^2 + (y - 2)^2)"}};
    expect_readings("min %s\n", cases, COUNT_OF(cases));
}

static void only_the_least_piece_is_defined(void **state) {
    (void)state;
    static const reading cases[] = {
        {"x^3 + x*x*x", "min 2*x^3 where x^3"},
        {"(x - y)^4", "min (x - y)^4 where (x - y)^4"},
        {"(x + y)^99999", "min (x + y)^99999 where (x + y)^99999"},
        {"x*y*z", "min z*(x*y) where x*y"},
        {"(a/b)*(c/d)*(f/g)", "min f*(a*c/(b*d))/g where a*c/(b*d)"},
        {"(x*y - 1)^2", "min (x*y - 1)^2 where x*y - 1"},
        {"1/(1/x + 1/y + 1/z)", "min 1/(1/x + 1/y + 1/z) where 1/x + 1/y + 1/z"},
        {"(x*y/a + x*y/b)*z", "min z*(x*y/a + x*y/b) where x*y/a + x*y/b"},
        {"(1/x + 1/y)^2 + exp(x)", "min (1/x + 1/y)^2 + exp(x) where 1/x + 1/y; exp(x)"},
        {"(x^4 + y^4)/(x^2 + y^2)", "min (x^4 + y^4)/(x^2 + y^2) where x^4; y^4"},
        {"(x^2/y + 1)*z/x", "min x*z/y, z/x"}};
    expect_readings("min %s\n", cases, COUNT_OF(cases));
}

static void what_may_be_undefined_is_never_dropped(void **state) {
    (void)state;
    static const reading cases[] = {{"x + 0*log(x)", "min x where log(x)"},
                                    {"x + sqrt(x) - sqrt(x)", "min x where sqrt(x)"},
                                    {"x + (x^-3)^0", "min 0/x, x + 1"},
                                    {"x + 0*exp(1/x)", "min x where exp(1/x)"},
                                    {"abs(1/(1/x))", "min 0/x, abs(1/(1/x)) where abs(x)"},
                                    {"x + 0*exp(x)", "min x"},
                                    {"x\nlet share = x/(x + 1)", "min x where x/(x + 1)"},
                                    {"x\nlet twice = 2x", "min x"}};
    expect_readings("min %s\n", cases, COUNT_OF(cases));
}

static void constants_fold(void **state) {
    (void)state;
    static const reading cases[] = {
        {"sqrt(0.01) + 8^(1/3)", "min 2.1*x"},
        {"log10(1000) + log2(8) + log(0.1*10) + exp(0)", "min 7*x"},
        {"sqrt(252)", "min 15.874507866387544*x"},
        {"max(1, 3, 2) + min(4, abs(-5))", "min 7*x"},
        {"floor(0.1*30) + ceil(0.2) + round(2.5) + mod(-1, 3)", "min 9*x"},
        {"sin(pi()/6) + cos(pi()) + tan(pi()/4) + 4atan(1)/pi() + sin(1e6*pi())", "min 1.5*x"},
        {"sign(0.1 + 0.2 - 0.3) + sign(-2) + floor(1/3*9) + tanh(0) + erf(0)", "min 2*x"},
        {"4.6% + 40 %", "min 0.446*x"}};
    expect_readings("min (%s)*x\n", cases, COUNT_OF(cases));
}

static void statements(void **state) {
    (void)state;
    static const reading cases[] = {
        {"max (x + 1)/y\nmax(x, y) <= 3", "max (x + 1)/y | max(x, y) <= 3 where max(x, y)"},
        {"maximize\n  min(x,\n y)\nmin(x,\n 2y) >= 1",
         "max min(x, y) | min(x, 2y) >= 1 where min(x, y); min(x, 2*y)"},
        {"let a = x + 1\nlet b = a^2\n  + y\nmin b/a\n-1 <= x",
         "min ((x + 1)^2 + y)/(x + 1) | | x[-1,inf]"},
        {"min x\nx != 2y\ninteger x, y",
         "min x | abs(x - 2*y) >= 1 | x integer, y integer where abs(x - 2*y)"},
        {"min sin(x)\nfloor(x) != 2",
         "min sin(x) | abs(floor(x) - 2) >= 1 where sin(x); floor(x); abs(floor(x) - 2)"},
        {"min x + y\ninteger x, y\n-1e6 <= x <= 3", "min x + y | | x[-1e+06,3] integer, y integer"},
        {"min x + y\nx, y integer\n-1 <= x", "min x + y | | x[-1,inf] integer, y integer"},
        {"{'objective': 'r/y', 'constraints': ['let r = sqrt(x)', 'r <= 40%']}",
         "min sqrt(x)/y | sqrt(x) <= 0.4 where sqrt(x)"}};
    expect_readings("%s\n", cases, COUNT_OF(cases));
}

static void variables_may_have_the_names_of_keywords(void **state) {
    (void)state;
    static const reading cases[] = {
        {"min sum + 2 for + log2*let - param\nlet >= 1\nparam + in <= if\nfor <= sum",
         "min log2*let + sum + 2*for - param | param + in - if <= 0, -sum + for <= 0 | let[1,inf]"},
        {"min param + let + x\ninteger\nparam x\nlet", "min param + let + x | | param integer, "
                                                       "let integer, x integer"},
        {"min len(x + 1) + mod(x - 1) + len + mod + e^2",
         "min len*(x + 1) + mod*(x - 1) + e^2 + len + mod"},
        {"min pi(x + 1) + sign\n0 <= pi <= 1", "min pi*(x + 1) + sign | | pi[0,1]"},
        {"{'variables': ['log2', 'x'], 'objective': 'log2(x + 1)'}", "min log2*(x + 1)"}};
    expect_readings("%s\n", cases, COUNT_OF(cases));
}

static void errors(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"sinh(x) <= 1", 422, "exp(x)", "sinh", NULL},
        {"sin(pi*x) <= 1\ncontinuous pi", 422, "pi()", "pi", NULL},
        {"x <= tan(pi()/2)", 422, "undefined", "tan(pi()/2)", NULL},
        {"e^x <= 1", 422, "exp(x)", "e^x", NULL},
        {"(-2)^x <= 1", 422, "above 0", "(-2)^x", NULL},
        {"x <= log(0)", 422, "logarithm of 0", "log(0)", NULL},
        {"x <= sqrt(1 - 2)", 422, "square root of -1", "sqrt(1 - 2)", NULL},
        {"x <= exp(1000)", 422, "too large", "exp(1000)", NULL},
        {"log(x, 2) <= 1", 422, "another base", "log(x, 2)", NULL},
        {"sqrt(1,5*x) <= 1", 422, "decimal comma", "1,5", NULL},
        {"y <= max(1,5*x, y)", 422, "decimal comma", "1,5", NULL},
        {"y <= max(x,1,000)", 422, "thousands", "1,000", NULL},
        {"sum(x) <= 1", 422, "generator", "sum(x)", NULL},
        {"round(x) <= 1", 422, "floor(x + 0.5)", "round", NULL},
        {"sin(x) != 1\ninteger x", 422, "whole-valued", "sin(x) != 1", NULL},
        {"sqrt(x <= 1", 422, "never closed", "(", NULL},
        {"|x| <= 1", 422, "abs(x)", "|", NULL},
        {"x <= 5 % y", 422, "after the %", "5 % y", NULL},
        {"x != y\ninteger x", 422, "whole-valued", "x != y", NULL},
        {"x != 0.5\ninteger x", 422, "whole-valued", "x != 0.5", NULL},
        {"x/y != 1\ninteger x, y", 422, "whole-valued", "x/y != 1", NULL},
        {"x != y != 1", 422, "chain", "!=", NULL},
        {"let x = 2y", 422, "already a variable", "x", NULL},
        {"let a = x\nlet a = y", 422, "twice", "a", NULL}};
    expect_refusals("min x + y\ns.t.\n%s\n", cases, COUNT_OF(cases));
    api_error error = must_refuse("min sqrt(x)\noptions method = paper\n", NULL);
    assert_non_null(strstr(error.detail, "auto"));
}

static void a_square_too_large_to_multiply_out_is_kept_whole(void **state) {
    (void)state;
    api_request request = must_read("min (x + sum(1/y[i] for i in 1..600))^2\n");
    assert_int_equal(ratiod_definition_count(request.problem), 1);
    assert_int_equal(ratiod_get_definition(request.problem, 0)->arguments->ratio_count, 601);
    api_request_free(&request);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(functions_become_shared_definitions),
        cmocka_unit_test(only_the_least_piece_is_defined),
        cmocka_unit_test(what_may_be_undefined_is_never_dropped),
        cmocka_unit_test(constants_fold),
        cmocka_unit_test(statements),
        cmocka_unit_test(variables_may_have_the_names_of_keywords),
        cmocka_unit_test(errors),
        cmocka_unit_test(a_square_too_large_to_multiply_out_is_kept_whole)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
