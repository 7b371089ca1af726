/* What must hold of every solve, on seeded problems of every shape. */
#include "composed.h"
#include "shortfalls.h"
#include "solving.h"

#include <stdlib.h>

typedef struct {
    const char *name;
    instance_shape shape;
    uint64_t seeds;
} family;

static family families[] = {
    {"one variable", {1, .ratios = 6, FORM_ANY, FORM_ANY}, 20},
    {"few variables", {3, .ratios = 8, FORM_ANY, FORM_ANY, .rows = 3}, 20},
    {"many ratios", {2, .ratios = 150, FORM_ANY, FORM_SQUARES, .rows = 1}, 5},
    {"dense ratios", {6, .ratios = 5, FORM_ENTRIES, FORM_SQUARES, .rows = 1, .rank = 6}, 4},
    {"equalities", {5, .ratios = 3, FORM_ANY, FORM_ANY, .rows = 2, .equalities = 2}, 15},
    {"middling n", {10, .ratios = 2, FORM_ENTRIES, FORM_AFFINE, .rows = 4}, 3},
    {"many variables", {60, .ratios = 3, FORM_AFFINE, FORM_AFFINE, .rows = 10}, 4},
    {"one linear ratio", {40, .ratios = 1, FORM_AFFINE, FORM_AFFINE, .rows = 20}, 5},
    {"one ratio", {6, .ratios = 1, FORM_ANY, FORM_ANY, .rows = 3}, 15},
    {"nonconvex QP", {8, .ratios = 1, FORM_ENTRIES, FORM_CONSTANT, .rows = 3}, 8},
    {"linear program",
     {20, .ratios = 1, FORM_AFFINE, FORM_CONSTANT, .rows = 12, .equalities = 3},
     5},
    {"sparse", {20, .ratios = 4, FORM_ANY, FORM_ANY, .terms = 2, .rows = 6}, 5},
    {"factored", {25, .ratios = 1, FORM_FACTORED, FORM_AFFINE, .rows = 5}, 4},
    {"fixed variables", {6, .ratios = 3, FORM_ANY, FORM_ANY, .rows = 2, .fixed = 3}, 10},
    {"all variables fixed", {3, .ratios = 3, FORM_ANY, FORM_ANY, .rows = 2, .fixed = 3}, 5},
    {"no variables in use", {4, .ratios = 2, FORM_CONSTANT, FORM_CONSTANT}, 3},
    {"no objective", {4, .rows = 3, .quadratic_constraints = 1}, 5},
    {"quadratic constraints", {4, .ratios = 2, FORM_ANY, FORM_ANY, .quadratic_constraints = 2}, 15},
    {"ratio constraints",
     {4, .ratios = 2, FORM_ANY, FORM_ANY, .rows = 1, .ratio_constraints = 2},
     15},
    {"curved equalities", {3, .ratios = 2, FORM_ANY, FORM_ANY, .curved_equalities = 1}, 15},
    {"binaries", {0, 0, 16, 3, FORM_AFFINE, FORM_AFFINE, .rows = 2}, 8},
    {"binary QP", {0, 0, 18, 1, FORM_ENTRIES, FORM_CONSTANT, .rows = 1}, 4},
    {"box QP", {16, .ratios = 1, FORM_ENTRIES, FORM_CONSTANT}, 3},
    {"QP over equalities",
     {14, .ratios = 1, FORM_ENTRIES, FORM_CONSTANT, .rows = 1, .equalities = 2, .packing = true},
     3},
    {"packing",
     {24, .ratios = 2, FORM_FACTORED, FORM_FACTORED, .rows = 12, .rank = 8, .packing = true},
     3},
    {"mixed", {2, 2, 3, 3, FORM_ANY, FORM_ANY, .rows = 2, .ratio_constraints = 1}, 15}};

