/* The search's own promises, whatever the bound: ceilings, budgets, levels and undefined points. */
#include "model/range.h"
#include "search/level_model.h"
#include "search/search.h"
#include "search/tree.h"
#include "solving.h"
#include "support/random.h"
#include "written.h"

enum { LINKS = 5, SAMPLES = 200 };

typedef struct {
    ratiod_problem *problem;
    ratiod_options options;
    monitor watch;
    model m;
    search_goal goal;
} setting;

static void set_up(setting *s, ratiod_problem *problem) {
    s->problem = problem;
    s->options = test_options();
    assert_true(monitor_init(&s->watch, problem, &s->options));
    assert_true(model_build(&s->m, problem, NULL, NULL, (interrupt){0}));
    s->goal = search_goal_for(&s->m, &s->watch);
    s->goal.is_main = true;
}

static void tear_down(setting *s) {
    model_free(&s->m);
    monitor_free(&s->watch);
    ratiod_problem_free(s->problem);
}

/* Its least value is -3, at (2, 1). */
static const written saddle = {
    RATIOD_MINIMIZE, "yy - xx", {{-1, "x", 2}, {1, "y", 3}}, NULL, {{0, NULL, 0}}};

static void a_ceiling_is_kept_or_beaten(void **state) {
    (void)state;
    for (int ceiling = -4; ceiling <= -2; ceiling += 2) {
        setting s;
        set_up(&s, written_problem(&saddle));
        s.goal.ceiling = ceiling;
        double best[] = {7, 7};
        search_outcome outcome = search_run(&s.goal, best);
        assert_int_equal(outcome.end, SEARCH_CLOSED);
        expect_near(outcome.value, fmin(ceiling, -3), 1e-9);
        expect_near(outcome.bound, outcome.value, 1e-5);
        expect_near(best[0], ceiling < -3 ? 7 : 2, 1e-9);
        tear_down(&s);
    }
}

/* A bounder that knows only intervals, and gives up on choosing a split or on any bound. */
typedef struct {
    bounder base;
    const model *m;
    bool blind;
} poor_bounder;

static void *poor_workspace(const bounder *self, interrupt stop) {
    (void)stop;
    return (void *)self;
}

static void free_no_workspace(void *workspace) {
    (void)workspace;
}

static void free_no_bounder(bounder *self) {
    (void)self;
}

static int64_t no_work(const void *workspace) {
    (void)workspace;
    return 0;
}

static node_verdict poor_visit(void *workspace, node_visit *visit) {
    const poor_bounder *self = workspace;
    visit->submit(visit, (double[]){visit->upper[0], visit->lower[1]});
    if (self->blind) {
        visit->split = visit->depth % 2;
        visit->split_at = (visit->lower[visit->split] + visit->upper[visit->split]) / 2;
        return NODE_OPEN;
    }
    visit->bound =
        quadratic_range(&self->m->objective.polynomial, visit->lower, visit->upper).lower;
    return NODE_AT_PRECISION;
}

static search_end search_poorly(setting *s, bool blind) {
    poor_bounder method = {{.width = 2,
                            .lower = s->m.lower,
                            .upper = s->m.upper,
                            .dive = 4,
                            .create_workspace = poor_workspace,
                            .free_workspace = free_no_workspace,
                            .visit = poor_visit,
                            .work = no_work,
                            .free = free_no_bounder},
                           &s->m,
                           blind};
    incumbent best;
    heuristics finder;
    assert_true(incumbent_init(&best, &s->goal));
    assert_true(heuristics_init(&finder, &best));
    tree *t = tree_create(&method.base, &finder, 1 << 20);
    assert_true(tree_explore(t, 1, INT64_MAX, (tree_hooks){0}));
    search_end end = tree_end(t);
    tree_free(t);
    heuristics_free(&finder);
    incumbent_free(&best);
    return end;
}

