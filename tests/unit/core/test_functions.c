/* The table of functions against MPFR, and the propagation that uses it. */
#include "composed.h"
#include "expect.h"
#include "model/problem.h"
#include "model/range.h"
#include "presolve/domain/propagate.h"
#include "support/random.h"

#include <mpfr.h>
#include <stdio.h>
#include <stdlib.h>

enum { BITS = 320, DIFFERENCE_BITS = 1400, INTERVALS = 400, POINTS = 4 };

typedef struct {
    ratiod_function kind;
    const char *exponent; /* as typed */
} sample;

static const sample samples[] = {
    {RATIOD_IDENTITY, "1"},  {RATIOD_SQRT, "0.5"},      {RATIOD_EXP, "0"},
    {RATIOD_LOG, "0"},       {RATIOD_ABS, "0"},         {RATIOD_POWER, "0.6"},
    {RATIOD_POWER, "1.5"},   {RATIOD_POWER, "2"},       {RATIOD_POWER, "3"},
    {RATIOD_POWER, "4"},     {RATIOD_POWER, "7.3"},     {RATIOD_POWER, "-1"},
    {RATIOD_POWER, "-2"},    {RATIOD_POWER, "-0.35"},   {RATIOD_POWER, "2.0000001"},
    {FUNCTION_ENTROPY, "0"}, {RATIOD_SIN, "0"},         {RATIOD_COS, "0"},
    {RATIOD_TAN, "0"},       {RATIOD_ATAN, "0"},        {RATIOD_TANH, "0"},
    {RATIOD_ERF, "0"},       {RATIOD_FLOOR, "0"},       {RATIOD_CEIL, "0"},
    {RATIOD_SIGN, "0"},      {FUNCTION_LOG_SLOPE, "0"}, {FUNCTION_EXP_SLOPE, "0"}};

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

static int entropy_of(mpfr_ptr value, mpfr_srcptr u, mpfr_rnd_t mode) {
    if (mpfr_zero_p(u))
        return mpfr_set(value, u, mode);
    mpfr_log(value, u, mode);
    return mpfr_mul(value, value, u, mode);
}

static int log_slope_of(mpfr_ptr value, mpfr_srcptr u, mpfr_rnd_t mode) {
    mpfr_t step;
    mpfr_init2(step, mpfr_get_prec(value));
    mpfr_sub_ui(step, u, 1, mode);
    mpfr_log(value, u, mode);
    int inexact =
        mpfr_zero_p(step) ? mpfr_set_ui(value, 1, mode) : mpfr_div(value, value, step, mode);
    mpfr_clear(step);
    return inexact;
}

static int exp_slope_of(mpfr_ptr value, mpfr_srcptr u, mpfr_rnd_t mode) {
    mpfr_expm1(value, u, mode);
    return mpfr_zero_p(u) ? mpfr_set_ui(value, 1, mode) : mpfr_div(value, value, u, mode);
}

static int sign_of(mpfr_ptr value, mpfr_srcptr u, mpfr_rnd_t mode) {
    return mpfr_set_si(value, (mpfr_sgn(u) > 0) - (mpfr_sgn(u) < 0), mode);
}

typedef int (*reference)(mpfr_ptr value, mpfr_srcptr u, mpfr_rnd_t mode);
static const reference references[] = {[RATIOD_SIN] = mpfr_sin,
                                       [RATIOD_COS] = mpfr_cos,
                                       [RATIOD_TAN] = mpfr_tan,
                                       [RATIOD_ATAN] = mpfr_atan,
                                       [RATIOD_TANH] = mpfr_tanh,
                                       [RATIOD_ERF] = mpfr_erf,
                                       [RATIOD_FLOOR] = mpfr_rint_floor,
                                       [RATIOD_CEIL] = mpfr_rint_ceil,
                                       [RATIOD_SIGN] = sign_of,
                                       [FUNCTION_ENTROPY] = entropy_of,
                                       [FUNCTION_LOG_SLOPE] = log_slope_of,
                                       [FUNCTION_EXP_SLOPE] = exp_slope_of};

/* By differences, so that no formula is shared with the table. They step away from zero, and err by
 * 2^-150. A step function's are taken from the side that has its value. */
