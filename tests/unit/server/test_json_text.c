#include "unit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/json_text.h"

static void numbers_are_short(void **state) {
    (void)state;
    buffer text = {0};
    json_t *values = json_pack("[fffffi]", 1e-6, 0.1, 600.0, -0.0, 0.1 + 0.2, 7);
    json_text_value(&text, values);
    json_text_number(&text, NAN);
    assert_string_equal(text.data, "[1e-06,0.1,600.0,-0.0,0.30000000000000004,7]null");
    json_decref(values);
    buffer_free(&text);
}

static void any_number_reads_back_exactly(void **state) {
    (void)state;
    unsigned short seed[3] = {1, 2, 3};
    for (int round = 0; round < 20000; round++) {
        double value = ldexp(erand48(seed) - 0.5, (int)(nrand48(seed) % 2000) - 1000);
        buffer text = {0};
        json_text_number(&text, value);
        assert_true(strtod(text.data, NULL) == value);
        buffer_free(&text);
    }
}

static void any_bytes_make_valid_json_and_utf8_is_unchanged(void **state) {
    (void)state;
    static const char alphabet[] =
        "a\"\\\n\x7f\x80\x8f\x90\x9f\xa0\xbf\xc0\xc2\xe0\xed\xef\xf0\xf4\xf5";
    unsigned short seed[3] = {4, 5, 6};
    int valid = 0;
    for (int round = 0; round < 100000; round++) {
        char bytes[6] = {0};
        for (long i = nrand48(seed) % 5; i >= 0; i--)
            bytes[i] = alphabet[(size_t)nrand48(seed) % strlen(alphabet)];
        buffer text = {0};
        json_text_string(&text, bytes);
        json_t *read = json_loads(text.data, JSON_DECODE_ANY, NULL), *direct = json_string(bytes);
        assert_non_null(read);
        assert_null(strchr(text.data, '\n'));
        assert_true(direct ? json_equal(read, direct) : strstr(text.data, "\\ufffd") != NULL);
        valid += direct != NULL;
        json_decref(read);
        json_decref(direct);
        buffer_free(&text);
    }
    assert_true(valid > 1000);
}

static void formatting_grows_the_buffer(void **state) {
    (void)state;
    buffer text = {0};
    size_t total = 0;
    for (int width = 1; width < 300; total += (size_t)width++)
        buffer_format(&text, "%*d", width, 7);
    assert_int_equal(text.size, total);
    assert_int_equal(strlen(text.data), total);
    buffer_free(&text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_short), cmocka_unit_test(any_number_reads_back_exactly),
        cmocka_unit_test(any_bytes_make_valid_json_and_utf8_is_unchanged),
        cmocka_unit_test(formatting_grows_the_buffer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
