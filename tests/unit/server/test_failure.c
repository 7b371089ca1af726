/* What the command line says of a request that came to nothing. */
#include "unit.h"

#include <string.h>

#include "client/failure.h"

static void a_daemon_that_is_only_busy_is_not_out_of_reach(void **state) {
    (void)state;
    api_error error;
    client_reply silent = {
        .transfer = CLIENT_BROKEN_OFF,
        .cause = "Operation too slow. Less than 1 bytes/sec transferred the last 120 seconds"};
    assert_int_equal(client_fail_with_reply(&error, &silent, "URL"), CLIENT_FAILED);
    assert_true(strstr(error.detail, "busy") && !strstr(error.detail, "cannot reach"));
    client_reply absent = {.transfer = CLIENT_NOT_CONNECTED, .cause = "Connection refused"};
    client_fail_with_reply(&error, &absent, "URL");
    assert_string_equal(error.detail, "cannot reach URL: Connection refused");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_daemon_that_is_only_busy_is_not_out_of_reach)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
