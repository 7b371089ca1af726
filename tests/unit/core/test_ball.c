/* Balls against MPFR, and the doubles that stand for them. */
#include "expect.h"
#include "roundings.h"
#include "support/random.h"

#include <float.h>
#include <mpfr.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BITS = 400, POOL = 6, STEPS = 8 };

/* A decimal of that many digits, the last of which is 1. */
static double draw_decimal(uint64_t *seed, int length, int spread, char text[40]) {
    int64_t digits = (int64_t)(random_bits(seed) % (uint64_t)pow(10, length - 1)) * 10 + 1;
    int exponent = (int)(random_bits(seed) % (uint64_t)(2 * spread + 1)) - spread - length;
    snprintf(text, 40, "%llde%d", (long long)digits, exponent);
    return strtod(text, NULL);
}

static void short_decimals_mean_what_was_typed(void **state) {
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 20000; trial++) {
        char text[40], again[40];
        double value = draw_decimal(&seed, 15, 30, text);
        int64_t digits = 0;
        int exponent = 0;
        assert_true(double_as_decimal(value, &digits, &exponent));
        snprintf(again, sizeof again, "%llde%d", (long long)digits, exponent);
        assert_true(value >= 1e15 || strcmp(again, text) == 0);
        assert_true(ball_is_decimal(ball_of(value)) && ball_round(ball_of(value)) == value);
        ball beside = ball_multiply(ball_of(value), (ball){.high = 1, .low = 1e-20});
        assert_false(ball_is_decimal(beside));
        assert_true(ball_of(ball_round(beside)).doubt > 0 || value >= 1e15);
    }
    assert_true(
        ball_is(ball_subtract(ball_multiply(ball_of(0.1), ball_exact(3)), ball_of(0.3)), 0));
}

static void expect_holds(ball a, const mpfr_t truth, double forgotten) {
    mpfr_t distance;
    mpfr_init2(distance, BITS);
    mpfr_sub_d(distance, truth, a.high, MPFR_RNDN);
    mpfr_sub_d(distance, distance, a.low, MPFR_RNDN);
    expect_at_most(fabs(mpfr_get_d(distance, MPFR_RNDN)), 1.001 * ball_radius(a) + forgotten);
    assert_true(forgotten > 0 ||
                (mpfr_cmp_d(truth, ball_lower(a)) >= 0 && mpfr_cmp_d(truth, ball_upper(a)) <= 0));
    mpfr_clear(distance);
}

/* Either a short decimal, or a long double and some number that it may stand for. */
static ball draw_number(uint64_t *seed, mpfr_t truth) {
    char text[40];
    ball made = ball_of(draw_decimal(seed, 1 + (int)(random_bits(seed) % 15), 2, text));
    mpfr_set_str(truth, text, 10, MPFR_RNDN);
    if (random_bits(seed) % 3 == 0) {
        made = ball_of(random_between(seed, 0.1, 3));
        mpfr_set_d(truth, made.high, MPFR_RNDN);
        mpfr_add_d(truth, truth, made.low + made.doubt * random_between(seed, -1, 1), MPFR_RNDN);
    }
    return made;
}

static ball apply(int operation, ball a, ball b, mpfr_t truth, mpfr_t left, mpfr_t right) {
    static int (*const exact[])(mpfr_ptr, mpfr_srcptr, mpfr_srcptr,
                                mpfr_rnd_t) = {mpfr_add, mpfr_sub, mpfr_mul, mpfr_div, mpfr_pow};
    static ball (*const own[])(ball, ball) = {ball_add, ball_subtract, ball_multiply, ball_divide,
                                              ball_power};
    if (operation < 5) {
        exact[operation](truth, left, right, MPFR_RNDN);
        return own[operation](a, b);
    }
    (operation == 5 ? mpfr_exp : mpfr_log)(truth, left, MPFR_RNDN);
    return operation == 5 ? ball_exp(a) : ball_log(a);
}

static void arithmetic_holds_the_true_value(void **state) {
    (void)state;
    uint64_t seed = 5;
    mpfr_t truths[POOL], truth;
    mpfr_init2(truth, BITS);
    for (int k = 0; k < POOL; k++)
        mpfr_init2(truths[k], BITS);
    int checked = 0;
    for (int trial = 0; trial < 1500; trial++) {
        ball pool[POOL];
        for (int k = 0; k < POOL; k++)
            pool[k] = draw_number(&seed, truths[k]);
        for (int step = 0; step < STEPS; step++) {
            size_t a = random_bits(&seed) % POOL, b = random_bits(&seed) % POOL;
            ball made =
                apply((int)(random_bits(&seed) % 7), pool[a], pool[b], truth, truths[a], truths[b]);
            if (!(fabs(made.high) < 1e30) || !mpfr_number_p(truth))
                continue;
            bool vanished = fabs(made.high) < 1e-30;
            expect_holds(made, truth, vanished ? 1e-25 * (1 + fabs(pool[a].high)) : 0);
            checked++;
            if (!vanished) {
                pool[a] = made;
                mpfr_set(truths[a], truth, MPFR_RNDN);
            }
        }
    }
    assert_true(checked > 9000);
    mpfr_clear(truth);
    for (int k = 0; k < POOL; k++)
        mpfr_clear(truths[k]);
    mpfr_free_cache();
}

