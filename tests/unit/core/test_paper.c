#include "bound/bounder.h"
#include "bound/paper/decompose.h"
#include "solving.h"
#include "support/random.h"
#include "written.h"

static ratiod_options paper_options(double gap) {
    ratiod_options options = test_options();
    options.method = RATIOD_METHOD_PAPER;
    options.abs_gap = gap;
    options.rel_gap = 0;
    return options;
}

static void expect_optimum(const written *text, double gap, double optimum) {
    ratiod_problem *problem = written_problem(text);
    ratiod_options options = paper_options(gap);
    ratiod_result result = solve_expecting(problem, &options, RATIOD_OPTIMAL);
    expect_at_most(fabs(result.objective - optimum), gap);
    expect_bound_allows(problem, &result, optimum);
    ratiod_result_free(&result);
    ratiod_problem_free(problem);
}

static void solves_the_papers_examples(void **state) {
    (void)state;
    written first = {
        RATIOD_MAXIMIZE,
        "-xx + 3x - yy + 3y + 3.5 / x + 1; y / xx - 2x + yy - 8y + 20",
        {{1, "x", NONE}, {1, "y", NONE}},
        .constraints = {{-NONE, "2x + y", 6}, {-NONE, "3x + y", 8}, {-NONE, "x - y", 1}}};
    expect_optimum(&first, 1e-3, 4.06081916);
    written fifth = first;
    fifth.variables[1].lower = 2;
    expect_optimum(&fifth, 1e-6, 113.0 / 28);
    written second = {RATIOD_MAXIMIZE,
                      "3x + 5y + 3z + 50 / 3x + 4y + 5z + 50; 3x + 5y + 50 / 3x + 5y + 3z + 50;"
                      "4x + 2y + 4z + 50 / 5x + 4y + 3z + 50",
                      {{0, "x", NONE}, {0, "y", NONE}, {0, "z", NONE}},
                      .constraints = {{-NONE, "6x + 3y + 3z", 10}, {-NONE, "10x + 3y + 8z", 10}}};
    expect_optimum(&second, 1e-5, 3);
}

/* The printed RSA would raise x to 3. */
static void keeps_points_under_negative_coefficients(void **state) {
    (void)state;
    written text = {RATIOD_MINIMIZE,
                    "4x + y + 1 / y + 1",
                    {{0, "x", 4}, {0, "y", 4}},
                    .constraints = {{-NONE, "-x - 2y", -3}}};
    expect_optimum(&text, 1e-4, 1);
}

static void takes_any_signs_and_a_polynomial(void **state) {
    (void)state;
    written text = {RATIOD_MINIMIZE,
                    "x - 3 / -y - 1; -xx - 5 / y + 1; xy",
                    {{-1, "x", 2}, {0, "y", 1}},
                    .constraints = {{2, "x + y", 2}}};
    expect_optimum(&text, 1e-4, -8);
}

static void bounds_hold_at_sampled_points(void **state) {
    (void)state;
    for (int seed = 0; seed < 60; seed++) {
        instance made = instance_create((instance_shape){.continuous = 1 + seed % 5,
                                                         .ratios = 1 + seed % 3,
                                                         .numerator = FORM_ANY,
                                                         .denominator = FORM_ANY,
                                                         .rows = seed % 4,
                                                         .equalities = seed % 5 == 4},
                                        (uint64_t)seed);
        ratiod_options options = paper_options(1e-2);
        options.node_limit = 40;
        options.debug_solution = made.planted;
        ratiod_result result = solve_checked(made.problem, &options);
        uint64_t random = (uint64_t)seed;
        for (int sample = 0; sample < 100; sample++) {
            double x[5];
            instance_sample(&made, &random, x);
            expect_bound_allows(made.problem, &result, ratiod_objective_value(made.problem, x));
        }
        ratiod_result_free(&result);
        instance_free(&made);
    }
}

enum { MOST_VARIABLES = 300 };

