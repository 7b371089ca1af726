/* The lifted bound on functions and poles: it keeps every feasible point, and its gap closes. */
#include "composed.h"
#include "expect.h"
#include "following.h"
#include "graph/curve.h"
#include "support/arena.h"
#include "support/random.h"

enum { DEPTH = 60, X = 0, Y = 1, Z = 2 };

static void expect_settled(follow_count count, const char *unsettled) {
    expect_at_most(count.unsettled.seeds, count.followed);
    expect_listed(&count.unsettled, unsettled);
}

static void follow_composed(composed_hazards hazards, const char *unsettled) {
    follow_count count = {.unsettled.seeds = 40};
    for (int seed = 0; seed < follow_seeds(count.unsettled.seeds); seed++) {
        composed_shape shape = {1 + seed % 4, seed % 3 == 2, 1 + seed % 5, seed % 3, hazards};
        instance made = composed_create(shape, (uint64_t)seed);
        follow_points(made.problem, made.planted, (uint64_t)seed, DEPTH, &count);
        instance_free(&made);
    }
    expect_settled(count, unsettled);
}

static void smooth_functions(void **state) {
    (void)state;
    follow_composed(DRAW_SMOOTH, "");
}

static void kinks(void **state) {
    (void)state;
    follow_composed(DRAW_KINKED, "");
}

static void edges_of_domains(void **state) {
    (void)state;
    follow_composed(DRAW_EDGES, "");
}

static void waves(void **state) {
    (void)state;
    follow_composed(DRAW_WAVES, "");
}

static void jumps_and_poles_of_tan(void **state) {
    (void)state;
    follow_composed(DRAW_BREAKS, "18 27");
}

static void poles(void **state) {
    (void)state;
    follow_composed(DRAW_POLES, "17 22 39");
}

/* A problem in x, y and z that is built up one definition at a time. */
typedef struct {
    ratiod_problem *problem;
    arena memory;
    uint64_t seed;
} sketch;

static const ratiod_quadratic one = {.linear.constant = 1};

static double draw(sketch *s, double lower, double upper) {
    return random_between(&s->seed, lower, upper);
}

static ratiod_affine term(sketch *s, double slope, int j, double constant) {
    return (ratiod_affine){1, ARENA_COPY(&s->memory, int, &j, 1),
                           ARENA_COPY(&s->memory, double, &slope, 1), constant};
}

static ratiod_quadratic linear(ratiod_affine f) {
    return (ratiod_quadratic){.linear = f};
}

static ratiod_quadratic times(sketch *s, ratiod_affine left, ratiod_affine right) {
    ratiod_product p = {1, left, right};
    return (ratiod_quadratic){.product_count = 1,
                              .products = ARENA_COPY(&s->memory, ratiod_product, &p, 1)};
}

/* f(constant + top / bottom). */
static ratiod_affine apply(sketch *s, unary f, double constant, ratiod_quadratic top,
                           ratiod_quadratic bottom) {
    ratiod_sum argument = {{.constant = constant}, 1, &(ratiod_ratio){1, top, bottom, NULL}};
    int j = 0;
    assert_int_equal(
        ratiod_add_definition(s->problem,
                              &(ratiod_definition){f.kind, f.exponent, 1, &argument, NULL}, &j),
        RATIOD_OK);
    return term(s, 1, j, 0);
}

static ratiod_affine power(sketch *s, int j, double exponent) {
    return apply(s, (unary){RATIOD_POWER, exponent}, 0, linear(term(s, draw(s, 0.5, 2), j, 0)),
                 one);
}

static ratiod_quadratic perspective(sketch *s) {
    static const unary functions[] = {{RATIOD_LOG, 0},
                                      {RATIOD_EXP, 0},
                                      {RATIOD_POWER, 2},
                                      {RATIOD_SQRT, 0},
                                      {RATIOD_IDENTITY, 0}};
    ratiod_affine bottom = term(s, 1, Y, draw(s, 0.3, 1));
    unary f = functions[random_bits(&s->seed) % COUNT_OF(functions)];
    ratiod_affine inner = apply(s, f, draw(s, 0.1, 1), linear(term(s, 1, X, 0)), linear(bottom));
    inner.constant = draw(s, -1, 1);
    return times(s, inner, term(s, 2, Y, random_bits(&s->seed) % 2 ? 2 * bottom.constant : 0));
}

