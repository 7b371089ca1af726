/* The Taylor bound's estimates of sums with functions and poles, against values at points. */
#include "bound/taylor/sums.h"
#include "composed.h"
#include "expect.h"
#include "model/range.h"
#include "shortfalls.h"
#include "support/random.h"

enum { MOST = 6 };

typedef struct {
    instance made;
    model m;
    recording sums;
    arena memory;
    forward_pass box;
    backward_pass pass;
    double lower[MOST], upper[MOST], centre[MOST], radius[MOST];
    double gradient[MOST], hessian[MOST * MOST], blame[MOST];
    quadratic_estimate estimate;
} bench;

/* Nothing has cleared the denominators, so those whose range is positive are marked here. */
static void mark_positive(const model *m) {
    sum_cursor cursor = {0};
    for (ratio_sum *sum = model_next_sum(m, &cursor); sum; sum = model_next_sum(m, &cursor))
        for (ratio *r = sum->ratios; r != sum->ratios + sum->count; r++)
            r->positive |= quadratic_range(&r->denominator, m->lower, m->upper).lower >= 0;
}

static void open_bench(bench *b, instance made) {
    *b = (bench){.made = made};
    b->estimate =
        (quadratic_estimate){.gradient = b->gradient, .hessian = b->hessian, .blame = b->blame};
    assert_true(model_build(&b->m, b->made.problem, NULL, NULL, (interrupt){0}));
    mark_positive(&b->m);
    assert_true(recording_init(&b->sums, &b->m, (interrupt){0}));
    forward_init(&b->box, &b->sums.steps, &b->memory);
    backward_init(&b->pass, &b->box, &b->memory);
}

static void close_bench(bench *b) {
    arena_free(&b->memory);
    recording_free(&b->sums);
    model_free(&b->m);
    instance_free(&b->made);
}

static bool enclose_around(bench *b, const double *x, double share) {
    for (int j = 0; j < b->m.n; j++) {
        double reach = share * (b->m.upper[j] - b->m.lower[j]);
        b->lower[j] = greater(x[j] - reach, b->m.lower[j]);
        b->upper[j] = lesser(x[j] + reach, b->m.upper[j]);
        b->centre[j] = (b->lower[j] + b->upper[j]) / 2;
        b->radius[j] = nudge_up(greater(b->upper[j] - b->centre[j], b->centre[j] - b->lower[j]));
    }
    return forward_enclose(&b->box, b->lower, b->upper, b->m.n, b->centre, b->radius);
}

static void estimate(bench *b, double sign, const double *focus) {
    backward_seed(&b->pass, b->sums.roots[b->m.constraint_count], sign);
    backward_estimate(&b->pass, focus, &b->estimate);
    expect_at_most(b->estimate.constant, DBL_MAX);
    for (int j = 0; j < b->m.n; j++)
        expect_at_most(0, b->blame[j]);
}

static double estimate_at(const bench *b, const double *x, bool curved) {
    int n = b->m.n;
    double value = b->estimate.constant, u[MOST];
    for (int j = 0; j < n; j++)
        u[j] = b->radius[j] > 0 ? (x[j] - b->centre[j]) / b->radius[j] : 0;
    for (int j = 0; j < n && isfinite(value); j++) {
        value += b->gradient[j] * u[j];
        for (int k = 0; k < n && curved; k++)
            value += b->hessian[j * n + k] * u[j] * u[k];
    }
    return value;
}

/* Often on a face. Returns the minimised objective, which is not finite if something is undefined.
 */
static double draw_point(const bench *b, const double *lower, const double *upper, uint64_t *seed,
                         double *x) {
    double extended[COMPOSED_ROOM];
    for (int j = 0; j < b->m.n; j++)
        x[j] = clamp(lower[j] + (upper[j] - lower[j]) * random_between(seed, -0.3, 1.3), lower[j],
                     upper[j]);
    ratiod_extend_point(b->made.problem, x, extended);
    for (int j = 0; j < b->m.width; j++)
        if (!(fabs(extended[j]) < 1e6))
            return NAN;
    return sense_sign(b->made.problem) * ratiod_objective_value(b->made.problem, x);
}

/* Returns how many finite estimates it has checked. */
static int check_box(bench *b, bool nonempty, uint64_t *seed) {
    int checked = 0;
    double x[MOST], focus[MOST];
    for (int way = 0; way < 4; way++) {
        double sign = way % 2 ? 1 : -1;
        for (int j = 0; j < b->m.n; j++)
            focus[j] = clamp(random_between(seed, -1.5, 1.5), -1, 1);
        if (nonempty)
            estimate(b, sign, way < 2 ? NULL : focus);
        for (int sample = 0; sample < 8; sample++) {
            double value = draw_point(b, b->lower, b->upper, seed, x);
            if (!(fabs(value) < 1e6))
                continue;
            assert_true(nonempty);
            interval range = b->box.of[b->sums.roots[b->m.constraint_count]].range;
            double slack = 1e-14 * (1 + fabs(value));
            expect_at_most(range.lower, value + slack);
            expect_at_most(value, range.upper + slack);
            expect_at_most(estimate_at(b, x, way < 2), sign * value + slack);
            checked += isfinite(b->estimate.constant) != 0;
        }
    }
    return checked;
}