/* Too large to finish for some signs and senses, so only their first nodes are checked. */
static family large_families[] = {
    {"large definite QP", {32, .ratios = 1, FORM_DEFINITE, FORM_CONSTANT, .rows = 3}, 5},
    {"many squares", {30, .ratios = 1, FORM_SQUARES, FORM_AFFINE, .rows = 2, .rank = 40}, 5},
    {"a square over a definite matrix",
     {30, .ratios = 1, FORM_ONE_SQUARE, FORM_DEFINITE, .equalities = 1, .packing = true},
     6},
    {"definite over definite",
     {28, .ratios = 2, FORM_DEFINITE, FORM_DEFINITE, .rows = 4, .packing = true},
     2},
    {"large indefinite QP",
     {40, .ratios = 1, FORM_ENTRIES, FORM_CONSTANT, .rows = 10, .packing = true},
     2},
    {"many binaries", {0, 0, 40, 4, FORM_AFFINE, FORM_AFFINE, .rows = 1, .packing = true}, 4}};

static void check_samples(const instance *made, const ratiod_result *result, uint64_t seed) {
    double *x = test_calloc((size_t)made->n, sizeof *x);
    for (int k = 0; k < 100; k++) {
        instance_sample(made, &seed, x);
        expect_bound_allows(made->problem, result, ratiod_objective_value(made->problem, x));
    }
    ratiod_options options = test_options();
    const double *followed[] = {x, result->solution};
    for (int k = 0; k < COUNT_OF(followed); k++) {
        options.debug_solution = followed[k];
        ratiod_result traced = solve_expecting(made->problem, &options, RATIOD_OPTIMAL);
        expect_consistent(made->problem, result, &traced);
        ratiod_result_free(&traced);
    }
    test_free(x);
}

/* A search that ends early shows bounds that a later incumbent would have hidden. */
static void check_early_bounds(const instance *made, const ratiod_result *result) {
    for (int64_t nodes = 1; nodes <= 16; nodes *= 4) {
        ratiod_options options = test_options();
        options.node_limit = nodes;
        options.abs_gap = nodes == 16 ? 0.1 : options.abs_gap;
        ratiod_result early = solve_checked(made->problem, &options);
        expect_consistent(made->problem, result, &early);
        ratiod_result_free(&early);
    }
}

static void check_disguise(const instance *made, const ratiod_result *result, uint64_t seed) {
    instance disguised = instance_disguise(made, 1e4, 20, seed);
    ratiod_options options = test_options();
    ratiod_result other = solve_expecting(disguised.problem, &options, RATIOD_OPTIMAL);
    expect_consistent(made->problem, result, &other);
    ratiod_result_free(&other);
    instance_free(&disguised);
}

static void check_repeat(const instance *made, const ratiod_result *result) {
    ratiod_options options = test_options();
    ratiod_result again = solve_checked(made->problem, &options);
    assert_int_equal(again.nodes, result->nodes);
    assert_true(again.bound == result->bound);
    assert_memory_equal(again.solution, result->solution, (size_t)made->n * sizeof(double));
    ratiod_result_free(&again);
}

static void family_is_solved(void **state) {
    const family *kind = *state;
    for (uint64_t seed = 0; seed < kind->seeds; seed++) {
        instance made = instance_create(kind->shape, seed);
        ratiod_options options = test_options();
        ratiod_result result = solve_expecting(made.problem, &options, RATIOD_OPTIMAL);
        check_samples(&made, &result, seed);
        check_early_bounds(&made, &result);
        check_disguise(&made, &result, seed);
        check_repeat(&made, &result);
        ratiod_result_free(&result);
        instance_free(&made);
    }
}

static void first_nodes_keep_the_best_point(void **state) {
    const family *kind = *state;
    for (uint64_t seed = 0; seed < kind->seeds; seed++) {
        instance made = instance_create(kind->shape, seed);
        instance disguised = instance_disguise(&made, 100, 0, seed);
        ratiod_options options = test_options();
        options.node_limit = 3;
        ratiod_result first = solve_checked(made.problem, &options);
        ratiod_result other = solve_checked(disguised.problem, &options);
        assert_non_null(first.solution);
        options.debug_solution = first.solution;
        ratiod_result traced = solve_checked(made.problem, &options);
        expect_consistent(made.problem, &first, &other);
        expect_consistent(made.problem, &other, &traced);
        ratiod_result_free(&first);
        ratiod_result_free(&other);
        ratiod_result_free(&traced);
        instance_free(&disguised);
        instance_free(&made);
    }
}

