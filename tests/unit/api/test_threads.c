/* Readings on several threads at once, good and bad, do not meet. */
#include "reading.h"

#include <pthread.h>
#include <string.h>

enum { THREADS = 4, ROUNDS = 300 };

static void *read_many(void *correct) {
    static const char good[] = "{\"objective\": \"(x/y - 1.5)^2 + 0.12345678901234567890123*x\"}",
                      bad[] = "min x\ns.t. x < 1\n";
    for (int round = 0; round < ROUNDS; round++) {
        api_request request;
        api_error error;
        bool right = api_read_request(good, strlen(good), NULL, &request, &error) &&
                     ratiod_ratio_count(request.problem) == 2;
        api_request_free(&request);
        right &= !api_read_request(bad, strlen(bad), NULL, &request, &error) && error.column == 8;
        *(int *)correct += right;
    }
    return NULL;
}

static void readings_are_independent(void **state) {
    (void)state;
    pthread_t threads[THREADS];
    int correct[THREADS] = {0};
    for (int k = 0; k < THREADS; k++)
        assert_int_equal(pthread_create(&threads[k], NULL, read_many, &correct[k]), 0);
    for (int k = 0; k < THREADS; k++) {
        pthread_join(threads[k], NULL);
        assert_int_equal(correct[k], ROUNDS);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(readings_are_independent)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
