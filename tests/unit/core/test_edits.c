/* The log of edits: what it shares, and the multipliers that it carries back. */
#include "expect.h"
#include "model/problem.h"
#include "presolve/rewrite/chart.h"
#include "presolve/rewrite/multipliers.h"
#include "presolve/rewrite/rewrite.h"
#include "support/random.h"
#include "written.h"

enum { ROOM = 96 };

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

/* ---- Sharing ---- */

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
            assert_int_equal(last->edit.sources[i].constraint, i);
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

/* ---- Multipliers ---- */

typedef struct {
    double x[ROOM], multipliers[ROOM], reduced_costs[ROOM];
} answer;

static bool carry_back(const ratiod_problem *last, const double *x, const double *y, answer *to) {
    return multipliers_carry_back(
        last, x, y, (stationary_point){to->x, to->multipliers, to->reduced_costs}, never);
}

/* What a solver of the last problem, which knows nothing of the log, would give at that point. */
static answer answer_of_last(const ratiod_problem *last, const double *stated) {
    ratiod_problem alone = *last;
    alone.edit = (problem_edit){0};
    answer found;
    double x[ROOM], unknown[ROOM];
    for (int i = 0; i < ROOM; i++)
        unknown[i] = NAN;
    assert_true(problem_carry_point(last, stated, x));
    assert_true(carry_back(&alone, x, unknown, &found));
    return found;
}

static void expect_carried_back(const ratiod_problem *last, const answer *wanted) {
    const ratiod_problem *problem = edit_log_first(last);
    answer own = answer_of_last(last, wanted->x), found;
    assert_true(carry_back(last, own.x, own.multipliers, &found));
    for (int i = 0; i < problem->constraint_count; i++)
        expect_near(found.multipliers[i], wanted->multipliers[i], 1e-7);
    for (int j = 0; j < problem->variable_count; j++) {
        expect_near(found.x[j], wanted->x[j], 1e-9);
        expect_near(found.reduced_costs[j], wanted->reduced_costs[j], 1e-7);
    }
}

/* Each variable is held by at most one bound or constraint, which has only earlier ones besides. So
 * the multipliers that are drawn are the only ones. */
typedef enum {
    BY_NOTHING,
    BY_BOUND,
    BY_FIXING,
    BY_OWN_ROW,
    BY_PAIR,
    BY_ROW,
    BY_PRODUCT,
    BY_FUNCTION,
    HOLDS
} hold;

typedef struct {
    ratiod_problem *problem;
    uint64_t seed;
    double sense, gradient[ROOM];
    answer known;
} planter;

static int below(planter *p, int limit) {
    return (int)(random_bits(&p->seed) % (uint64_t)limit);
}

static double draw_factor(planter *p) {
    return ldexp(below(p, 2) ? 1 : -1, below(p, 3) - 1);
}

static void plant_variable(planter *p, int j, hold by) {
    double x = p->known.x[j] = 0.5 * (below(p, 9) - 4), cost = draw_factor(p);
    double lower = below(p, 2) ? x - 1 - below(p, 3) : -NONE,
           upper = below(p, 2) ? x + 1 + below(p, 3) : NONE;
    bool held = by == BY_BOUND || by == BY_FIXING;
    add_variable(p->problem, by == BY_FIXING || (held && cost > 0) ? x : lower,
                 by == BY_FIXING || (held && cost < 0) ? x : upper);
    p->gradient[j] = p->known.reduced_costs[j] = held ? p->sense * cost : 0;
}

static void plant_constraint(planter *p, int j, hold by, bool binds) {
    const double *x = p->known.x;
    int count = by == BY_OWN_ROW ? 1 : by == BY_PAIR ? 2 : 3, k = below(p, j), l = below(p, j);
    int index[] = {j, k, l};
    double value[] = {draw_factor(p), draw_factor(p), draw_factor(p)};
    double slopes[] = {value[0], value[1], value[2]}, total = 0;
    for (int t = 0; t < count; t++)
        total += value[t] * x[index[t]];
    ratiod_ratio product =
        whole((ratiod_quadratic){.entry_count = 1, .rows = &k, .cols = &l, .values = &one});
    if (by == BY_PRODUCT) {
        total += x[k] * x[l];
        slopes[1] += x[l];
        slopes[2] += x[k];
    } else if (by == BY_FUNCTION) {
        index[2] = define(p->problem, (unary){RATIOD_POWER, 3}, (ratiod_affine){1, &l, &one, 0});
        total += value[2] * (x[l] * x[l] * x[l] - x[l]);
        slopes[2] *= 3 * x[l] * x[l];
    }
    double y = binds ? draw_factor(p) : 0;
    bool is_equation = binds && (by == BY_PAIR || below(p, 2));
    ratiod_constraint c = {{count, index, value, 0.5},
                           by == BY_PRODUCT,
                           &product,
                           is_equation || y > 0 ? total + 0.5
                           : below(p, 2)        ? total - 1
                                                : -NONE,
                           is_equation || y < 0 ? total + 0.5
                           : below(p, 2)        ? total + 2
                                                : NONE,
                           NULL};
    p->known.multipliers[p->problem->constraint_count] = p->sense * y;
    assert_int_equal(ratiod_add_constraint(p->problem, &c), RATIOD_OK);
    for (int t = 0; t < count; t++)
        p->gradient[(int[]){j, k, l}[t]] += p->sense * y * slopes[t];
}