static void differentiate(mpfr_t value, ratiod_function kind, int order, double at) {
    static const int weights[][4] = {{1}, {-1, 1}, {1, -2, 1}, {-1, 3, -3, 1}};
    double step = ldexp(kind == RATIOD_CEIL ? -1 : 1, -150) * lesser(fabs(at), 1);
    mpfr_t u, term, total;
    mpfr_inits2(order > 0 ? DIFFERENCE_BITS : BITS, u, term, total, (mpfr_ptr)0);
    mpfr_set_d(u, at, MPFR_RNDN);
    mpfr_set_zero(total, 1);
    for (int k = 0; k <= order; k++) {
        references[kind](term, u, MPFR_RNDN);
        mpfr_mul_si(term, term, weights[order][k], MPFR_RNDN);
        mpfr_add(total, total, term, MPFR_RNDN);
        mpfr_add_d(u, u, step, MPFR_RNDN);
    }
    for (int k = 0; k < order; k++)
        mpfr_div_d(total, total, step, MPFR_RNDN);
    mpfr_set(value, total, MPFR_RNDN);
    mpfr_clears(u, term, total, (mpfr_ptr)0);
}

/* Rounded outward; empty where it is undefined. */
static interval true_derivative(sample f, int order, double at) {
    mpfr_t u, value;
    mpfr_inits2(BITS, u, value, (mpfr_ptr)0);
    mpfr_set_d(u, at, MPFR_RNDN);
    if (references[f.kind])
        differentiate(value, f.kind, order, at);
    else if (f.kind == RATIOD_EXP)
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
    if (order == 0 && (f.kind == RATIOD_TANH || f.kind == RATIOD_ERF)) /* it rounds them to 1 */
        range = (interval){lesser(range.lower, 1 - DBL_EPSILON / 2),
                           greater(range.upper, DBL_EPSILON / 2 - 1)};
    range = mpfr_number_p(value) ? range : NO_NUMBER;
    mpfr_clears(u, value, (mpfr_ptr)0);
    return range;
}

static double random_number(uint64_t *seed) {
    double size = pow(10, random_between(seed, -1, 1) * (random_bits(seed) % 3 ? 3 : 40));
    return random_bits(seed) % 8 == 0 ? 0 : random_bits(seed) % 3 ? size : -size;
}

/* Often on a multiple of a half or of pi/2, or a double or two from one. */
static double telling_number(uint64_t *seed) {
    double u = random_number(seed), unit = random_bits(seed) % 2 ? 0.5 : M_PI_2;
    if (random_bits(seed) % 2)
        return u;
    u = unit * rint(u / unit);
    return u * (1 + DBL_EPSILON * ((int)(random_bits(seed) % 3) - 1));
}

/* Differences cannot see a slope that is lost beside the value. */
static bool is_saturated(ratiod_function kind, double at) {
    return (kind == RATIOD_TANH && fabs(at) > 200) || (kind == RATIOD_ERF && fabs(at) > 20);
}

static void check_point(sample written, interval u, double at) {
    unary f = {written.kind, strtod(written.exponent, NULL)};
    interval value = true_derivative(written, 0, at);
    if (interval_is_empty(value))
        return;
    if (!interval_holds(unary_preimage(f, value, u), at))
        fail_msg("The preimage of function %d loses %.17g.", (int)f.kind, at);
    if (interval_size(value) < 1e300)
        expect_near(unary_value(f, at), value.lower, 1e-12);
    for (int order = 0; order <= (at == 0 || is_saturated(f.kind, at) ? 0 : 3); order++) {
        interval truth = true_derivative(written, order, at), claimed = unary_enclose(f, order, u);
        expect_at_most(claimed.lower, truth.lower);
        expect_at_most(truth.upper, claimed.upper);
        if (order > 0 && order < 3 && interval_size(truth) < 1e300)
            expect_near(unary_derivative(f, order, at), truth.lower, 1e-7);
        if (order < 2 && !unary_is_coarse(f) && interval_size(truth) < 1e290)
            expect_at_most(fabs(unary_derivative(f, order, at) - truth.lower),
                           8 * DBL_EPSILON * interval_size(truth) + 1e-290);
        if (order == 2 && unary_curvature(f, u) != 0)
            expect_at_most(0, unary_curvature(f, u) > 0 ? truth.upper : -truth.lower);
    }
}