static void a_plain_gap_is_never_called_stalled(void **state) {
    (void)state;
    written tilted = saddle;
    tilted.objective = "xy - 3x + 2y";
    setting s;
    set_up(&s, written_problem(&tilted));
    s.goal.abs_gap = 1e-3;
    assert_int_equal(search_poorly(&s, false), SEARCH_CLOSED);
    assert_true(s.watch.nodes > 1);
    tear_down(&s);
}

static void a_search_without_a_bound_keeps_to_its_budget(void **state) {
    (void)state;
    setting s;
    set_up(&s, written_problem(&saddle));
    s.goal.blind_budget = 20;
    assert_int_equal(search_poorly(&s, true), SEARCH_GAVE_UP);
    assert_in_range(s.watch.nodes, 20, 24);
    tear_down(&s);
}

static bool rival_wins_in_time(void *calls_left) {
    return --*(int *)calls_left < 0;
}

/* Returns the work of one visit to the lifted root, whose bound must allow the planted point. */
static int64_t work_of_root(int rival_calls) {
    instance_shape shape = {10, .ratios = 4, FORM_ENTRIES, FORM_DEFINITE, .rows = 4};
    instance made = instance_create(shape, 1);
    setting s;
    set_up(&s, problem_with_objective_times(made.problem, 1));
    incumbent best;
    heuristics finder;
    assert_true(incumbent_init(&best, &s.goal));
    assert_true(heuristics_init(&finder, &best));
    tree *t =
        tree_create(lifted_bounder_create(&s.m, NULL, false, (interrupt){0}), &finder, 1 << 20);
    tree_explore(t, 1, 1, (tree_hooks){NULL, rival_wins_in_time, &rival_calls});
    int64_t work = tree_work(t);
    expect_at_most(tree_bound(t), ratio_sum_at(&s.m.objective, made.planted));
    tree_free(t);
    heuristics_free(&finder);
    incumbent_free(&best);
    tear_down(&s);
    instance_free(&made);
    return work;
}

static void a_root_is_left_once_a_rival_has_won(void **state) {
    (void)state;
    assert_true(5 * work_of_root(3) < work_of_root(1000000));
}

static void an_undefined_point_is_stepped_off(void **state) {
    (void)state;
    written share = {
        RATIOD_MINIMIZE, "xx / x; y", {{0, "x", 1}, {0, "y", 1}}, NULL, {{0, NULL, 0}}};
    setting s;
    set_up(&s, written_problem(&share));
    s.goal.method = RATIOD_METHOD_PAPER; /* which has no local solver */
    incumbent best;
    heuristics finder;
    assert_true(incumbent_init(&best, &s.goal));
    assert_true(heuristics_init(&finder, &best));
    heuristics_offer(&finder, (double[]){0, 0}, false, 0);
    expect_at_most(best.value, 1e-8);
    assert_true(best.point[0] > 0);
    heuristics_free(&finder);
    incumbent_free(&best);
    tear_down(&s);
}

static void a_point_that_rounding_spoils_is_still_judged(void **state) {
    (void)state;
    /* In doubles the value is 0 or 128, and exactly it is -1. */
    written cancelling = {RATIOD_MINIMIZE,
                          "xy - zz",
                          {{0, "x", 2e9}, {0, "y", 2e9}, {0, "z", 2e9}},
                          "xyz",
                          {{0, NULL, 0}}};
    setting s;
    set_up(&s, written_problem(&cancelling));
    s.goal.ceiling = -0.5;
    incumbent best;
    heuristics finder;
    assert_true(incumbent_init(&best, &s.goal));
    assert_true(heuristics_init(&finder, &best));
    assert_true(heuristics_try(&finder, (double[]){1e9 + 1, 1e9 - 1, 1e9}));
    expect_near(best.value, -1, 0);
    heuristics_free(&finder);
    incumbent_free(&best);
    tear_down(&s);
}

