/* The table of functions against MPFR, and the propagation that uses it. */
#include "composed.h"
#include "expect.h"
#include "model/range.h"
#include "reduce/propagate.h"
#include "support/random.h"

#include <mpfr.h>
#include <stdio.h>
#include <stdlib.h>

enum { BITS = 200, INTERVALS = 400, POINTS = 4 };

typedef struct {
    ratiod_function kind;
    const char *exponent; /* as typed */
} sample;

static const sample samples[] = {
    {RATIOD_IDENTITY, "1"}, {RATIOD_SQRT, "0.5"},    {RATIOD_EXP, "0"},
    {RATIOD_LOG, "0"},      {RATIOD_ABS, "0"},       {RATIOD_POWER, "0.6"},
    {RATIOD_POWER, "1.5"},  {RATIOD_POWER, "2"},     {RATIOD_POWER, "3"},
    {RATIOD_POWER, "4"},    {RATIOD_POWER, "7.3"},   {RATIOD_POWER, "-1"},
    {RATIOD_POWER, "-2"},   {RATIOD_POWER, "-0.35"}, {RATIOD_POWER, "2.0000001"}};

/* u^(p - order) times the falling factorial of p. */
static void power_derivative(mpfr_t value, const char *exponent, int order, const mpfr_t u) {
    mpfr_t p, factor;
    mpfr_inits2(BITS, p, factor, (mpfr_ptr)0);
    mpfr_set_str(p, exponent, 10, MPFR_RNDN);
    mpfr_set_ui(factor, 1, MPFR_RNDN);
    for (int k = 0; k < order; k++) {
        mpfr_mul(factor, factor, p, MPFR_RNDN);
        mpfr_sub_ui(p, p, 1, MPFR_RNDN);
    }
    mpfr_pow(value, u, p, MPFR_RNDN);
    mpfr_mul(value, value, factor, MPFR_RNDN);
    mpfr_clears(p, factor, (mpfr_ptr)0);
}

/* Rounded outward; empty where it is undefined. */
static interval true_derivative(sample f, int order, double at) {
    mpfr_t u, value;
    mpfr_inits2(BITS, u, value, (mpfr_ptr)0);
    mpfr_set_d(u, at, MPFR_RNDN);
    if (f.kind == RATIOD_EXP)
        mpfr_exp(value, u, MPFR_RNDN);
    else if (f.kind == RATIOD_LOG && (order == 0 || at < 0))
        mpfr_log(value, u, MPFR_RNDN);
    else if (f.kind == RATIOD_LOG)
        power_derivative(value, "-1", order - 1, u);
    else if (f.kind == RATIOD_ABS)
        mpfr_set_d(value, order == 0 ? fabs(at) : order == 1 ? copysign(1, at) : 0, MPFR_RNDN);
    else
        power_derivative(value, f.exponent, order, u);
    interval range = {mpfr_get_d(value, MPFR_RNDD), mpfr_get_d(value, MPFR_RNDU)};
    if (f.kind == RATIOD_EXP) /* even MPFR underflows */
        range.upper = greater(range.upper, DBL_TRUE_MIN);
    range = mpfr_number_p(value) ? range : NO_NUMBER;
    mpfr_clears(u, value, (mpfr_ptr)0);
    return range;
}

static double random_number(uint64_t *seed) {
    double size = pow(10, random_between(seed, -1, 1) * (random_bits(seed) % 3 ? 3 : 40));
    return random_bits(seed) % 8 == 0 ? 0 : random_bits(seed) % 3 ? size : -size;
}

static void check_point(sample written, interval u, double at) {
    unary f = {written.kind, strtod(written.exponent, NULL)};
    interval value = true_derivative(written, 0, at);
    if (interval_is_empty(value))
        return;
    assert_true(interval_holds(unary_preimage(f, value, u), at));
    if (interval_size(value) < 1e300)
        expect_near(unary_value(f, at), value.lower, 1e-12);
    for (int order = 0; order <= (at == 0 ? 0 : 3); order++) {
        interval truth = true_derivative(written, order, at), claimed = unary_enclose(f, order, u);
        expect_at_most(claimed.lower, truth.lower);
        expect_at_most(truth.upper, claimed.upper);
        if (order > 0 && order < 3 && interval_size(truth) < 1e300)
            expect_near(unary_derivative(f, order, at), truth.lower, 1e-7);
        if (order == 2 && unary_curvature(f, u) != 0)
            expect_at_most(0, unary_curvature(f, u) > 0 ? truth.upper : -truth.lower);
    }
}

static void enclosures_hold_the_true_values(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (const sample *f = samples; f < samples + COUNT_OF(samples); f++)
        for (int trial = 0; trial < INTERVALS; trial++) {
            double a = random_number(&seed), b = trial % 4 ? random_number(&seed) : a;
            interval u = {lesser(a, b), greater(a, b)};
            for (int k = 0; k < POINTS; k++)
                check_point(*f, u,
                            k < 2 ? (k ? a : b)
                                  : clamp(random_between(&seed, a, b), u.lower, u.upper));
        }
    mpfr_free_cache();
}

static void enclosures_of_a_point_are_narrow(void **state) {
    (void)state;
    for (const sample *f = samples; f < samples + COUNT_OF(samples); f++) {
        interval range =
            unary_enclose((unary){f->kind, strtod(f->exponent, NULL)}, 0, (interval){1.7, 1.7});
        expect_at_most(range.upper - range.lower, 1e-13 * interval_size(range));
    }
}

static void propagation_keeps_a_feasible_point(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= 600; seed++) {
        instance made = composed_create(
            (composed_shape){3, (int)(seed % 2), 5, 2, (composed_hazards)(seed % 4)}, seed);
        model m;
        assert_true(model_build(&m, made.problem, NULL, NULL, (interrupt){0}));
        double x[COMPOSED_ROOM], lower[COMPOSED_ROOM], upper[COMPOSED_ROOM];
        ratiod_extend_point(made.problem, made.planted, x);
        for (int j = 0; j < m.width; j++) {
            bool open = seed % 3 == 0 || j >= m.n;
            lower[j] = open ? -HUGE_VAL : m.lower[j];
            upper[j] = open ? HUGE_VAL : m.upper[j];
        }
        box b = {.lower = lower, .upper = upper, .integer = m.integer};
        double value = ratio_sum_at(&m.objective, x), slack = 1e-9 * (1 + fabs(value));
        box_narrow_by_model(&b, &m, value + slack, 10);
        assert_false(b.empty);
        for (int j = 0; j < m.width; j++)
            expect_near(clamp(x[j], lower[j], upper[j]), x[j], 1e-9);
        expect_at_most(ratio_sum_range(&m.objective, lower, upper).lower, value + slack);
        model_free(&m);
        instance_free(&made);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(enclosures_hold_the_true_values),
                                       cmocka_unit_test(enclosures_of_a_point_are_narrow),
                                       cmocka_unit_test(propagation_keeps_a_feasible_point)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