static planter plant(uint64_t seed) {
    planter p = {.problem = ratiod_problem_create(), .seed = seed, .sense = seed % 2 ? 1 : -1};
    ratiod_set_sense(p.problem, p.sense > 0 ? RATIOD_MINIMIZE : RATIOD_MAXIMIZE);
    int n = 3 + below(&p, 14);
    hold holds[ROOM];
    for (int j = 0; j < n; j++)
        plant_variable(&p, j, holds[j] = j == 0 ? BY_NOTHING : (hold)below(&p, HOLDS));
    for (int j = 1; j < n; j++) {
        if (below(&p, 3) == 0)
            plant_constraint(&p, j, (hold)(BY_OWN_ROW + below(&p, HOLDS - BY_OWN_ROW)), false);
        if (holds[j] >= BY_OWN_ROW)
            plant_constraint(&p, j, holds[j], true);
    }
    for (int j = 0; j < n; j++) {
        ratiod_affine step = {1, &j, &one, -p.known.x[j]};
        add_cost(p.problem, j, p.gradient[j]);
        if (holds[j] < BY_PRODUCT) /* the others may stand for part of the objective */
            add_to_objective(
                p.problem, (ratiod_quadratic){.product_count = 1,
                                              .products = &(ratiod_product){p.sense, step, step}});
    }
    return p;
}

static void planted_multipliers_come_back(void **state) {
    (void)state;
    int kept = 0, used_up = 0, used_to_define = 0;
    for (uint64_t seed = 1; seed <= 1000; seed++) {
        planter p = plant(seed);
        const ratiod_problem *last = rewrite_simply(p.problem, never);
        expect_carried_back(last, &p.known);
        double traced[ROOM];
        assert_true(problem_trace_multipliers(last, (double[ROOM]){0}, traced));
        for (int i = 0; i < p.problem->constraint_count; i++) {
            bool binds = p.known.multipliers[i] != 0;
            kept += binds && !isnan(traced[i]);
            used_up += binds && isnan(traced[i]);
            used_to_define += binds && isnan(traced[i]) && p.problem->constraints[i].ratio_count;
        }
        free_log(last);
    }
    assert_true(kept > 1000 && used_up > 1000 && used_to_define > 200);
}

static void expect_written(const written *text, answer wanted) {
    ratiod_problem *problem = written_problem(text);
    const ratiod_problem *last = rewrite_simply(problem, never);
    assert_ptr_not_equal(last, problem);
    expect_carried_back(last, &wanted);
    free_log(last);
}

static void each_kind_of_edit_gives_them(void **state) {
    (void)state;
    /* Two rows fix x, which makes the third a bound on y. That turns x's cost from 1 to -2. */
    expect_written(&(written){RATIOD_MINIMIZE,
                              "x + 3y",
                              {{0, "x", 9}, {0, "y", 9}},
                              NULL,
                              {{2, "2x", NONE}, {-NONE, "4x", 4}, {3, "x + y", NONE}}},
                   (answer){{1, 2}, {0, -0.5, 3}, {0}});
    /* A total of integers, and a side that is rounded. */
    expect_written(&(written){RATIOD_MINIMIZE,
                              "uu",
                              {{0, "m", 9}, {0, "n", 9}, {0, "k", 9}, {0, "u", NONE}},
                              "mnk",
                              {{0, "2u - m - 3n - 5k", 0}, {1.5, "m + n + k", NONE}}},
                   (answer){{2, 0, 0, 1}, {1, 0}, {1, 3, 5, 0}});
    /* The scale is fixed. */
    expect_written(&(written){RATIOD_MINIMIZE,
                              "x / y",
                              {{0, "x", NONE}, {0, "y", NONE}},
                              NULL,
                              {{0, "x - 3y", NONE}}},
                   (answer){{0.75, 0.25}, {4}, {0}});
    /* The variables are measured from a corner. */
    expect_written(&(written){RATIOD_MINIMIZE,
                              "1 / x + y - 2",
                              {{1, "x", 2}, {1, "y", 2}},
                              NULL,
                              {{-NONE, "x + 2y", 5}}},
                   (answer){{2, 1.5}, {-2.0 / 9}, {-2.0 / 9, 0}});
}

