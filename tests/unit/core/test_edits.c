/* The log of edits: what it shares. */
#include "expect.h"
#include "model/problem.h"
#include "presolve/rewrite/rewrite.h"
#include "written.h"

static const interrupt never = {0};
static const double one = 1;

static void add_variable(ratiod_problem *problem, double lower, double upper) {
    ratiod_variable v = {NULL, lower, upper, RATIOD_CONTINUOUS};
    assert_int_equal(ratiod_add_variable(problem, &v), RATIOD_OK);
}

static void add_row(ratiod_problem *problem, double lower, ratiod_affine f, double upper) {
    ratiod_constraint row = {.linear = f, .lower = lower, .upper = upper};
    assert_int_equal(ratiod_add_constraint(problem, &row), RATIOD_OK);
}

static ratiod_ratio whole(ratiod_quadratic f) {
    return (ratiod_ratio){.weight = 1, .numerator = f, .denominator.linear.constant = 1};
}

static void add_to_objective(ratiod_problem *problem, ratiod_quadratic f) {
    ratiod_ratio term = whole(f);
    assert_int_equal(ratiod_add_ratio(problem, &term), RATIOD_OK);
}

static void add_cost(ratiod_problem *problem, int j, double cost) {
    add_to_objective(problem, (ratiod_quadratic){.linear = {1, &j, &cost, 0}});
}

static int define(ratiod_problem *problem, unary f, ratiod_affine u) {
    int index = 0;
    ratiod_definition d = {f.kind, f.exponent, 1, &(ratiod_sum){.linear = u}, NULL};
    assert_int_equal(ratiod_add_definition(problem, &d, &index), RATIOD_OK);
    return index;
}

static void free_log(const ratiod_problem *last) {
    edit_log_free(last, NULL);
}

static void an_edit_shares_what_it_leaves(void **state) {
    (void)state;
    enum { COLUMNS = 40, ROWS = 6 };
    for (int fixed = 0; fixed <= COLUMNS; fixed += COLUMNS) {
        ratiod_problem *problem = ratiod_problem_create();
        int index[COLUMNS];
        double value[COLUMNS];
        for (int j = 0; j <= COLUMNS; j++)
            add_variable(problem, j == fixed, 1);
        for (int i = 0; i < ROWS; i++) {
            for (int k = 0; k < COLUMNS; k++) {
                index[k] = k + (fixed == 0);
                value[k] = 1 + (i + k) % 5;
            }
            add_row(problem, 1, (ratiod_affine){COLUMNS, index, value, 0}, NONE);
        }
        add_cost(problem, fixed, 1);
        const ratiod_problem *last = rewrite_simply(problem, never);
        assert_int_equal(last->variable_count, COLUMNS);
        for (int i = 0; i < ROWS; i++) {
            const ratiod_affine *row = &last->constraints[i].linear;
            assert_ptr_equal(row->value, problem->constraints[i].linear.value);
            /* Columns that move are renumbered once for all the rows. */
            assert_ptr_equal(
                row->index,
                (fixed == 0 ? last->constraints : &problem->constraints[i])->linear.index);
            assert_int_equal(row->index[COLUMNS - 1], COLUMNS - 1);
        }
        free_log(last);
    }
}

static void equal_definitions_become_one(void **state) {
    (void)state;
    for (int tied = 0; tied < 2; tied++) {
        ratiod_problem *problem = ratiod_problem_create();
        for (int j = 0; j < 3; j++)
            add_variable(problem, 1, 2);
        if (tied)
            add_row(problem, 0, (ratiod_affine){2, (int[]){1, 2}, (double[]){1, -1}, 0}, 0);
        /* The first two differ in order, and the third in a variable. */
        const ratiod_affine inner[] = {{2, (int[]){0, 1}, (double[]){2, 3}, 0},
                                       {2, (int[]){1, 0}, (double[]){3, 2}, 0},
                                       {2, (int[]){0, 2}, (double[]){2, 3}, 0}};
        for (int k = 0; k < COUNT_OF(inner); k++) {
            int logarithm = define(problem, (unary){RATIOD_LOG, 0}, inner[k]);
            ratiod_affine u = {1, &logarithm, &one, 0};
            add_cost(problem, define(problem, (unary){RATIOD_POWER, 3}, u), 1 + k);
            add_cost(problem, define(problem, (unary){RATIOD_POWER, 5}, u), 4 + k);
        }
        const ratiod_problem *last = rewrite_simply(problem, never);
        assert_int_equal(last->definition_count, tied ? 3 : 6);
        double stated[] = {1.25, 1.5, tied ? 1.5 : 1.75}, x[3];
        assert_true(problem_carry_point(last, stated, x));
        expect_near(ratiod_objective_value(last, x), ratiod_objective_value(problem, stated),
                    1e-14);
        free_log(last);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(an_edit_shares_what_it_leaves),
                                       cmocka_unit_test(equal_definitions_become_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
