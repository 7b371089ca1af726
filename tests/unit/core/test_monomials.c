/* The collector, against adding up in a table. */
#include "expect.h"
#include "monomials.h"
#include "support/random.h"

#include <stdlib.h>

enum { SIDE = 20, MOST_TERMS = 5000 };

/* Spread out, so that each byte of a rank matters. */
static int variable_at(int place) {
    return place == 0 ? NO_VARIABLE : (place - 1) * 7654321;
}

static void like_terms_are_added_in_order(void **state) {
    (void)state;
    static monomial terms[MOST_TERMS];
    for (uint64_t seed = 1; seed <= 60; seed++) {
        uint64_t stream = seed;
        int count = (int)(random_bits(&stream) % (seed % 2 ? 64 : MOST_TERMS));
        double totals[SIDE][SIDE] = {{0}}, parts[SIDE][SIDE] = {{0}};
        for (int k = 0; k < count; k++) {
            int a = (int)(random_bits(&stream) % SIDE), b = (int)(random_bits(&stream) % SIDE);
            double value = (double)(random_bits(&stream) % 7) - 3;
            terms[k] =
                monomial_of(variable_at(a), variable_at(b), (ball){.high = value, .doubt = 1});
            totals[a < b ? a : b][a < b ? b : a] += value;
            parts[a < b ? a : b][a < b ? b : a]++;
        }
        assert_true(monomials_sort(terms, count, (sorting){0}));
        int next = 0;
        for (int cell = 0; cell < SIDE * SIDE; cell++) {
            int a = cell / SIDE, b = cell % SIDE;
            if (parts[a][b] == 0)
                continue;
            assert_true(next < count);
            monomial sum = monomials_next(terms, count, &next);
            assert_int_equal(sum.first, variable_at(a));
            assert_int_equal(sum.second, variable_at(b));
            assert_true(sum.value.high == totals[a][b] && sum.value.doubt == parts[a][b]);
        }
        assert_int_equal(next, count);
    }
}

static bool always(void *context) {
    (void)context;
    return true;
}

static void a_long_sort_can_be_stopped(void **state) {
    (void)state;
    static monomial terms[MOST_TERMS];
    for (int k = 0; k < MOST_TERMS; k++)
        terms[k] = monomial_of(NO_VARIABLE, MOST_TERMS - k, ball_exact(1));
    assert_false(monomials_sort(terms, MOST_TERMS, (sorting){.must_stop = always}));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(like_terms_are_added_in_order),
                                       cmocka_unit_test(a_long_sort_can_be_stopped)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
