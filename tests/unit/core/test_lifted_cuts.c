/* The lifted bound's cuts, probing and switches keep every feasible point. The planted point meets
 * most rows with nothing to spare, where a cut that is a little too deep would lose it. */
#include "expect.h"
#include "following.h"
#include "support/arena.h"
#include "support/random.h"

enum { DEPTH = 12, ITEMS = 6, VARIABLES = 2 * ITEMS };

/* Variable k is an amount, and variable ITEMS + k a whole number that goes with it. */
typedef struct {
    ratiod_problem *problem;
    arena memory;
    uint64_t seed;
    double planted[VARIABLES];
} plant;

static const int every_variable[VARIABLES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
static const ratiod_quadratic one = {.linear.constant = 1};

static int below(plant *p, int limit) {
    return (int)(random_bits(&p->seed) % (uint64_t)limit);
}

/* With one decimal, as people type them. */
static double draw(plant *p, double lower, double upper) {
    return round(10 * random_between(&p->seed, lower, upper)) / 10;
}

static ratiod_affine draw_affine(plant *p, int first, int count, double lower, double upper) {
    double *values = ARENA_NEW(&p->memory, double, count);
    for (int k = 0; k < count; k++)
        values[k] = below(p, 4) ? draw(p, lower, upper) : 0;
    return (ratiod_affine){count, every_variable + first, values, 0};
}

static ratiod_affine pair(plant *p, int first, double weight, int second, double other_weight) {
    return (ratiod_affine){2, ARENA_COPY(&p->memory, int, ((int[]){first, second}), 2),
                           ARENA_COPY(&p->memory, double, ((double[]){weight, other_weight}), 2),
                           0};
}

static ratiod_product square(double weight, ratiod_affine root) {
    return (ratiod_product){weight, root, root};
}

static ratiod_affine variable(plant *p, int j) {
    return pair(p, j, 1, j, 0);
}

static void add_to_objective(plant *p, ratiod_quadratic f) {
    assert_int_equal(ratiod_add_ratio(p->problem, &(ratiod_ratio){1, f, one, NULL}), RATIOD_OK);
}

/* f <= side; or, for a side of NAN, f at most its planted value. */
static void hold(plant *p, ratiod_quadratic f, double side) {
    ratiod_ratio whole = {1, f, one, NULL};
    double planted = ratiod_ratio_value(&whole, p->planted);
    ratiod_constraint row = {{0}, 1, &whole, -HUGE_VAL, isnan(side) ? planted + 1e-13 : side, NULL};
    assert_int_equal(ratiod_add_constraint(p->problem, &row), RATIOD_OK);
}

static void start(plant *p, int seed, int most_whole) {
    *p = (plant){ratiod_problem_create(), .seed = (uint64_t)seed};
    for (int j = 0; j < VARIABLES; j++) {
        ratiod_variable added = {NULL, 0, j < ITEMS ? 4 : most_whole,
                                 j < ITEMS ? RATIOD_CONTINUOUS : RATIOD_INTEGER};
        assert_int_equal(ratiod_add_variable(p->problem, &added), RATIOD_OK);
        p->planted[j] = j < ITEMS ? below(p, 9) / 2.0 : below(p, most_whole + 1);
    }
}

static void add_knapsacks(plant *p, int count) {
    for (int i = 0; i < count; i++) {
        int first = below(p, 2) * ITEMS;
        hold(p, (ratiod_quadratic){.linear = draw_affine(p, first, VARIABLES - first, -3, 9)}, NAN);
    }
}

/* Each amount is zero unless its binary is on, which for some is the value 0. */
static void add_switches(plant *p) {
    for (int k = 0; k < ITEMS; k++) {
        double big = below(p, 2) ? 4 : 50;
        bool reversed = below(p, 3) == 0;
        p->planted[k] *= reversed ? 1 - p->planted[ITEMS + k] : p->planted[ITEMS + k];
        hold(p, (ratiod_quadratic){.linear = pair(p, k, 1, ITEMS + k, reversed ? big : -big)},
             reversed ? big : 0);
    }
}

static void add_fixed_charges(plant *p) {
    add_to_objective(p, (ratiod_quadratic){.linear = draw_affine(p, 0, ITEMS, -6, 0)});
    add_to_objective(p, (ratiod_quadratic){.linear = draw_affine(p, ITEMS, ITEMS, -3, 6)});
}

static void whole_numbers(plant *p, int seed) {
    start(p, seed, 1 + seed % 4);
    add_knapsacks(p, 4);
    add_to_objective(p, (ratiod_quadratic){.linear = draw_affine(p, 0, VARIABLES, -9, 1)});
}

static void switched_squares(plant *p, int seed) {
    start(p, seed, 1);
    add_switches(p);
    add_knapsacks(p, 2);
    add_fixed_charges(p);
    int rows[2 * ITEMS], cols[2 * ITEMS], count = 0;
    double values[2 * ITEMS];
    for (int k = 0; k < 2 * ITEMS - 1; k += 2 - seed % 2) {
        rows[count] = k / 2;
        cols[count] = (k + 1) / 2;
        values[count++] = k % 2 ? draw(p, -0.5, 0.5) : draw(p, 0.6, 2);
    }
    add_to_objective(p, (ratiod_quadratic){{0}, count, rows, cols, values, 0, NULL});
}

static void switched_functions(plant *p, int seed) {
    start(p, seed, 1);
    add_switches(p);
    add_knapsacks(p, 2);
    add_fixed_charges(p);
    for (int k = 0; k < ITEMS; k++) {
        ratiod_sum argument = {.linear = variable(p, k)};
        argument.linear.constant = draw(p, 0.2, 1);
        ratiod_definition f = {k % 2 ? RATIOD_LOG : RATIOD_POWER, k % 4 ? -1 : 1.5, 1, &argument,
                               NULL};
        int j = 0;
        assert_int_equal(ratiod_add_definition(p->problem, &f, &j), RATIOD_OK);
        add_to_objective(
            p, (ratiod_quadratic){.linear = pair(p, j, k % 2 ? -4 : 2, k, k % 2 ? 4 : 0)});
    }
}

static void rotated_cones(plant *p, int seed) {
    start(p, seed, 1 + seed % 2);
    for (int k = 0; k < ITEMS; k += 2) {
        double room = p->planted[k + 1] * p->planted[ITEMS + k];
        p->planted[k] = fmin(sqrt(2 * room) * (1 - 1e-15), 4);
        ratiod_product terms[] = {square(1, variable(p, k)),
                                  {-2, variable(p, k + 1), variable(p, ITEMS + k)}};
        hold(p, (ratiod_quadratic){.product_count = 2, .products = terms}, 0);
        add_to_objective(p, (ratiod_quadratic){.linear = pair(p, k, -draw(p, 1, 4), k + 1, 1)});
    }
    add_knapsacks(p, 1);
    add_to_objective(p, (ratiod_quadratic){.linear = draw_affine(p, ITEMS, ITEMS, 0, 3)});
}

static void discs(plant *p, int seed) {
    start(p, seed, 1);
    for (int k = 0; k < ITEMS; k += 2) {
        int next = (k + 2) % ITEMS;
        ratiod_product terms[] = {square(-1, pair(p, k, 1, next, -1)),
                                  square(-draw(p, 0.5, 2), pair(p, k + 1, 1, next + 1, -1))};
        hold(p,
             (ratiod_quadratic){draw_affine(p, ITEMS, seed % 2, -1, 1), .product_count = 2,
                                .products = terms},
             NAN);
    }
    add_to_objective(p, (ratiod_quadratic){.linear = draw_affine(p, 0, VARIABLES, -1, 4)});
}

static follow_count follow_family(void (*make)(plant *p, int seed)) {
    follow_count count = {0};
    int seeds = follow_seeds(40);
    for (int seed = 0; seed < seeds; seed++) {
        plant p;
        make(&p, seed);
        follow_points(p.problem, p.planted, (uint64_t)seed, DEPTH, &count);
        ratiod_problem_free(p.problem);
        arena_free(&p.memory);
    }
    expect_at_most(seeds, count.followed);
    return count;
}

static void rounding_cuts(void **state) {
    (void)state;
    expect_at_most(20, follow_family(whole_numbers).cuts);
}

static void switches(void **state) {
    (void)state;
    expect_at_most(100, follow_family(switched_squares).switches);
    expect_at_most(100, follow_family(switched_functions).switches);
}

static void cones(void **state) {
    (void)state;
    expect_at_most(100, follow_family(rotated_cones).cones);
}

static void reverse_convex_rows(void **state) {
    (void)state;
    expect_at_most(100, follow_family(discs).reverse_convex_rows);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(rounding_cuts), cmocka_unit_test(switches),
                                       cmocka_unit_test(cones),
                                       cmocka_unit_test(reverse_convex_rows)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