/* weight * the worst of some ratios, each with a constant, and of one affine function. */
static ratiod_problem *worst_ratio_problem(uint64_t seed, double weight, bool curved) {
    static const int all[LINKS] = {0, 1, 2, 3, 4};
    ratiod_problem *problem = ratiod_problem_create();
    double top[LINKS][LINKS], bottom[LINKS][LINKS], one = 1;
    ratiod_ratio ratios[LINKS];
    ratiod_sum arguments[LINKS];
    for (int i = 0; i < LINKS; i++) {
        ratiod_add_variable(problem, &(ratiod_variable){NULL, 0, 1, RATIOD_CONTINUOUS});
        for (int j = 0; j < LINKS; j++) {
            top[i][j] = random_between(&seed, -1, 1);
            bottom[i][j] = random_between(&seed, 0, 3);
        }
        ratios[i] = (ratiod_ratio){
            .weight = 1,
            .numerator =
                {{LINKS, all, top[i], 0.1}, curved, all + i, all + (i + 1) % LINKS, &one, 0, NULL},
            .denominator.linear = {LINKS, all, bottom[i], 0.5}};
        arguments[i] =
            i == 0 ? (ratiod_sum){.linear = ratios[i].numerator.linear}
                   : (ratiod_sum){{.constant = random_between(&seed, -0.1, 0.1)}, 1, &ratios[i]};
    }
    int index = 0;
    ratiod_definition worst = {weight > 0 ? RATIOD_MAX : RATIOD_MIN, 0, LINKS, arguments, NULL};
    assert_int_equal(ratiod_add_definition(problem, &worst, &index), RATIOD_OK);
    ratiod_add_ratio(
        problem,
        &(ratiod_ratio){weight, {.linear = {1, &index, &one, 2}}, {.linear.constant = 1}, NULL});
    return problem;
}

static double worst_ratio_weight(uint64_t seed) {
    return (seed % 2 ? -3 : 0.7) * (seed % 3 ? 1 : 1e-12);
}

static void a_level_model_has_the_sign_of_the_gap(void **state) {
    (void)state;
    for (uint64_t seed = 0, draws = 1; seed < 12; seed++) {
        setting s;
        set_up(&s, worst_ratio_problem(seed, worst_ratio_weight(seed), seed >= 6));
        for (int a = 1; a < LINKS; a++) {
            s.m.definitions->arguments[a].ratios->positive = true;
            s.m.definitions->arguments[a].ratios->floor = 0.5;
        }
        assert_true(has_level_form(&s.m));
        assert_int_equal(has_linear_levels(&s.m), seed < 6);
        double x[LINKS + 1] = {0.5, 0.5, 0.5, 0.5, 0.5},
                         cutoff = ratiod_objective_value(s.problem, x);
        level_model level;
        assert_true(level_model_build(&level, &s.m, cutoff, x));
        for (int k = 0; k < SAMPLES; k++) {
            for (int j = 0; j < LINKS; j++)
                x[j] = random_between(&draws, 0, 1);
            model_complete_point(&level.m, x);
            double value = ratiod_objective_value(s.problem, x),
                   restated = ratio_sum_at(&level.m.objective, x);
            assert_int_equal(restated < 0, value < cutoff);
            expect_at_most(cutoff + fmin(restated, 0) / level.floor, value);
            assert_true(level.m.lower[LINKS] <= restated && restated <= level.m.upper[LINKS]);
        }
        arena_free(&level.memory);
        tear_down(&s);
    }
}