/* Checks the decomposition at random points of the unit cube, and gives its number of products. */
static int count_products(int n, const quadratic *f) {
    double lower[MOST_VARIABLES] = {0}, upper[MOST_VARIABLES], x[MOST_VARIABLES];
    for (int j = 0; j < n; j++)
        upper[j] = 1;
    model m = {.n = n, .lower = lower, .upper = upper};
    product_sum sum;
    assert_true(paper_decompose(&m, f, &m.memory, &(interrupt){0}, &sum));
    expect_at_most(sum.error, 1e-10);
    quadratic as_products = {sum.linear, .product_count = sum.count, .products = sum.products};
    uint64_t random = 1;
    for (int sample = 0; sample < 20; sample++) {
        for (int j = 0; j < n; j++)
            x[j] = random_between(&random, 0, 1);
        expect_near(quadratic_at(&as_products, x), quadratic_at(f, x), 1e-12);
    }
    arena_free(&m.memory);
    return sum.count;
}

static void decomposes_into_as_many_products_as_the_rank(void **state) {
    (void)state;
    /* (x0 + 2 x1 - x3)^2, and apart from it 3 x2 x4. */
    int rows[] = {0, 0, 0, 1, 1, 2, 3}, cols[] = {0, 1, 3, 1, 3, 4, 3};
    double values[] = {1, 4, -2, 4, -4, 3, 1};
    quadratic f = {.entry_count = COUNT_OF(rows), .rows = rows, .cols = cols, .values = values};
    assert_int_equal(count_products(5, &f), 1 + 2);
}

static void decomposes_a_large_block_by_rows(void **state) {
    (void)state;
    enum { ENTRIES = 2 * MOST_VARIABLES - 1 };
    int rows[ENTRIES], cols[ENTRIES];
    double values[ENTRIES];
    for (int k = 0; k < ENTRIES; k++) {
        rows[k] = k / 2;
        cols[k] = k / 2 + k % 2;
        values[k] = k % 7 - 2.5;
    }
    quadratic f = {.entry_count = ENTRIES, .rows = rows, .cols = cols, .values = values};
    assert_int_equal(count_products(MOST_VARIABLES, &f), MOST_VARIABLES);
}

static void ignore_offer(node_visit *visit, const double *x) {
    (void)visit;
    (void)x;
}

/* The root's split, as a variable and a stated value. */
static void expect_split(const written *text, int variable, double at) {
    ratiod_problem *problem = written_problem(text);
    double lower[2], upper[2];
    for (int j = 0; j < 2; j++) {
        lower[j] = text->variables[j].lower;
        upper[j] = text->variables[j].upper;
    }
    model m;
    assert_true(model_build(&m, problem, lower, upper, (interrupt){0}));
    bounder *method = paper_bounder_create(&m, (interrupt){0});
    void *workspace = method->create_workspace(method, (interrupt){0});
    node_visit visit = {m.lower, m.upper, .cutoff = NONE, .bound = -NONE, .offer = ignore_offer};
    assert_int_equal(bounder_visit(method, workspace, &visit), NODE_OPEN);
    assert_int_equal(visit.split, variable);
    expect_near(m.shift[variable] + m.scale[variable] * visit.split_at, at, 1e-9);
    method->free_workspace(workspace);
    method->free(method);
    model_free(&m);
    ratiod_problem_free(problem);
}

static void splits_at_the_point_unless_that_cuts_a_sliver(void **state) {
    (void)state;
    written text = {RATIOD_MAXIMIZE,
                    "x + y",
                    {{0, "x", 4}, {0, "y", 4}},
                    .constraints = {{-NONE, "x + 3y", 12}, {-NONE, "2x + y", 8}}};
    expect_split(&text, 0, 2.4);
    written at_a_corner = {RATIOD_MAXIMIZE, "x + y", .variables = {{0, "x", 3}, {0, "y", 80}}};
    expect_split(&at_a_corner, 1, 40);
    written near_a_corner = {RATIOD_MAXIMIZE,
                             "2x + y",
                             {{0, "x", 4}, {0, "y", 6}},
                             .constraints = {{-NONE, "x + y", 9.99}}};
    expect_split(&near_a_corner, 1, 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solves_the_papers_examples),
        cmocka_unit_test(keeps_points_under_negative_coefficients),
        cmocka_unit_test(takes_any_signs_and_a_polynomial),
        cmocka_unit_test(bounds_hold_at_sampled_points),
        cmocka_unit_test(decomposes_into_as_many_products_as_the_rank),
        cmocka_unit_test(decomposes_a_large_block_by_rows),
        cmocka_unit_test(splits_at_the_point_unless_that_cuts_a_sliver),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