static void estimates_are_below_the_values(void **state) {
    (void)state;
    shortfalls unchecked = {.seeds = 2000};
    for (uint64_t seed = 0; seed < (uint64_t)unchecked.seeds; seed++) {
        bench b;
        uint64_t draws = seed;
        open_bench(&b, composed_create(
                           (composed_shape){
                               1 + (int)(seed / 4 % 5), .definitions = 1 + (int)(seed % 7),
                               .hazards = (composed_hazards)(seed < 1600 ? seed % 4
                                                                         : DRAW_WAVES + seed % 2)},
                           seed));
        int checked = 0;
        for (int size = 0; size < 12; size++) {
            double x[MOST], share = size < 8 ? pow(0.4, size) : size < 11 ? pow(1e-5, size - 7) : 0;
            draw_point(&b, b.m.lower, b.m.upper, &draws, x);
            checked += check_box(&b, enclose_around(&b, x, share), &draws);
        }
        note_shortfall(&unchecked, (int)seed, checked == 0);
        close_bench(&b);
    }
    expect_listed(&unchecked, "159 207 227 619 663 759 927 1167 1455");
}

static double largest_error(bench *b, double share) {
    uint64_t draws = 1;
    double largest = 0, x[MOST];
    assert_true(enclose_around(b, b->made.planted, share));
    estimate(b, 1, NULL);
    for (int sample = 0; sample < 40; sample++) {
        double value = draw_point(b, b->lower, b->upper, &draws, x);
        largest = greater(largest, value - estimate_at(b, x, true));
    }
    return largest;
}

static void the_error_is_cubic(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 300; seed++) {
        bench b;
        open_bench(&b,
                   composed_create((composed_shape){3, .definitions = 1 + (int)(seed % 6)}, seed));
        double wide = largest_error(&b, 2e-3), narrow = largest_error(&b, 2e-4);
        expect_at_most(wide, DBL_MAX);
        expect_at_most(narrow, wide / 400 + 4 * b.estimate.noise);
        close_bench(&b);
    }
}

/* 3 (f(origin + 2x) - f(origin)) / (-x), for x around zero. */
static instance difference_quotient(unary f, double origin) {
    instance made = {.problem = ratiod_problem_create(), .n = 1};
    int x = 0, y = 0;
    ratiod_sum argument = {.linear = {1, &x, (double[]){2}, origin}};
    assert_int_equal(
        ratiod_add_variable(made.problem, &(ratiod_variable){.lower = -0.4, .upper = 1}),
        RATIOD_OK);
    assert_int_equal(
        ratiod_add_definition(made.problem,
                              &(ratiod_definition){f.kind, f.exponent, 1, &argument, NULL}, &y),
        RATIOD_OK);
    ratiod_ratio quotient = {3,
                             {.linear = {1, &y, (double[]){1}, -unary_value(f, origin)}},
                             {.linear = {1, &x, (double[]){-1}, 0}},
                             NULL};
    assert_int_equal(ratiod_add_ratio(made.problem, &quotient), RATIOD_OK);
    return made;
}

static void a_difference_quotient_has_its_limit(void **state) {
    (void)state;
    static const unary functions[] = {
        {RATIOD_EXP, 0}, {RATIOD_LOG, 0}, {RATIOD_POWER, -10}, {RATIOD_SQRT, 0}};
    for (int k = 0; k < COUNT_OF(functions); k++) {
        bench b;
        uint64_t draws = 1;
        double origin = k > 0, zero[MOST] = {0};
        open_bench(&b, difference_quotient(functions[k], origin));
        for (int size = 0; size < 3; size++)
            check_box(&b, enclose_around(&b, zero, pow(0.3, size)), &draws);
        assert_true(enclose_around(&b, zero, 1e-9));
        interval range = b.box.of[b.sums.roots[b.m.constraint_count]].range;
        expect_near(range.lower, -6 * unary_derivative(functions[k], 1, origin), 1e-6);
        expect_near(range.upper, range.lower, 1e-6);
        close_bench(&b);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(estimates_are_below_the_values),
                                       cmocka_unit_test(the_error_is_cubic),
                                       cmocka_unit_test(a_difference_quotient_has_its_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