static void enclosures_hold_the_true_values(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (const sample *f = samples; f < samples + COUNT_OF(samples); f++)
        for (int trial = 0; trial < INTERVALS; trial++) {
            double a = telling_number(&seed), b = trial % 4 ? telling_number(&seed) : a;
            if (trial % 4 == 1)
                b = a + random_between(&seed, -7, 7);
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

/* The argument has a low part, and a doubt that the truth uses up. */
static void precise_values_hold_the_true_ones(void **state) {
    (void)state;
    uint64_t seed = 2;
    mpfr_t u, value;
    mpfr_inits2(DIFFERENCE_BITS, u, value, (mpfr_ptr)0);
    for (ratiod_function kind = RATIOD_SIN; kind <= FUNCTION_ENTROPY; kind++)
        for (int trial = 0; trial < INTERVALS; trial++) {
            double high = telling_number(&seed);
            ball at = {high, high * random_between(&seed, -5e-17, 5e-17), 0, 0};
            at.doubt = trial % 2 || unary_is_whole((unary){kind, 0}) ? 0 : 1e-20 * fabs(high);
            ball claimed = unary_precise_value((unary){kind, 0}, at, (ball){0});
            mpfr_set_d(u, at.high, MPFR_RNDN);
            mpfr_add_d(u, u, at.low, MPFR_RNDN);
            mpfr_add_d(u, u, at.doubt, MPFR_RNDN);
            references[kind](value, u, MPFR_RNDN);
            if (!mpfr_number_p(value) ||
                (kind == RATIOD_TAN && !ball_is_finite(claimed) && at.doubt > 1e-21))
                continue;
            mpfr_sub_d(value, value, claimed.high, MPFR_RNDN);
            mpfr_sub_d(value, value, claimed.low, MPFR_RNDN);
            /* A value within its own noise of zero is taken for zero. */
            expect_at_most(fabs(mpfr_get_d(value, MPFR_RNDN)),
                           claimed.high == 0 ? claimed.doubt + 3e-6 * lesser(fabs(high), 1)
                                             : 1.001 * ball_radius(claimed));
            if (at.doubt == 0 && fabs(high) < 100 && fabs(claimed.high) < 100)
                expect_at_most(ball_radius(claimed), 1e-26);
        }
    mpfr_clears(u, value, (mpfr_ptr)0);
    mpfr_free_cache();
}

static void preimages_are_narrow(void **state) {
    (void)state;
    for (ratiod_function kind = RATIOD_SIN; kind <= RATIOD_ERF; kind++)
        for (int k = -12; k <= 12; k++) {
            unary f = {kind, 0};
            double at = 0.21 * k, value = unary_value(f, at);
            interval found =
                unary_preimage(f, (interval){value, value}, (interval){at - 0.05, at + 0.05});
            expect_at_most(found.upper - found.lower, 1e-6);
        }
}

static void breaks_are_found(void **state) {
    (void)state;
    function_break pole = unary_worst_break((unary){RATIOD_TAN, 0}, (interval){-100, 100}, 3.5);
    assert_int_equal(pole.kind, BREAK_POLE);
    expect_near(pole.at.lower, 1.5 * M_PI, 1e-13);
    assert_int_equal(unary_worst_break((unary){RATIOD_TAN, 0}, (interval){-1, 1}, 1).kind,
                     BREAK_INFLECTION);
    assert_int_equal(unary_worst_break((unary){RATIOD_TAN, 0}, (interval){1e20, 2e20}, 0).kind,
                     BREAK_POLE);
    assert_int_equal(unary_worst_break((unary){RATIOD_COS, 0}, (interval){-1, 1}, 0).kind,
                     BREAK_NONE);
    assert_true(unary_worst_break((unary){RATIOD_CEIL, 0}, WHOLE_LINE, -6.8).at.upper == -7);
    assert_int_equal(unary_worst_break((unary){RATIOD_POWER, 5}, WHOLE_LINE, 9).kind,
                     BREAK_INFLECTION);
    assert_int_equal(unary_worst_break((unary){RATIOD_POWER, 4}, WHOLE_LINE, 9).kind, BREAK_NONE);
}

static void callers_cannot_add_internal_functions(void **state) {
    (void)state;
    ratiod_problem *stated = ratiod_problem_create();
    ratiod_definition entropy = {FUNCTION_ENTROPY, 0, 1, &(ratiod_sum){.linear.constant = 1}, NULL};
    assert_null(ratiod_function_name(entropy.function));
    assert_int_equal(ratiod_add_definition(stated, &entropy, NULL), RATIOD_ERROR_ARGUMENT);
    ratiod_problem_free(stated);
}

static void propagation_keeps_a_feasible_point(void **state) {
    (void)state;
    for (uint64_t seed = 1; seed <= 600; seed++) {
        instance made = composed_create(
            (composed_shape){3, (int)(seed % 2), 5, 2, (composed_hazards)(seed % DRAW_KINDS)},
            seed);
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
        propagator runner;
        assert_true(propagator_init(&runner, network_of_model(&m), &m.memory, (interrupt){0}));
        propagate_model(&runner, &b, value + slack, 10);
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
                                       cmocka_unit_test(precise_values_hold_the_true_ones),
                                       cmocka_unit_test(preimages_are_narrow),
                                       cmocka_unit_test(breaks_are_found),
                                       cmocka_unit_test(callers_cannot_add_internal_functions),
                                       cmocka_unit_test(propagation_keeps_a_feasible_point)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