static void a_chart_and_shares_give_them(void **state) {
    (void)state;
    ratiod_problem *problem = written_problem(&(written){RATIOD_MINIMIZE,
                                                         "x + 3y / x + y; 0.5y",
                                                         {{0, "x", NONE}, {0, "y", NONE}},
                                                         NULL,
                                                         {{0, "y - x", NONE}, {8, "x + y", NONE}}});
    answer wanted = {{4, 4}, {0.375, 0.25}, {0}};
    atlas far = {problem, (double[]){0, 0}, (double[]){NONE, NONE}, (double[]){1, 1}};
    ratiod_problem *edited[] = {atlas_chart(&far, 0, never), rewrite_shares(problem, never)};
    for (int k = 0; k < 2; k++) {
        assert_non_null(edited[k]);
        expect_carried_back(edited[k], &wanted);
        ratiod_problem_free(edited[k]);
    }
    ratiod_problem_free(problem);
}

/* min t with t >= |x - 1| + 0.25 x, at the kink. */
static void a_kink_takes_the_subgradient_that_fits(void **state) {
    (void)state;
    ratiod_problem *problem = ratiod_problem_create();
    add_variable(problem, -5, 5);
    add_variable(problem, -NONE, NONE);
    int size = define(problem, (unary){RATIOD_ABS, 0}, (ratiod_affine){1, (int[]){0}, &one, -1});
    add_row(problem, 0, (ratiod_affine){3, (int[]){0, 1, size}, (double[]){-0.5, 2, -2}, 0}, NONE);
    add_cost(problem, 1, 1);
    const ratiod_problem *last = rewrite_simply(problem, never);
    assert_int_equal(last->constraint_count, 0);
    expect_carried_back(last, &(answer){{1, 0.25}, {0.5}, {0}});
    /* The same kink, turned over, is no stationary point. */
    ratiod_problem *turned = ratiod_problem_create();
    add_variable(turned, -5, 5);
    add_cost(turned,
             define(turned, (unary){RATIOD_ABS, 0}, (ratiod_affine){1, (int[]){0}, &one, -1}), -1);
    assert_false(carry_back(turned, &one, NULL, &(answer){0}));
    ratiod_problem_free(turned);
    free_log(last);
}

static void what_is_not_stationary_is_refused(void **state) {
    (void)state;
    answer found;
    /* A square that is held at zero has no slope, and so no multiplier. */
    const ratiod_problem *last =
        rewrite_simply(written_problem(&(written){RATIOD_MINIMIZE,
                                                  "x + yy",
                                                  {{-5, "x", 5}, {-5, "y", 5}},
                                                  NULL,
                                                  {{-NONE, "xx - 2xy + yy", 0}}}),
                       never);
    answer own = answer_of_last(last, (double[]){-0.5, -0.5});
    assert_false(carry_back(last, own.x, own.multipliers, &found));
    free_log(last);

    /* Only a jump holds x. */
    ratiod_problem *problem = ratiod_problem_create();
    add_variable(problem, 0.5, 2.5);
    add_cost(problem,
             define(problem, (unary){RATIOD_FLOOR, 0}, (ratiod_affine){1, (int[]){0}, &one, 0}),
             -2);
    add_cost(problem, 0, 1);
    last = rewrite_simply(problem, never);
    own = answer_of_last(last, (double[]){2});
    assert_false(carry_back(last, own.x, own.multipliers, &found));
    free_log(last);

    /* A multiplier of the wrong size, of the wrong sign, or on a row that is slack. */
    problem = written_problem(
        &(written){RATIOD_MINIMIZE,
                   "x + y",
                   {{0, "x", 5}, {0, "y", 5}},
                   NULL,
                   {{2, "x + y", NONE}, {-NONE, "-x - y", -2}, {1, "x + y", NONE}}});
    double x[] = {1, 1};
    assert_true(carry_back(problem, x, (double[]){0.5, -0.5, 0}, &found));
    assert_false(carry_back(problem, x, (double[]){1.001, 0, 0}, &found));
    assert_false(carry_back(problem, x, (double[]){2, 1, 0}, &found));
    assert_false(carry_back(problem, x, (double[]){0, 0, 1}, &found));
    ratiod_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(an_edit_shares_what_it_leaves),
                                       cmocka_unit_test(equal_definitions_become_one),
                                       cmocka_unit_test(planted_multipliers_come_back),
                                       cmocka_unit_test(each_kind_of_edit_gives_them),
                                       cmocka_unit_test(a_chart_and_shares_give_them),
                                       cmocka_unit_test(a_kink_takes_the_subgradient_that_fits),
                                       cmocka_unit_test(what_is_not_stationary_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