static void doubt_that_cancels_fits_no_double(void **state) {
    (void)state;
    ball third = ball_of(1.0 / 3);
    assert_true(ball_fits_double(third));
    ball left = ball_subtract(ball_multiply(third, ball_exact(3)), ball_exact(1));
    assert_true(ball_may_be_zero(left));
    assert_false(ball_fits_double(left));
}

static void a_table_gives_back_what_was_rounded(void **state) {
    (void)state;
    roundings table = {0};
    double kept[300];
    for (int k = 0; k < 300; k++)
        kept[k] = roundings_keep(&table, ball_divide(ball_exact(-1 - k), ball_exact(7)));
    roundings copy = roundings_copy(&table);
    roundings_free(&table);
    for (int k = 0; k < 300; k++) {
        ball whole = ball_multiply(roundings_meaning(&copy, -kept[k]), ball_exact(7));
        assert_true(ball_is(ball_subtract(whole, ball_exact(1 + k)), 0));
    }
    ball other = ball_add(roundings_meaning(&copy, kept[0]), ball_exact(1e-22));
    assert_true(roundings_keep(&copy, other) == kept[0]);
    assert_true(roundings_meaning(&copy, kept[0]).doubt > 1e-22);
    roundings_free(&copy);
}

static ball draw_ball(uint64_t *seed) {
    static const double special[] = {0,      1,       -1,     3,     1e15,    0x1p53,
                                     0x1p47, 0x1p-26, 1e-300, 1e300, HUGE_VAL};
    char text[40];
    double value = draw_decimal(seed, 1 + (int)(random_bits(seed) % 17), 18, text);
    value *= random_bits(seed) % 2 ? 1 : -1;
    switch (random_bits(seed) % 5) {
    case 0:
        return ball_of(special[random_bits(seed) % COUNT_OF(special)]);
    case 1:
        return ball_divide(ball_of(value), ball_exact(7));
    case 2:
        return ball_multiply(ball_of(value), (ball){.high = 1, .low = value > 1 ? 1e-20 : -1e-20});
    default:
        return ball_of(value);
    }
}

static void expect_same(ball a, ball b) {
    assert_true(isnan(a.high) ? isnan(b.high)
                              : a.high == b.high && a.low == b.low && a.noise == b.noise &&
                                    a.doubt == b.doubt);
}

static void blocks_give_what_single_balls_do(void **state) {
    (void)state;
    uint64_t seed = 5;
    roundings singly = {0}, together = {0};
    for (int trial = 0; trial < 2000; trial++) {
        int count = 1 + trial % BLOCK_BALLS;
        ball_block a, b;
        for (int k = 0; k < count; k++) {
            block_set(&a, k, draw_ball(&seed));
            block_set(&b, k, draw_ball(&seed));
        }
        ball weight = draw_ball(&seed);
        ball_block sums = a, products = a, meant;
        double rounded[BLOCK_BALLS];
        block_add(&sums, &b, count);
        block_multiply(weight, &products, count);
        roundings_keep_block(&together, &a, count, rounded);
        roundings_meaning_block(&together, &meant, rounded, count);
        for (int k = 0; k < count; k++) {
            expect_same(block_get(&sums, k), ball_add(block_get(&a, k), block_get(&b, k)));
            expect_same(block_get(&products, k), ball_multiply(weight, block_get(&a, k)));
            assert_true(rounded[k] == roundings_keep(&singly, block_get(&a, k)));
        }
        for (int k = 0; k < count; k++)
            expect_same(block_get(&meant, k), roundings_meaning(&singly, rounded[k]));
    }
    assert_non_null(together.marks);
    roundings_free(&singly);
    roundings_free(&together);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(short_decimals_mean_what_was_typed),
                                       cmocka_unit_test(arithmetic_holds_the_true_value),
                                       cmocka_unit_test(blocks_give_what_single_balls_do),
                                       cmocka_unit_test(doubt_that_cancels_fits_no_double),
                                       cmocka_unit_test(a_table_gives_back_what_was_rounded)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
