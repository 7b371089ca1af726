/* Linear programs and linear ratios whose best point is planted, so the answer is known exactly.
 *
 * The costs are a sum of the rows and bounds that hold at that point, with the signs that make it
 * best. All the numbers are whole, and small enough for doubles to sum them exactly. */
#include "solving.h"
#include "support/random.h"

#include <math.h>

enum { MOST_COLUMNS = 4000, MOST_TERMS = 8, SEEDS = 30 };

typedef enum { SOLVABLE, CONTRADICTED, ENDLESS } outcome;

typedef struct {
    int columns;
    double free;       /* the share of variables with no bound */
    double degenerate; /* the share of limits that hold with no multiplier */
    double size;       /* of the point's coordinates */
    bool twins;        /* a free variable is also written as a difference of two */
    bool is_ratio;
    outcome ending;
} kind;

typedef struct {
    kind k;
    uint64_t random;
    ratiod_problem *problem;
    int count, index[MOST_COLUMNS];
    double x[MOST_COLUMNS], cost[MOST_COLUMNS];
    int twin[MOST_COLUMNS];             /* 0 for none */
    double sum[MOST_COLUMNS], sum_side; /* of the rows by their multipliers */
} planted;

static bool chance(planted *p, double share) {
    return random_between(&p->random, 0, 1) < share;
}

static double whole(planted *p, double lower, double upper) {
    return floor(random_between(&p->random, lower, upper + 1));
}

static int add_variable(planted *p, double lower, double upper) {
    ratiod_variable v = {.lower = lower, .upper = upper};
    assert_int_equal(ratiod_add_variable(p->problem, &v), RATIOD_OK);
    p->index[p->count] = p->count;
    return p->count++;
}

static void add_row(planted *p, ratiod_affine f, double lower, double upper) {
    ratiod_constraint row = {.linear = f, .lower = lower, .upper = upper};
    assert_int_equal(ratiod_add_constraint(p->problem, &row), RATIOD_OK);
}

static void plant_variables(planted *p) {
    for (int j = 0; j < p->k.columns; j++) {
        bool is_free = j > 0 && chance(p, p->k.free), rests = !is_free && chance(p, 0.5);
        p->x[j] = rests ? 0 : whole(p, 1, p->k.size);
        p->cost[j] = rests && !chance(p, p->k.degenerate) ? whole(p, 1, 9) : 0;
        add_variable(p, is_free ? -HUGE_VAL : 0, chance(p, 0.1) ? p->x[j] + 5 : HUGE_VAL);
    }
    for (int j = 1; j < p->k.columns && p->k.twins; j += 7)
        p->twin[j] = p->cost[j] == 0 ? add_variable(p, 0, HUGE_VAL) : 0;
}

/* Its columns are near one another, so that a large basis stays sparse. */
static void plant_row(planted *p) {
    int index[2 * MOST_TERMS], count = 0, j = (int)whole(p, 0, p->k.columns - 1);
    double value[2 * MOST_TERMS], at = 0;
    for (int left = (int)whole(p, 3, MOST_TERMS); left > 0; left--) {
        j = (j + (int)whole(p, 1, 3)) % p->k.columns;
        double a = whole(p, 1, 30) * (chance(p, 0.5) ? 1 : -1);
        at += a * p->x[j];
        for (int side = 0; side <= (p->twin[j] > 0); side++) {
            index[count] = side ? p->twin[j] : j;
            value[count++] = side ? -a : a;
        }
    }
    bool is_equation = chance(p, 0.3), binds = is_equation || chance(p, 0.6);
    double y = binds && !chance(p, p->k.degenerate) ? whole(p, is_equation ? -9 : 1, 9) : 0;
    for (int e = 0; e < count; e++)
        p->sum[index[e]] += y * value[e];
    p->sum_side += y * at;
    add_row(p, (ratiod_affine){count, index, value, 0}, binds ? at : at - whole(p, 1, p->k.size),
            is_equation ? at : HUGE_VAL);
}

