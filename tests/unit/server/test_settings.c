#include "unit.h"

#include <stdlib.h>

#include "config/address.h"
#include "config/quantities.h"
#include "config/settings.h"
#include "pool/launcher.h"

static void sizes(void **state) {
    (void)state;
    static const char *const same[] = {"65536", "64K", "64k", "64 KiB", "64KB", "0.0625M"};
    static const char *const bad[] = {"", "K", "-1", "1Q", "1Mi", "0x10", "inf", "1e30", "1,5G"};
    size_t bytes;
    for (size_t i = 0; i < sizeof same / sizeof *same; i++)
        assert_true(parse_size(same[i], &bytes) && bytes == 65536);
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_false(parse_size(bad[i], &bytes));
    assert_string_equal(format_size((size_t)1536 << 20).text, "1536 MiB");
    assert_string_equal(format_size(1000).text, "1000 bytes");
}

static void durations_and_integers(void **state) {
    (void)state;
    double seconds;
    int64_t number;
    assert_true(parse_duration("1.5h", &seconds) && seconds == 5400);
    assert_true(parse_duration("30", &seconds) && seconds == 30);
    assert_false(parse_duration("3w", &seconds) || parse_duration("1e308d", &seconds));
    assert_true(parse_integer("-3", -3, 3, &number) && number == -3);
    assert_false(parse_integer("4", -3, 3, &number) || parse_integer(" 1", -3, 3, &number));
    assert_false(parse_integer("9223372036854775808", 0, INT64_MAX, &number));
}

static void flags_override_variables(void **state) {
    (void)state;
    setenv("RATIOD_MAX_QUEUE", "5", 1);
    setenv("RATIOD_WORKERS", "not read", 1);
    setenv("RATIOD_NO_AUTH", "false", 1);
    setenv("RATIOD_CORS_ORIGIN", "http://replaced", 1);
    char *argv[] = {"serve",           "--workers=7", "--cors-origin", "http://a, http://b",
                    "--cors-origin=*", NULL};
    command_line line;
    message error;
    assert_true(settings_parse(FOR_SERVE, 5, argv, &line, &error));
    assert_int_equal(line.values.max_queue, 5);
    assert_int_equal(line.values.workers, 7);
    assert_false(line.values.no_auth);
    assert_int_equal(line.values.cors_origins.count, 3);
    assert_string_equal(line.values.cors_origins.items[1], "http://b");
}

static void addresses(void **state) {
    (void)state;
    static const struct {
        const char *listen, *url;
        bool loopback;
    } cases[] = {{"127.0.0.2:80", "http://127.0.0.2:80", true},
                 {"localhost:80", "http://127.0.0.1:80", true},
                 {"[::1]:80", "http://[::1]:80", true},
                 {":80", "http://127.0.0.1:80", false},
                 {"[::]:80", "http://[::1]:80", false}};
    address where;
    message error;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_true(address_parse(cases[i].listen, &where, &error));
        assert_string_equal(address_local_url(&where, false).text, cases[i].url);
        assert_int_equal(address_is_loopback(&where), cases[i].loopback);
    }
    assert_false(address_parse("::1:80", &where, &error) ||
                 address_parse(":65536", &where, &error));
}

static void launcher_words(void **state) {
    (void)state;
    word_list launcher = {0}, unclosed = {0}, empty = {0};
    message error;
    assert_true(words_split("  nice /usr/bin/srun '' \"it's\"a\\ ", &launcher, &error));
    word_list command = launcher_command(&launcher, "ratiod", &(resource_request){"7", 2, 1, 60.5});
    static const char expected[] = "ratiod\0launch\0"
                                   "nice\0/usr/bin/srun\0--ntasks=1\0--cpus-per-task=2\0--mem=1M\0"
                                   "--time=2\0--job-name=ratiod-7\0\0it'sa\\\0ratiod\0worker";
    assert_int_equal(command.text.size, sizeof expected);
    assert_memory_equal(command.text.data, expected, sizeof expected);
    assert_false(words_split("srun 'a", &unclosed, &error) || words_split(" ", &empty, &error));
    buffer_free(&launcher.text);
    buffer_free(&command.text);
    buffer_free(&unclosed.text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes), cmocka_unit_test(durations_and_integers),
        cmocka_unit_test(flags_override_variables), cmocka_unit_test(addresses),
        cmocka_unit_test(launcher_words)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
