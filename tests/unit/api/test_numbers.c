/* The fast number reader gives strtod's answer, bit for bit. */
#include "reading.h"

#include "base/number.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void expect_as_strtod(const char *text) {
    double value = -1;
    char *end;
    double wanted = strtod(text, &end);
    if (number_scan(text, text + strlen(text), &value) != end || value != wanted)
        fail_msg("%s gave %a, not %a", text, value, wanted);
}

static void edge_cases(void **state) {
    (void)state;
    static const char *const texts[] = {"0",
                                        "0.0",
                                        "1.",
                                        ".5",
                                        "1e",
                                        "1e+",
                                        "1e5x",
                                        "9007199254740992",
                                        "9007199254740993",
                                        "9007199254740995",
                                        "18446744073709551615",
                                        "18446744073709551616",
                                        "1e22",
                                        "1e23",
                                        "1e-22",
                                        "1e-23",
                                        "1e27",
                                        "1e28",
                                        "4.9e-324",
                                        "2.4e-324",
                                        "2.2250738585072011e-308",
                                        "1.7976931348623157e308",
                                        "1.8e308",
                                        "1e99999999999999999999",
                                        "0e999999",
                                        "0.000000000000000000000000001",
                                        "00000000000000000000000012",
                                        "9007199254740993.0000001"};
    for (int k = 0; k < COUNT_OF(texts); k++)
        expect_as_strtod(texts[k]);
}

static void random_digits(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 200000; trial++) {
        char text[64];
        int count = 1 + (int)draw(&seed, 22), point = (int)draw(&seed, 24), used = 0;
        for (int k = 0; k < count; k++) {
            if (k == point)
                text[used++] = '.';
            text[used++] = (char)('0' + draw(&seed, 10));
        }
        snprintf(text + used, 32, "%c%d:/ and on", "ee ,/:\xB0"[draw(&seed, 7)],
                 (int)draw(&seed, 71) - 35);
        if (draw(&seed, 4) == 0)
            text[used] = '\0';
        expect_as_strtod(text);
    }
}

/* Near the midpoint of two doubles is where rounding twice would go wrong. */
static void near_midpoints(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 100000; trial++) {
        uint64_t bits = draw(&seed, 8) ? draw(&seed, 1ULL << 52) : (1ULL << 52) - 1;
        double low = ldexp((double)(bits | 1ULL << 52), (int)draw(&seed, 100) - 80);
        long double middle = ((long double)low + nextafter(low, HUGE_VAL)) / 2;
        char text[64];
        snprintf(text, sizeof text, "%.*Le", 16 + (int)draw(&seed, 3), middle);
        expect_as_strtod(text);
    }
}

static void written_numbers_read_back(void **state) {
    (void)state;
    uint64_t seed = 3;
    for (int trial = 0; trial < 10000; trial++) {
        double value = ldexp((double)draw(&seed, 1ULL << 53), (int)draw(&seed, 2000) - 1100), again;
        assert_true(number_from_text(span_of(number_to_text(-value).text), &again));
        assert_true(again == -value);
    }
    assert_string_equal(number_to_text(0.1).text, "0.1");
}

static void numbers_are_written_as_printf_would(void **state) {
    (void)state;
    uint64_t seed = 4;
    for (int trial = 0; trial < 100000; trial++) {
        char text[40];
        double digits = (double)draw(&seed, 1ULL << draw(&seed, 54));
        snprintf(text, sizeof text, "%.0fe%d", trial % 4 ? digits : -digits,
                 (int)draw(&seed, 60) - 40);
        double value = trial % 3 ? strtod(text, NULL) : ldexp(digits, (int)draw(&seed, 80) - 60);
        value = trial % 5 ? value : nextafter(value, 0);
        for (int count = 15; count == 15 || strtod(text, NULL) != value; count++)
            snprintf(text, sizeof text, "%.*g", count, value);
        assert_string_equal(number_to_text(value).text, text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edge_cases), cmocka_unit_test(random_digits),
        cmocka_unit_test(near_midpoints), cmocka_unit_test(written_numbers_read_back),
        cmocka_unit_test(numbers_are_written_as_printf_would)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
