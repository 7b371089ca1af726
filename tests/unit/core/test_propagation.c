/* The work list follows what moves, and probing lowers a big-M and leaves an LP that can be solved.
 */
#include "bound/lifted/workspace.h"
#include "expect.h"
#include "presolve/domain/probing.h"
#include "presolve/domain/propagate.h"
#include "written.h"

enum { LINKS = 2000 };

/* x[j] + bend * x[j]^2 <= x[j + 1], of which only the last has an upper bound. Each link is listed
 * before the one that it waits for, so a sweep would get one link further in each pass. */
static ratiod_problem *chain(double bend) {
    ratiod_problem *problem = ratiod_problem_create();
    for (int j = 0; j <= LINKS; j++) {
        ratiod_variable x = {.lower = 0, .upper = j == LINKS ? 1 : HUGE_VAL};
        assert_int_equal(ratiod_add_variable(problem, &x), RATIOD_OK);
    }
    for (int j = 0; j < LINKS; j++) {
        ratiod_ratio square = {
            .weight = 1,
            .numerator = {.entry_count = 1, .rows = &j, .cols = &j, .values = &bend},
            .denominator.linear.constant = 1};
        ratiod_constraint link = {
            .linear = {.count = 2, .index = (int[]){j, j + 1}, .value = (double[]){1, -1}},
            .ratio_count = bend != 0,
            .ratios = &square,
            .lower = -HUGE_VAL};
        assert_int_equal(ratiod_add_constraint(problem, &link), RATIOD_OK);
    }
    return problem;
}

static void a_chain_is_followed_to_its_end(void **state) {
    (void)state;
    for (int curved = 0; curved < 2; curved++) {
        ratiod_problem *problem = chain(curved);
        model m;
        propagator runner;
        assert_true(model_build(&m, problem, NULL, NULL, (interrupt){0}));
        assert_true(propagator_init(&runner, network_of_model(&m), &m.memory, (interrupt){0}));
        box b = {.lower = m.lower, .upper = m.upper, .integer = m.integer};
        propagator_restart(&runner, &b);
        int64_t work = propagate(&runner, &b, HUGE_VAL, LINKS);
        expect_at_most((double)work, 5 * (double)runner.full_pass);
        double most = 1;
        for (int j = 0; j < LINKS && curved; j++)
            most = 2 * most / (1 + sqrt(1 + 4 * most));
        assert_false(b.empty);
        expect_near(b.upper[0], most, 1e-6);

        b.upper[1] /= 2;
        expect_at_most((double)propagate(&runner, &b, HUGE_VAL, LINKS),
                       (double)runner.full_pass / 10);
        expect_at_most(b.upper[0], 0.51 * most);
        model_free(&m);
        ratiod_problem_free(problem);
    }
}

static void probing_lowers_a_big_m_to_what_the_rows_allow(void **state) {
    (void)state;
    ratiod_problem *problem = written_problem(&(written){
        .objective = "x",
        .variables = {{0, "x", 100}, {0, "y", 100}, {0, "z", 1}},
        .integers = "z",
        .constraints = {{-NONE, "x - 1000z", 0}, {-NONE, "x - y", 0}, {-NONE, "y + 90z", 100}}});
    model m;
    assert_true(model_build(&m, problem, NULL, NULL, (interrupt){0}));
    assert_true(probe_rows(&m, (interrupt){0}));
    const linear_row *row = &m.rows[1];
    expect_near(row->f.value[1] / row->f.value[0], -10, 1e-9);
    expect_at_most(10 * row->f.value[0] + row->f.value[1], row->upper);
    expect_near(m.upper[0], 10, 1e-9);
    model_free(&m);
    ratiod_problem_free(problem);
}

static void probe_site(model *m, ratiod_problem **problem, bool reversed) {
    written site = {.objective = "x",
                    .variables = {{0, "x", 4}, {0, "y", 5}, {0, "w", 6}, {0, "z", 1}},
                    .integers = "z",
                    .constraints = {{-NONE, reversed ? "w - 6z" : "x + y + w", reversed ? 0 : 9},
                                    {-NONE, reversed ? "y - 5z" : "x - 4z", 0},
                                    {-NONE, reversed ? "x - 4z" : "y - 5z", 0},
                                    {-NONE, reversed ? "x + y + w" : "w - 6z", reversed ? 9 : 0}}};
    *problem = written_problem(&site);
    assert_true(model_build(m, *problem, NULL, NULL, (interrupt){0}));
    assert_true(probe_rows(m, (interrupt){0}));
    assert_int_equal(m->row_count, 4);
}

