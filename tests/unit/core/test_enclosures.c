/* The enclosures and the small QP behind the bounds, against values in extended precision. */
/* The lane helpers are always inlined, so their calling convention does not matter. */
#pragma GCC diagnostic ignored "-Wpsabi"

#include "bound/taylor/estimate.h"
#include "bound/taylor/qp.h"
#include "expect.h"
#include "instances.h"
#include "model/problem.h"
#include "model/range.h"
#include "support/random.h"

enum { ROOM = 6, MOST_ROWS = 8, SAMPLES = 30 };

static double draw_offset(uint64_t *seed) {
    return clamp(random_between(seed, -2, 2), -1, 1);
}

/* From the whole box down to a few ulps, where only the rounding margins are left to test. */
static void draw_box(const model *m, uint64_t *seed, double *lower, double *upper) {
    double share = pow(10, -fmax(random_between(seed, -3, 15), 0));
    for (int j = 0; j < m->n; j++) {
        double width = share * random_between(seed, 0.2, 1) * (m->upper[j] - m->lower[j]);
        lower[j] = random_between(seed, m->lower[j], m->upper[j] - width);
        upper[j] = lower[j] + width;
    }
}

static void draw_point(int n, const double *lower, const double *upper, uint64_t *seed, double *x) {
    for (int j = 0; j < n; j++) {
        double offset = draw_offset(seed);
        x[j] = offset == 1 ? upper[j] : lower[j] + (offset + 1) / 2 * (upper[j] - lower[j]);
    }
}

static instance draw_model(uint64_t seed, model *m) {
    instance made =
        instance_create((instance_shape){1 + (int)(seed % ROOM), .ratios = 1 + (int)(seed % 7),
                                         FORM_ANY, FORM_ANY, .terms = (int)(seed % 5 / 2)},
                        seed);
    assert_true(model_build(m, made.problem, NULL, NULL, (interrupt){0}));
    return made;
}

static void expect_inside(long double value, interval range) {
    assert_true(range.lower <= value && value <= range.upper);
}

static void check_ranges(const model *m, const quadratic *f, uint64_t *seed) {
    double lower[ROOM] = {0}, upper[ROOM] = {0}, x[ROOM];
    draw_box(m, seed, lower, upper);
    interval range = quadratic_range(f, lower, upper);
    interval linear = affine_range(&f->linear, lower, upper);
    assert_true(interval_is_finite(range) && interval_is_finite(linear));
    for (int k = 0; k < SAMPLES; k++) {
        draw_point(m->n, lower, upper, seed, x);
        expect_inside(quadratic_value(f, x), range);
        expect_inside(quadratic_value(&(quadratic){.linear = f->linear}, x), linear);
    }
    if (upper[0] - lower[0] < 1e-10)
        expect_at_most(range.upper - range.lower, 1e-6);
    upper[0] = HUGE_VAL;
    lower[m->n - 1] = -HUGE_VAL;
    range = quadratic_range(f, lower, upper);
    x[0] += pow(10, random_between(seed, -3, 12));
    expect_inside(quadratic_value(f, x), range);
}

static void ranges_hold_every_value(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 1000; seed++) {
        model m;
        instance made = draw_model(seed, &m);
        uint64_t draws = seed;
        check_ranges(&m, &m.objective.polynomial, &draws);
        for (int i = 0; i < m.objective.count; i++) {
            check_ranges(&m, &m.objective.ratios[i].numerator, &draws);
            check_ranges(&m, &m.objective.ratios[i].denominator, &draws);
        }
        model_free(&m);
        instance_free(&made);
    }
}

static void a_parabolas_range_is_exact(void **state) {
    (void)state;
    interval range = parabola_range(2, -4, (interval){-1, 2});
    expect_inside(-2, (interval){range.lower, range.lower + 1e-13});
    expect_inside(6, (interval){range.upper - 1e-13, range.upper});
    range = parabola_range(-1, 2, WHOLE_LINE);
    assert_true(range.lower == -HUGE_VAL);
    expect_inside(1, (interval){range.upper - 1e-13, range.upper});
    range = parabola_range(0, 0, WHOLE_LINE);
    assert_true(range.lower == 0 && range.upper == 0);
}

/* Keeps the ratios with positive denominators, which the generator holds above 0.1. */
static void keep_positive_ratios(model *m, const double *point) {
    int kept = 0;
    for (int i = 0; i < m->objective.count; i++) {
        ratio r = m->objective.ratios[i];
        r.floor = 0.09;
        r.positive = true;
        if (quadratic_at(&r.denominator, point) > 0)
            m->objective.ratios[kept++] = r;
    }
    m->objective.count = kept;
}

static long double exact_sum(const ratio_sum *sum, const double *x) {
    long double total = quadratic_value(&sum->polynomial, x);
    for (int i = 0; i < sum->count; i++)
        total += quadratic_value(&sum->ratios[i].numerator, x) /
                 quadratic_value(&sum->ratios[i].denominator, x);
    return total;
}

static long double form_at(int n, const double *gradient, const double *hessian,
                           const long double *u) {
    long double total = 0;
    for (int j = 0; j < n; j++) {
        total += gradient[j] * u[j];
        for (int k = 0; k < n; k++)
            total += hessian[j * n + k] * u[j] * u[k];
    }
    return total;
}