/* With c.x >= least, (c.x - least + 3 D) / D is at least 3. Returns the best value. */
static double plant_objective(planted *p) {
    ratiod_ratio r = {
        1, {.linear = {p->count, p->index, p->cost, 0}}, {.linear.constant = 1}, NULL};
    for (int j = 0; j < p->count; j++)
        p->cost[j] += p->sum[j];
    if (p->k.is_ratio) {
        r.denominator.linear = (ratiod_affine){1, p->index, (double[]){2}, 0};
        r.denominator.linear.constant = p->k.size;
        r.numerator.linear.constant = 3 * p->k.size - p->sum_side;
        p->cost[0] += 6;
        assert_int_equal(ratiod_add_ratio(p->problem, &r), RATIOD_OK);
        return 3;
    }
    assert_int_equal(ratiod_add_ratio(p->problem, &r), RATIOD_OK);
    return p->sum_side;
}

static void solve_planted(kind k, uint64_t seed) {
    static planted p;
    p = (planted){.k = k, .random = seed, .problem = ratiod_problem_create()};
    plant_variables(&p);
    for (int i = 0; i < k.columns; i++)
        plant_row(&p);
    if (k.ending == CONTRADICTED)
        add_row(&p, (ratiod_affine){p.count, p.index, p.sum, 0}, -HUGE_VAL, p.sum_side - k.size);
    if (k.ending == ENDLESS) {
        int buy = add_variable(&p, 0, HUGE_VAL), sell = add_variable(&p, 0, HUGE_VAL);
        add_row(&p, (ratiod_affine){3, (int[]){0, buy, sell}, (double[]){1, 2, -2}, 0}, 0,
                HUGE_VAL);
        p.cost[buy] = 2;
        p.cost[sell] = -3;
    }
    double best = plant_objective(&p);
    static const ratiod_status statuses[] = {RATIOD_OPTIMAL, RATIOD_INFEASIBLE,
                                             RATIOD_UNBOUNDED_REGION};
    ratiod_options options = test_options();
    ratiod_result result = solve_expecting(p.problem, &options, statuses[k.ending]);
    if (k.ending == SOLVABLE) {
        expect_at_most(result.bound, best);
        expect_near(result.objective, best, 1e-7 * (1 + fabs(best)));
    }
    assert_int_equal(result.nodes, 0);
    ratiod_result_free(&result);
    ratiod_problem_free(p.problem);
}

static void solve_many(kind k, int fewest_columns) {
    for (int seed = 0; seed < SEEDS; seed++) {
        k.columns = fewest_columns + 3 * seed;
        solve_planted(k, (uint64_t)seed);
    }
}

static void free_variables(void **state) {
    (void)state;
    solve_many((kind){.free = 0.4, .size = 20}, 25);
}

static void large_values(void **state) {
    (void)state;
    solve_many((kind){.free = 0.1, .size = 1e6}, 25);
}

static void degenerate_vertices(void **state) {
    (void)state;
    solve_many((kind){.free = 0.1, .degenerate = 0.6, .size = 3}, 25);
}

static void endless_edges_of_best_points(void **state) {
    (void)state;
    solve_many((kind){.degenerate = 0.2, .size = 100, .twins = true}, 25);
}

static void one_ratio(void **state) {
    (void)state;
    solve_many((kind){.free = 0.2, .size = 100, .is_ratio = true}, 25);
}

static void contradictions(void **state) {
    (void)state;
    solve_many((kind){.free = 0.1, .size = 100, .ending = CONTRADICTED}, 25);
}

static void no_limit(void **state) {
    (void)state;
    solve_many((kind){.free = 0.1, .size = 100, .ending = ENDLESS}, 100);
}

static void thousands_of_rows(void **state) {
    (void)state;
    solve_planted(
        (kind){.columns = 3400, .free = 0.1, .degenerate = 0.1, .size = 1e4, .twins = true}, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(free_variables),
        cmocka_unit_test(large_values),
        cmocka_unit_test(degenerate_vertices),
        cmocka_unit_test(endless_edges_of_best_points),
        cmocka_unit_test(one_ratio),
        cmocka_unit_test(contradictions),
        cmocka_unit_test(no_limit),
        cmocka_unit_test(thousands_of_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
