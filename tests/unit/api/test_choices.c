/* "or", "if" and piecewise as they are typed. tests/exact has their values. */
#include "reading.h"

#define ZERO_OR_TWO "min x | max(min(x, -x), x - 2) >= 0 where min(x, -x); max(min(x, -x), x - 2)"

static void a_choice_is_one_row(void **state) {
    (void)state;
    static const reading cases[] = {
        {"x == 0 or x >= 2", ZERO_OR_TWO},
        {"x == 0 OR\n2 <= x", ZERO_OR_TWO},
        {"x == 0\nor x >= 2", ZERO_OR_TWO},
        {"(x == 0) or\n(x >= 2)", ZERO_OR_TWO},
        {"(x == 0 or (2 <= x <= inf))", ZERO_OR_TWO},
        {"[x == 0] or [2 <= x <= 1e30]", ZERO_OR_TWO},
        {"(x == 0 or 1 >= 2)\nor x >= 2", ZERO_OR_TWO},
        {"(x == 0 or x >= 2)\n-x <= 1",
         "min x | max(min(x, -x), x - 2) >= 0, -x <= 1 where min(x, -x); max(min(x, -x), x - 2)"},
        {"x == 0 or 1 >= 2 or x >= 2 and 3 > 1", ZERO_OR_TWO},
        {"x <= 1 or 2 <= x <= 3 and x >= 2.5",
         "min x | max(-x + 1, min(x - 2, -x + 3, x - 2.5)) >= 0 where min(x - 2, -x + 3, x - 2.5); "
         "max(-x + 1, min(x - 2, -x + 3, x - 2.5))"},
        {"if z == 0\nthen x <= 0\nbinary z",
         "min x | max(z - 1, -x) >= 0 | z[0,1] binary where max(z - 1, -x)"},
        {"x >= i for i in 1..1\nif n <= 2.5 then x <= 3\ninteger n",
         "min x | max(n - 3, -x + 3) >= 0 | x[1,inf], n integer where max(n - 3, -x + 3)"},
        {"x >= 0\nx <= 0 or y/x <= 2",
         "min x | max(-x, 2*x - y) >= 0 | x[0,inf] where max(-x, 2*x - y)"}};
    expect_readings("min x\n%s\n", cases, COUNT_OF(cases));
}

static void what_data_decides_is_folded(void **state) {
    (void)state;
    static const reading cases[] = {
        {"if t > 1 then y[t] >= y[t-1] for t in 1..2", "min x | y[2] - y[1] >= 0"},
        {"param kind = 'a'\nif kind == 'A' then x <= 1 else x <= 2", "min x | | x[-inf,1]"},
        {"if 1 > 2 then if 3 > 2 then x <= 1 else x <= 2 else x <= 3", "min x | | x[-inf,3]"},
        {"k in [1, 2] or x >= k for k in 1..3", "min x | | x[3,inf]"},
        {"long: if 1 > 2 then x <= 1\n   c: x + y <= 2", "min x | x + y <= 2"},
        {"x >= 1 and x + y <= 2", "min x | x + y <= 2 | x[1,inf]"},
        {"2 <= 1 or log(x) <= 1", "min x | log(x) <= 1 where log(x)"},
        {"log(x) <= 1 or 1 <= 2", "min x"},
        {"x <= piecewise(2, [0, 3, 4], [0, 1, 5])*3", "min x | | x[-inf,2]"}};
    expect_readings("min x\n%s\n", cases, COUNT_OF(cases));
}

static void the_words_may_still_be_variables(void **state) {
    (void)state;
    static const reading cases[] = {
        {"x <= 2 or + 3\nor + and <= 1\ncontinuous or", "min x | x - 2*or - 3 <= 0, or + and <= 1"},
        {"if + 2 then <= else", "min x | if + 2*then - else <= 0"},
        {"piecewise*(x + 1) <= 1\ninteger piecewise",
         "min x | piecewise*(x + 1) <= 1 | piecewise integer"}};
    expect_readings("min x\n%s\n", cases, COUNT_OF(cases));
}

