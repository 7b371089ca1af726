/* The hash index against a plain list. */
#include "expect.h"
#include "hash_index.h"
#include "support/random.h"

enum { ITEMS = 200, HASHES = 40 };

/* Few hashes, on both sides of the last slot, make long runs that wrap around. */
static uint64_t hash_of(int item) {
    return (uint64_t)(item % HASHES - HASHES / 2);
}

static int times_found(const hash_index *index, int item) {
    int times = 0;
    for (hash_probe probe = {.hash = hash_of(item)}; hash_index_next(index, &probe);) {
        assert_true(hash_of(probe.item) == hash_of(item));
        times += probe.item == item;
    }
    return times;
}

static void items_are_found_until_removed(void **state) {
    (void)state;
    hash_index index = {0};
    bool present[ITEMS] = {0};
    uint64_t seed = 1;
    assert_int_equal(times_found(&index, 0), 0);
    for (int round = 0, count = 0; round < 1000; round++) {
        int item = (int)(random_bits(&seed) % ITEMS);
        present[item] = !present[item];
        count += present[item] ? 1 : -1;
        assert_true(hash_index_reserve(&index, count));
        (present[item] ? hash_index_add : hash_index_remove)(&index, hash_of(item), item);
        for (int k = 0; k < ITEMS; k++)
            assert_int_equal(times_found(&index, k), present[k]);
    }
    hash_index_clear(&index);
    for (int k = 0; k < ITEMS; k++)
        assert_int_equal(times_found(&index, k), 0);
    hash_index_free(&index);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(items_are_found_until_removed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
