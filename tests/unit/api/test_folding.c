/* Constants are folded from their typed decimals, and rounded once. */
#include "reading.h"

#include <stdio.h>
#include <stdlib.h>

static double folded(const char *expression) {
    buffer b = {0};
    add_text(&b, "min x\nx <= %s\n", expression);
    api_request request = must_read(b.text);
    double value = ratiod_get_variable(request.problem, 0)->upper;
    api_request_free(&request);
    free(b.text);
    return value;
}

static bool prints_short(double value) {
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    return strtod(text, NULL) == value;
}

static void models_as_typed(void **state) {
    (void)state;
    static const reading cases[] = {
        {"x <= 9.78*100", "min x | | x[-inf,978]"},
        {"x + 1000.3 <= y + 1057.3", "min x | x - y - 57 <= 0"},
        {"0.1x + 0.2x + y <= 0.3x + 0.7*3y", "min x | -1.1*y <= 0"},
        {"(x/3 + y)*3 <= 0", "min x | x + 3*y <= 0"},
        {"(0.1*x/y + 0.2)^2 <= 0.1*3", "min x | (0.1*x + 0.2*y)^2/y^2 <= 0.3"},
        {"x + y <= 1000000000.0000001 - 1e9", "min x | x + y <= 1.0000000000000001e-07"},
        {"x + y <= (1e9 + 1)^2 - 1e18 - 2e9", "min x | x + y <= 1"},
        {"x + y <= 1000000000.1 - 1e9 - 0.1", "min x | x + y <= 0"},
        {"x + y <= 1e20 + 0.1 - 1e20", "min x | x + y <= 0.1"},
        {"x + y <= 0.10000000000000001", "min x | x + y <= 0.1"}};
    expect_readings("min x\n%s\n", cases, COUNT_OF(cases));

    static const reading others[] = {
        {"{'objective': [{'numerator': '0.1x + 1/y', 'weight': 3}]}", "min 3/y, 0.3*x"},
        {"{'variables': ['x'], 'objective': 'x', 'constraints': {'A': {'rows': [0, 0], "
         "'cols': [0, 0], 'values': [0.1, 0.2]}, 'upper': 1}}",
         "min x | 0.3*x <= 1"},
        {"g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n"
         "O0 0\no2\nn9.78\no2\nn100\nv0\nb\n3\n",
         "min 978*x1"}};
    expect_readings("%s", others, COUNT_OF(others));
}

static long long signed_draw(uint64_t *seed, uint64_t limit) {
    return (long long)draw(seed, 2 * limit) - (long long)limit;
}

/* a*b + c - d, whose terms may be far larger than it is, against arithmetic on integers. */
static void a_short_decimal_comes_out_exactly(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 20000; trial++) {
        long long a = signed_draw(&seed, 10000000), b = signed_draw(&seed, 10000000);
        long long c = signed_draw(&seed, 100000000000000);
        long long total = trial % 5 ? signed_draw(&seed, 1ULL << draw(&seed, 47)) : 0;
        int p = (int)draw(&seed, 12), q = (int)draw(&seed, 12);
        char text[160], wanted[48];
        snprintf(text, sizeof text, "%llde-%02d*%llde-%02d + %llde-%02d - %llde-%02d", a, p, b, q,
                 c, p + q, a * b + c - total, p + q);
        snprintf(wanted, sizeof wanted, "%llde-%d", total, p + q);
        if (folded(text) != strtod(wanted, NULL))
            fail_msg("%s gave %.17g, not %s", text, folded(text), wanted);
    }
}

/* The solver would take such a double for the decimal that it prints as. */
static void no_other_number_looks_like_a_short_decimal(void **state) {
    (void)state;
    uint64_t seed = 2;
    int stepped = 0;
    for (int trial = 0; trial < 20000; trial++) {
        long long above = 7 * signed_draw(&seed, 1000000) + 1 + (long long)draw(&seed, 6);
        long long below = 7 * (1 + (long long)draw(&seed, 1000));
        char text[64];
        snprintf(text, sizeof text, "%lld/%lld", above, below);
        double value = folded(text), nearest = (double)above / (double)below;
        if (prints_short(value) || nextafter(nearest, value) != value)
            fail_msg("%s gave %.17g", text, value);
        stepped += value != nearest;
    }
    assert_true(stepped > 0);
    static const char *const texts[] = {"1 + 1e-20", "10000000000000001", "0.99999999999999999999",
                                        "exp(1e-20)", "sqrt(4 + 1e-25)"};
    for (int k = 0; k < COUNT_OF(texts); k++)
        assert_false(prints_short(folded(texts[k])));
    assert_true(folded("1 - 1e-20") < 1 && folded("1 + 1e-20") > 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(models_as_typed), cmocka_unit_test(a_short_decimal_comes_out_exactly),
        cmocka_unit_test(no_other_number_looks_like_a_short_decimal)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