static void faults(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"if y == 0 then x <= 0", 422, "with \"or\"", "y == 0", NULL},
        {"if y > 0 then x <= 0", 422, "must be whole-valued", "y > 0", NULL},
        {"x < 1 or x >= 2", 422, "must be whole-valued", "x < 1", NULL},
        {"if y == 0 and x <= 0", 422, "needs a \"then\"", "if", NULL},
        {"x <= 0 if y == 0", 422, "comes before", "0 if", NULL},
        {"y == 0 then x <= 0", 422, "has no \"if\"", "then", NULL},
        {"if y == 0 then x <= 0, z <= 0", 422, "may depend on", ",", NULL},
        {"x <= 0 or if y == 0 then x >= 1", 422, "Put brackets", "if", NULL},
        {"if y == 0 then\n  x <= 0\n  z <= 0", 422, "may depend on", "z <= 0", NULL},
        {"if y == 0 then x <= 0; else -x <= 2\nbinary y", 422, "whole comparison", "else", NULL},
        {"x == -1 or +1", 422, "whole comparison", "or", NULL},
        {"y == 1 => x >= 3", 422, "implies", "=>", NULL},
        {"not (x <= 2)", 422, "is not a number", "<=", NULL},
        {"x <= 2 && x >= 1", 422, "as a word", "&", NULL},
        {"x >= 3 or 0 <= x, y <= 1", 422, "on one side or on both", ",", NULL},
        {"x >= 3 or y/x <= inf", 422, "a divisor may reach 0", "y/x <= inf", NULL},
        {"x == 0 or 2", 422, "compares nothing", "2", NULL},
        {"x <= 2 or - y <= 3\nor <= 1", 422, "Rename the variable", "or", NULL},
        {"z == 0 or y/x == 2", 422, "a divisor may reach 0", "y/x == 2", NULL},
        {"x == 0 or log(x) <= 2", 422, "may reach 0", "log(x) <= 2", NULL},
        {"y <= 0 or n*log(n) <= 2\ninteger n", 422, "may reach 0", "n*log(n) <= 2", NULL},
        {"y <= 0 or tan(x) <= 2", 422, "from its poles", "tan(x) <= 2", NULL},
        {"piecewise(x, [0, 1], [0]) <= 1", 422, "one y for each x", "piecewise(x, [0, 1], [0])",
         NULL},
        {"piecewise(x, [1, 0], [0, 1]) <= 1", 422, "must rise", "piecewise(x, [1, 0], [0, 1])",
         NULL},
        {"piecewise(x, [1, 1], [0, 1]) <= 1", 422, "two points at", "piecewise(x, [1, 1], [0, 1])",
         NULL},
        {"piecewise(3, [0, 1], [0, 1]) <= x", 422, "outside the points",
         "piecewise(3, [0, 1], [0, 1])", NULL},
        {"piecewise(x, xs, ys) <= 1", 422, "A list such as", "xs", NULL},
        {"let u[k] = k*y for k in 1..2\npiecewise(x, [0, 1], u) <= 1", 422, "finite numbers", "u",
         NULL},
        {"param u[k,j] = k for k in 1..2 for j in 1..1\npiecewise(x, u, [0, 1]) <= 1", 422,
         "one index", "u", NULL},
        {"param u[a] = 1, u[b] = 2, v[b] = 1, v[a] = 2\npiecewise(x, u, v) <= 1", 422,
         "another order", "v", NULL},
        {"param v[k] = k for k in 1..2\nparam v[0] = 0\npiecewise(x, [0, 1, 2], v) <= 1", 422,
         "\"v[0]\" is given after a higher index", "v", NULL},
        {"piecewise(x, [0, 1]) <= 1", 422, "two lists", "piecewise", NULL}};
    expect_refusals("min x\n%s\n", cases, COUNT_OF(cases));
}

static void points_come_from_data(void **state) {
    (void)state;
    static const reading cases[] = {
        {"T.q, T.c", "max 2*x + 1 | | x[0,3]"},
        {"T[\\'q\\'], ys", "max 2*x + 1 | | x[0,3]"},
        {"rows[1], rows[2]", "max 2*x + 1 | | x[0,3]"},
        {"[0, T.q[k] for k in T if T.c[k] > 1], [1, 7]", "max 2*x + 1 | | x[0,3]"},
        {"T.q, twice", "max 2*x + 4 | | x[0,3]"}};
    expect_readings("{'model': 'param twice[k] = 2*T.c[k] for k in T; max 2x + piecewise(1, %s) - "
                    "2; 0 <= x <= 3', 'tables': {'T': "
                    "'q,c\\n0,1\\n3,7'}, 'data': {'ys': [1, 7], 'rows': [[0, 3], [1, 7]]}}",
                    cases, COUNT_OF(cases));
}

static void no_objective(void **state) {
    (void)state;
    static const reading cases[] = {
        {"subject to\nx + y == 1\n", "min 0 | x + y == 1"},
        {"x + y == 1\nbounds\nx >= 0\n", "min 0 | x + y == 1 | x[0,inf]"},
        {"x + y = 1\nx - y = 0\n", "min 0 | x + y == 1, x - y == 0"},
        {"{'constraints': ['x + y == 1']}", "min 0 | x + y == 1"}};
    expect_readings("%s", cases, COUNT_OF(cases));
    static const refusal slips[] = {
        {"3x + y => max\nx <= 1\n", 422, "may be meant as one", "max", NULL},
        {"{'sense': 'max', 'constraints': 'x <= 1'}", 422, "needs an \"objective\"",
         "{'sense': 'max', 'constraints': 'x <= 1'}", NULL}};
    expect_refusals("%s", slips, COUNT_OF(slips));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_choice_is_one_row),
                                       cmocka_unit_test(what_data_decides_is_folded),
                                       cmocka_unit_test(the_words_may_still_be_variables),
                                       cmocka_unit_test(faults),
                                       cmocka_unit_test(points_come_from_data),
                                       cmocka_unit_test(no_objective)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