static void agrees_with_the_papers_method(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 24; seed++) {
        instance made = instance_create(
            (instance_shape){2, .ratios = 1 + (int)(seed % 3), FORM_ANY, FORM_ANY, .rows = 2},
            seed);
        ratiod_options options = test_options();
        ratiod_result ours = solve_expecting(made.problem, &options, RATIOD_OPTIMAL);
        options.method = RATIOD_METHOD_PAPER;
        options.abs_gap = options.rel_gap = 2e-2;
        options.debug_solution = ours.solution;
        ratiod_result papers = solve_expecting(made.problem, &options, RATIOD_OPTIMAL);
        expect_consistent(made.problem, &ours, &papers);
        ratiod_result_free(&ours);
        ratiod_result_free(&papers);
        instance_free(&made);
    }
}

enum { SEEDS = 60 };

typedef struct {
    composed_hazards hazards;
    const char *unfinished;
} composed_family;

/* Beside a pole the objective may have no limit, and at the edge of u^0.3 no double may be within
 * the gap of the best value. Those solves need only be true. */
static void functions_are_solved(void **state) {
    const composed_family *kind = *state;
    shortfalls unfinished = {.seeds = SEEDS};
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        composed_shape shape = {1 + (int)(seed % 3), seed % 7 == 0, 1 + (int)(seed % 5),
                                (int)(seed / 3 % 3), kind->hazards};
        instance made = composed_create(shape, seed);
        ratiod_options options = test_options();
        options.node_limit =
            kind->hazards == DRAW_POLES || kind->hazards == DRAW_BREAKS ? 2000 : 20000;
        ratiod_result result = solve_checked(made.problem, &options);
        note_shortfall(&unfinished, (int)seed, result.status != RATIOD_OPTIMAL);
        double x[COMPOSED_ROOM];
        for (uint64_t k = 0, draws = seed; k < 100; k++) {
            instance_sample(&made, &draws, x);
            expect_bound_allows(made.problem, &result, ratiod_objective_value(made.problem, x));
        }
        bool beside_pole =
            kind->hazards == DRAW_POLES && seed % 2 && result.status == RATIOD_OPTIMAL;
        options.debug_solution = beside_pole ? result.solution : x;
        ratiod_result traced = solve_checked(made.problem, &options);
        expect_consistent(made.problem, &result, &traced);
        ratiod_result_free(&traced);
        ratiod_result_free(&result);
        instance_free(&made);
    }
    expect_listed(&unfinished, kind->unfinished);
}

static struct CMUnitTest test_of(family *kind, CMUnitTestFunction check) {
    return (struct CMUnitTest){.name = kind->name, .test_func = check, .initial_state = kind};
}

int main(void) {
    static composed_family composed[] = {
        {DRAW_SMOOTH, ""},
        {DRAW_KINKED, ""},
        {DRAW_EDGES, "44 56"},
        {DRAW_POLES,
         "0 1 2 3 7 9 10 11 14 17 18 19 21 22 23 24 25 26 27 36 37 38 39 41 44 45 46 47 49 "
         "51 53 56 59"},
        {DRAW_WAVES, ""},
        {DRAW_BREAKS, "18 28 56 57"}};
    static const char *const names[] = {
        "smooth functions",      "kinks", "edges of domains", "poles", "waves",
        "jumps and poles of tan"};
    struct CMUnitTest
        tests[1 + COUNT_OF(composed) + COUNT_OF(families) + COUNT_OF(large_families)] = {
            cmocka_unit_test(agrees_with_the_papers_method)};
    int count = 1;
    for (int k = 0; k < COUNT_OF(composed); k++)
        tests[count++] = (struct CMUnitTest){
            .name = names[k], .test_func = functions_are_solved, .initial_state = &composed[k]};
    for (int k = 0; k < COUNT_OF(families); k++)
        tests[count++] = test_of(&families[k], family_is_solved);
    for (int k = 0; k < COUNT_OF(large_families); k++)
        tests[count++] = test_of(&large_families[k], first_nodes_keep_the_best_point);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