static ratiod_quadratic entropy(sketch *s) {
    ratiod_quadratic bottom = random_bits(&s->seed) % 2 ? linear(term(s, 1, Y, 0.2)) : one;
    ratiod_affine top = term(s, draw(s, 0.5, 2), X, 0);
    return times(s, term(s, 1, X, random_bits(&s->seed) % 2 ? 0 : 0.3),
                 apply(s, (unary){RATIOD_LOG, 0}, 0, linear(top), bottom));
}

static ratiod_quadratic monomial(sketch *s) {
    static const double exponents[][3] = {{0.3, 0.4, 0.3}, {-0.5, -1.2, -0.2}, {2.5, -0.7, -0.4},
                                          {0.5, 1.5, -1},  {3, -1, 2},         {0.2, 0.1, -0.3}};
    const double *exponent = exponents[random_bits(&s->seed) % COUNT_OF(exponents)];
    ratiod_affine first = power(s, X, exponent[0]);
    ratiod_affine second = power(s, random_bits(&s->seed) % 4 ? Y : X, exponent[1]);
    ratiod_affine pair = apply(s, (unary){RATIOD_IDENTITY, 0}, 0, times(s, first, second), one);
    return times(s, pair, power(s, Z, exponent[2]));
}

static ratiod_quadratic shifted_norm(sketch *s) {
    static const int both[] = {X, Y};
    double centre[] = {draw(s, 0, 2), draw(s, 0, 2)};
    double slopes[] = {-2 * centre[0], -2 * centre[1]}, diagonal[] = {1, 1};
    double constant = centre[0] * centre[0] + centre[1] * centre[1] + 1e-14;
    ratiod_quadratic squares = {{2, both, slopes, constant}, 2, both, both, diagonal, 0, NULL};
    return linear(apply(s, (unary){RATIOD_SQRT, 0}, 0, squares, one));
}

static follow_count follow_sketches(ratiod_quadratic (*shape)(sketch *s)) {
    follow_count count = {.unsettled.seeds = 30};
    for (int seed = 0; seed < follow_seeds(count.unsettled.seeds); seed++) {
        sketch s = {ratiod_problem_create(), .seed = (uint64_t)seed};
        for (int j = X; j <= Z; j++) {
            ratiod_variable added = {NULL, seed % 4 == j ? 0 : draw(&s, 0.1, 1), draw(&s, 1.5, 3),
                                     RATIOD_CONTINUOUS};
            assert_int_equal(ratiod_add_variable(s.problem, &added), RATIOD_OK);
        }
        ratiod_ratio goal = {seed % 3 ? 1 : -1, shape(&s), one, NULL};
        assert_int_equal(ratiod_add_ratio(s.problem, &goal), RATIOD_OK);
        for (int j = X; j <= Z; j++) {
            ratiod_ratio tilt = {1, linear(term(&s, draw(&s, -1, 1), j, 0)), one, NULL};
            assert_int_equal(ratiod_add_ratio(s.problem, &tilt), RATIOD_OK);
        }
        follow_points(s.problem, NULL, (uint64_t)seed, DEPTH, &count);
        ratiod_problem_free(s.problem);
        arena_free(&s.memory);
    }
    expect_settled(count, "");
    return count;
}

static void rewritten_products(void **state) {
    (void)state;
    assert_true(follow_sketches(perspective).perspectives > 0);
    assert_true(follow_sketches(entropy).perspectives > 0);
    assert_true(follow_sketches(monomial).perspectives > 0);
    assert_true(follow_sketches(shifted_norm).cones > 0);
}

static void expect_on_side(const curve *c, curve_line support, int side, double x) {
    long double u = (long double)c->slope * x + c->offset;
    ball precise = unary_precise_value(
        c->f, (ball){.high = (double)u, .low = (double)(u - (double)u)}, ball_exact(c->f.exponent));
    long double value = ((long double)precise.high + precise.low);
    long double rise = (long double)support.slope * x;
    if (isfinite(value))
        assert_true(side * (value - rise - support.intercept) >= -DBL_EPSILON * fabsl(rise));
}