static void a_capacity_gets_its_switch_in_any_order(void **state) {
    (void)state;
    for (int reversed = 0; reversed < 2; reversed++) {
        model m;
        ratiod_problem *problem = NULL;
        probe_site(&m, &problem, reversed);
        const linear_row *row = &m.rows[0];
        assert_int_equal(row->f.count, 4);
        expect_near(row->f.value[3] / row->f.value[0], -9, 1e-9);
        expect_at_most(0, row->upper);
        expect_at_most(9 * row->f.value[0] + row->f.value[3], row->upper);
        for (int i = 1; i < m.row_count; i++)
            assert_int_equal(m.rows[i].f.index[0], i - 1);
        model_free(&m);
        ratiod_problem_free(problem);
    }
}

static void a_capacity_that_cannot_bind_is_dropped(void **state) {
    (void)state;
    ratiod_problem *problem = written_problem(
        &(written){.objective = "x",
                   .variables = {{0, "x", 4}, {0, "y", 5}, {0, "w", 6}, {0, "z", 1}},
                   .integers = "z",
                   .constraints = {{-NONE, "x + y + w", 1e12},
                                   {-NONE, "x - 4z", 0},
                                   {-NONE, "y - 5z", 0},
                                   {-NONE, "w - 6z", 0}}});
    model m;
    assert_true(model_build(&m, problem, NULL, NULL, (interrupt){0}));
    assert_true(probe_rows(&m, (interrupt){0}));
    assert_int_equal(m.row_count, 3);
    model_free(&m);
    ratiod_problem_free(problem);
}

static void ignore_point(node_visit *visit, const double *x) {
    (void)visit;
    (void)x;
}

/* The first row pins x and y to within rounding. The equations on them agree only as typed. */
static void pinned_columns_leave_the_lp_solvable(void **state) {
    (void)state;
    ratiod_problem *problem = written_problem(
        &(written){.objective = "z - ww",
                   .variables = {{0, "x", 0.7}, {0, "y", 0.9}, {0, "z", 1}, {0, "w", 1}},
                   .integers = "z",
                   .constraints = {{1.6, "x + y", NONE},
                                   {0.84, "0.3x + 0.7y", 0.84},
                                   {0.25, "0.1x + 0.2y", 0.25},
                                   {0.04, "0.7x - 0.5y", 0.04},
                                   {-NONE, "w - z", 0.5}}});
    model m;
    assert_true(model_build(&m, problem, NULL, NULL, (interrupt){0}));
    bounder *method = lifted_bounder_create(&m, NULL, false, (interrupt){0});
    lifted_workspace *w = method->create_workspace(method, (interrupt){0});
    atomic_int none = 0;
    node_visit visit = {.lower = ARENA_COPY(&m.memory, double, method->lower, method->width),
                        .upper = ARENA_COPY(&m.memory, double, method->upper, method->width),
                        .memo = ARENA_NEW(&m.memory, char, method->memo_bytes),
                        .cutoff = HUGE_VAL,
                        .bound = -HUGE_VAL,
                        .idle_threads = &none,
                        .offer = ignore_point};
    bounder_visit(method, w, &visit);
    assert_true(w->solved);
    assert_int_equal(lp_fallbacks(w->relaxed.program), 0);
    method->free_workspace(w);
    method->free(method);
    model_free(&m);
    ratiod_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_chain_is_followed_to_its_end),
        cmocka_unit_test(a_capacity_gets_its_switch_in_any_order),
        cmocka_unit_test(a_capacity_that_cannot_bind_is_dropped),
        cmocka_unit_test(probing_lowers_a_big_m_to_what_the_rows_allow),
        cmocka_unit_test(pinned_columns_leave_the_lp_solvable)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