static void the_worst_ratio_is_proven(void **state) {
    (void)state;
    for (uint64_t seed = 0, draws = 1; seed < 12; seed++) {
        double weight = worst_ratio_weight(seed), x[LINKS];
        ratiod_problem *problem = worst_ratio_problem(seed, weight, seed >= 6);
        ratiod_options options = test_options();
        options.abs_gap = 0;
        ratiod_result result = solve_expecting(problem, &options, RATIOD_OPTIMAL);
        if (seed < 6)
            assert_in_range(result.nodes, 0, 12);
        for (int k = 0; k < SAMPLES; k++) {
            for (int j = 0; j < LINKS; j++)
                x[j] = fmin(
                    fmax(result.solution[j] + random_between(&draws, -1, 1) * pow(0.5, k % 12), 0),
                    1);
            expect_at_most(result.bound, ratiod_objective_value(problem, x));
        }
        options.debug_solution = result.solution;
        ratiod_result again = solve_expecting(problem, &options, RATIOD_OPTIMAL);
        ratiod_result_free(&again);
        ratiod_result_free(&result);
        ratiod_problem_free(problem);
    }
}

static void a_denominator_with_no_floor_is_no_obstacle(void **state) {
    (void)state;
    written pole = {
        RATIOD_MINIMIZE, "1 + xx + y / xy", {{0, "x", 3}, {0, "y", 2}}, NULL, {{0, NULL, 0}}};
    setting s;
    set_up(&s, written_problem(&pole));
    s.m.objective.ratios->positive = true;
    double best[2];
    search_outcome outcome = search_run(&s.goal, best);
    assert_int_equal(outcome.end, SEARCH_CLOSED);
    expect_near(outcome.value, sqrt(3), 1e-6);
    expect_at_most(outcome.bound, sqrt(3));
    tear_down(&s);
}

/* log(1 + 0) is enclosed in a sliver, of which only one part holds the debug point. */
static void a_sliver_beside_the_debug_point_is_not_followed(void **state) {
    (void)state;
    enum { N = 72 };
    static const double one = 1;
    ratiod_problem *problem = ratiod_problem_create();
    double weights[N], point[N];
    int all[N], logarithm = 0;
    for (int j = 0; j < N; j++) {
        double upper = j == 0 ? 4 : j > 1;
        ratiod_add_variable(problem, &(ratiod_variable){NULL, 0, upper, RATIOD_CONTINUOUS});
        all[j] = j;
        weights[j] = 1 + j % 7 / 10.0;
        point[j] = upper / 4;
    }
    ratiod_sum argument = {.linear = {1, &all[1], &one, 1}};
    ratiod_add_definition(problem, &(ratiod_definition){RATIOD_LOG, 0, 1, &argument, NULL},
                          &logarithm);
    ratiod_quadratic unit = {.linear.constant = 1}, total = {.linear = {N, all, weights, 0}};
    ratiod_ratio zero = {
        1, {.entry_count = 1, .rows = all, .cols = &logarithm, .values = &one}, unit, NULL};
    ratiod_add_constraint(problem, &(ratiod_constraint){.ratio_count = 1, .ratios = &zero});
    ratiod_add_constraint(
        problem, &(ratiod_constraint){.linear = total.linear, .lower = -HUGE_VAL, .upper = 40});
    ratiod_add_ratio(problem, &(ratiod_ratio){-1, total, unit, NULL});
    ratiod_options options = test_options();
    options.debug_solution = point;
    ratiod_result result = solve_expecting(problem, &options, RATIOD_OPTIMAL);
    ratiod_result_free(&result);
    ratiod_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sliver_beside_the_debug_point_is_not_followed),
        cmocka_unit_test(a_ceiling_is_kept_or_beaten),
        cmocka_unit_test(a_plain_gap_is_never_called_stalled),
        cmocka_unit_test(a_search_without_a_bound_keeps_to_its_budget),
        cmocka_unit_test(a_root_is_left_once_a_rival_has_won),
        cmocka_unit_test(an_undefined_point_is_stepped_off),
        cmocka_unit_test(a_point_that_rounding_spoils_is_still_judged),
        cmocka_unit_test(a_level_model_has_the_sign_of_the_gap),
        cmocka_unit_test(the_worst_ratio_is_proven),
        cmocka_unit_test(a_denominator_with_no_floor_is_no_obstacle)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