static void check_estimates(const model *m, expansion *e, uint64_t *seed) {
    int n = m->n;
    double lower[ROOM] = {0}, upper[ROOM] = {0}, centre[ROOM] = {0}, radius[ROOM] = {0}, x[ROOM];
    double gradient[ROOM], hessian[ROOM * ROOM], blame[ROOM];
    draw_box(m, seed, lower, upper);
    for (int j = 0; j < n; j++) {
        centre[j] = (lower[j] + upper[j]) / 2;
        radius[j] = nudge_up(fmax(centre[j] - lower[j], upper[j] - centre[j])) + 1e-30;
    }
    if (random_bits(seed) % 4 == 0)
        expansion_move_anchor(e, centre);
    quadratic_estimate estimate = {.gradient = gradient, .hessian = hessian, .blame = blame};
    double cheap = estimate_by_intervals(e, centre, radius).lower;
    estimate_by_quadratic(e, radius, &estimate);
    for (int k = 0; k < SAMPLES; k++) {
        long double u[ROOM];
        draw_point(n, lower, upper, seed, x);
        for (int j = 0; j < n; j++)
            u[j] = ((long double)x[j] - centre[j]) / radius[j];
        long double value = e->sign * exact_sum(&m->objective, x);
        long double below = estimate.constant + form_at(n, gradient, hessian, u);
        assert_true(cheap <= value && below <= value);
        if (radius[0] < 1e-7)
            expect_at_most((double)(value - below), 1e-8);
    }
}

static void estimates_lie_below_and_close_in(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 600; seed++) {
        model m;
        instance made = draw_model(seed, &m);
        keep_positive_ratios(&m, made.planted);
        expansion e;
        assert_true(expansion_init(&e, &m.objective, seed % 11 < 5 ? 1 : -1, m.n, &m.memory));
        uint64_t draws = seed;
        for (int k = 0; k < 12; k++)
            check_estimates(&m, &e, &draws);
        model_free(&m);
        instance_free(&made);
    }
}

/* Rows have a 1-norm of one, and all hold at `inside`; some of them tightly. */
static void draw_qp(small_qp *qp, double *gradient, long double *inside, uint64_t *seed) {
    int n = qp->n;
    for (int j = 0; j < n; j++) {
        inside[j] = draw_offset(seed);
        gradient[j] = random_between(seed, -20, 20);
        for (int k = 0; k <= j; k++)
            qp->hessian[j * n + k] = qp->hessian[k * n + j] =
                random_between(seed, -1, 1) + (j == k ? n + 0.01 : 0);
    }
    qp->row_count = (int)(random_bits(seed) % MOST_ROWS);
    for (int i = 0; i < qp->row_count; i++) {
        double *row = qp->rows + i * n, norm = 0;
        for (int j = 0; j < n; j++) {
            row[j] = random_between(seed, -1, 1);
            norm += fabs(row[j]);
        }
        qp->sides[i] = -1e-9 - fmax(random_between(seed, -0.3, 0.6), 0);
        for (int j = 0; j < n; j++) {
            row[j] /= nudge_up(norm);
            qp->sides[i] += row[j] * (double)inside[j];
        }
    }
    assert_true(small_qp_factor(qp, (double[ROOM]){0}));
}

static void check_qp(small_qp *qp, const long double *inside, uint64_t *seed) {
    int n = qp->n;
    double slope[ROOM];
    long double u[ROOM];
    assert_true(small_qp_solve(qp, HUGE_VAL));
    for (int j = 0; j < n; j++)
        u[j] = qp->u[j];
    expect_near(small_qp_proven_bound(qp, slope), (double)form_at(n, qp->gradient, qp->hessian, u),
                1e-8);
    /* The proof must hold from any answer at all. */
    for (int round = 0; round < 4; round++) {
        long double bound = small_qp_proven_bound(qp, slope);
        for (int j = 0; j < n; j++)
            bound += fabs(slope[j]) + slope[j] * inside[j];
        assert_true(bound <= form_at(n, qp->gradient, qp->hessian, inside));
        assert_false(small_qp_ray_is_proven(qp, slope));
        qp->u[random_bits(seed) % (uint64_t)n] = random_between(seed, -2, 2);
        for (int i = 0; i < qp->row_count; i++)
            qp->multipliers[i] = fmax(qp->multipliers[i] + random_between(seed, -2, 1), 0);
    }
}

static void contradict_first_row(small_qp *qp) {
    for (int j = 0; j < qp->n; j++)
        qp->rows[qp->row_count * qp->n + j] = -qp->rows[j];
    qp->sides[qp->row_count++] = 1e-3 - qp->sides[0];
}

static void small_qps_are_solved_and_proven(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        arena memory = {0};
        small_qp qp;
        double gradient[ROOM], hessian[ROOM * ROOM], scratch[ROOM];
        long double inside[ROOM] = {0};
        uint64_t draws = seed;
        assert_true(small_qp_init(&qp, 1 + (int)(seed % ROOM), MOST_ROWS, &memory));
        qp.gradient = gradient;
        qp.hessian = hessian;
        draw_qp(&qp, gradient, inside, &draws);
        check_qp(&qp, inside, &draws);
        if (qp.row_count > 0) {
            contradict_first_row(&qp);
            assert_false(small_qp_solve(&qp, HUGE_VAL));
            assert_true(small_qp_ray_is_proven(&qp, scratch));
        }
        arena_free(&memory);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(ranges_hold_every_value),
                                       cmocka_unit_test(a_parabolas_range_is_exact),
                                       cmocka_unit_test(estimates_lie_below_and_close_in),
                                       cmocka_unit_test(small_qps_are_solved_and_proven)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