static void lines_stay_on_their_side(void **state) {
    (void)state;
    static const unary functions[] = {
        {RATIOD_LOG, 0},       {RATIOD_EXP, 0},     {RATIOD_SQRT, 0},    {RATIOD_ABS, 0},
        {RATIOD_POWER, 3},     {RATIOD_POWER, 5},   {RATIOD_POWER, 4},   {RATIOD_POWER, -1},
        {RATIOD_POWER, -2},    {RATIOD_POWER, 0.3}, {RATIOD_POWER, 1.7}, {RATIOD_POWER, -0.6},
        {FUNCTION_ENTROPY, 0}, {RATIOD_SIN, 0},     {RATIOD_COS, 0},     {RATIOD_TAN, 0},
        {RATIOD_ATAN, 0},      {RATIOD_TANH, 0},    {RATIOD_ERF, 0},     {RATIOD_FLOOR, 0},
        {RATIOD_CEIL, 0},      {RATIOD_SIGN, 0}};
    uint64_t seed = 1;
    int found = 0, trials = follow_seeds(6000);
    for (int trial = 0; trial < trials; trial++) {
        curve c = {functions[trial % COUNT_OF(functions)], random_between(&seed, -2, 2),
                   trial % 5 ? 0 : random_between(&seed, -1, 1), NULL};
        double size = pow(10, random_between(&seed, -3, 3)),
               from = random_between(&seed, -size, size);
        interval x = {from, from + size * pow(10, random_between(&seed, -6, 0.5))};
        double at = random_between(&seed, x.lower, x.upper);
        int side = random_bits(&seed) % 2 ? 1 : -1;
        curve_line support;
        if (!curve_support(&c, x, side, at, &support))
            continue;
        found++;
        expect_on_side(&c, support, side, at);
        for (int k = 0; k <= 32; k++)
            expect_on_side(&c, support, side,
                           lesser(x.lower + (x.upper - x.lower) * k / 32, x.upper));
    }
    expect_at_most(0.6 * trials, found);
}

/* The convex envelope at a point is the lowest chord over it. */
static void lines_touch_the_envelope(void **state) {
    (void)state;
    enum { GRID = 400 };
    static const unary functions[] = {{RATIOD_POWER, 3}, {RATIOD_SIN, 0}, {RATIOD_COS, 0},
                                      {RATIOD_TANH, 0},  {RATIOD_ERF, 0}, {RATIOD_CEIL, 0}};
    uint64_t seed = 1;
    for (int trial = 0; trial < 300; trial++) {
        curve c = {functions[trial % COUNT_OF(functions)], 1, 0, NULL};
        interval x = {random_between(&seed, -9, 0), random_between(&seed, 0.1, 9)};
        int side = random_bits(&seed) % 2 ? 1 : -1, at = 1 + (int)(random_bits(&seed) % (GRID - 1));
        double step = (x.upper - x.lower) / GRID, values[GRID + 1], lowest = HUGE_VAL;
        for (int k = 0; k <= GRID; k++)
            values[k] = side * curve_value(&c, x.lower + k * step);
        for (int a = 0; a <= at; a++)
            for (int b = at + 1; b <= GRID; b++)
                lowest = lesser(values[a] + (values[b] - values[a]) * (at - a) / (b - a), lowest);
        curve_line support;
        assert_true(curve_support(&c, x, side, x.lower + at * step, &support));
        double height = side * (support.slope * (x.lower + at * step) + support.intercept);
        expect_at_most(lowest - height, unary_is_whole(c.f) ? 0.3 : 1e-3 * (1 + fabs(lowest)));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(lines_stay_on_their_side),
                                       cmocka_unit_test(lines_touch_the_envelope),
                                       cmocka_unit_test(smooth_functions),
                                       cmocka_unit_test(kinks),
                                       cmocka_unit_test(edges_of_domains),
                                       cmocka_unit_test(poles),
                                       cmocka_unit_test(waves),
                                       cmocka_unit_test(jumps_and_poles_of_tan),
                                       cmocka_unit_test(rewritten_products)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
