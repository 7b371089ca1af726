/* Duals against solving again with a side or a bound moved, and exact zeros. */
#include "model/problem.h"
#include "model_text.h"
#include "search/judge.h"
#include "solve/duals.h"
#include "solve/snap.h"
#include "support/random.h"

#include <stdio.h>
#include <stdlib.h>

enum { TEXT_SIZE = 1 << 19, SEEDS = 40 };

typedef struct {
    api_request request;
    ratiod_run *run;
    ratiod_result result;
    const double *duals, *costs;
} solved;

static ratiod_options options_with_gap(double gap) {
    ratiod_options options = ratiod_default_options();
    options.rel_gap = gap;
    options.threads = 1;
    options.node_limit = 20000;
    return options;
}

static solved solve_text(const char *text, double gap) {
    solved s = {read_model(text), ratiod_run_create(), {0}, NULL, NULL};
    ratiod_options options = options_with_gap(gap);
    assert_int_equal(ratiod_solve_run(s.request.problem, &options, s.run, &s.result), RATIOD_OK);
    s.duals = ratiod_get_duals(s.run);
    s.costs = ratiod_get_reduced_costs(s.run);
    return s;
}

static void solved_free(solved *s) {
    ratiod_result_free(&s->result);
    ratiod_run_free(s->run);
    api_request_free(&s->request);
}

/* ---- Known answers ---- */

static void expect_rates(const double *found, const double *wanted, int count, const char *text) {
    if (!found)
        fail_msg("no duals for %s", text);
    for (int k = 0; found && k < count; k++)
        if (!(fabs(found[k] - wanted[k]) <= 1e-6 * fabs(wanted[k])))
            fail_msg("%s: rate %d is %.10g, not %.10g", text, k, found[k], wanted[k]);
}

static void known_rates_and_exact_zeros(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double duals[3], costs[3];
    } cases[] = {
        {"max 4x + 5y; 2x + y <= 10; x + 3y <= 15; x + y <= 7.00001; x, y >= 0", {1.4, 1.2}, {0}},
        {"max 4e9x + 5e-9y; 2e9x + 1e-9y <= 10; x + 3e-18y <= 15e-9; x, y >= 0", {1.4, 1.2e9}, {0}},
        {"max 1e9x + y + 0.5z; y + z <= 2; 0 <= x <= 1; y, z >= 0", {1}, {1e9, 0, -0.5}},
        {"min x^2 + y^2 + 3z; x + y + z == 4; z == 2", {2}, {0, 0, 1}},
        {"min (x - 1)^2 + (y - 2)^2; x + y <= 3; x >= 1", {0}, {0}},
        {"max 3n + x; 2n + x <= 5.5; 0 <= n <= 9; x >= 0; integer n", {1}, {0}},
        {"min 2abs(x - 1) + y; x + y >= 3; y >= 0", {1}, {0}},
        {"max x + 0.5y; abs(x) + abs(y) <= 2", {1}, {0}},
        {"min max(abs(x), abs(y)); x + 3y == 4", {0.25}, {0}},
        {"max min(x, 2y); x + y <= 3", {2.0 / 3}, {0}},
        {"min (x - 0.8)^2 + y; max(min(x, -x), x - 1) >= 0; y - x >= 0; 0 <= x <= 3; y >= 0.9",
         {1.4, 1},
         {0}},
        {"min (x - 0.8)^2 + y; x == 0 or x >= 1; y >= x; 0 <= x <= 3; y >= 0.9", {1.4, 1}, {0}},
        {"max 3f - 2o + g; binary o; if o == 0 then f <= 0; f + g <= 4; f, g >= 0",
         {0, 3},
         {0, 0, -2}},
        {"min piecewise(x, [0, 1, 3], [0, 1, 9]) + 2y; x + y >= 4; y >= 0", {2}, {0}},
        {"min z^3 + x; x + z >= 5; z == 2", {1}, {11}},
        {"max 2floor(x) + y; x + y <= 2.5; 0 <= x <= 9; y >= 0", {1}, {0}},
        {"min x + (x - y)^1.5 + 2z; z + y >= 3; 1 <= x <= 2; y, z >= 0", {2}, {-1}},
        {"min sqrt(n) + x; x + n >= 0.5; 0 <= n <= 3; integer n; x >= 0", {1}, {0}},
        /* The search stops a little short of the side. */
        {"max 10*(7700x + 0.00035y + 0.2z + 0.69 - floor(0.001y)); "
         "9800000x - 0.26y + 5900z <= 2993; 0 <= x <= 0.0003; 0 <= y <= 2000; 0 <= z <= 0.2",
         {2.0 / 5900},
         {77000 - 9800000 * 2.0 / 5900}},
        /* A root or a norm is zero, in a slack constraint or as a cost. */
        {"min x + 2y; sqrt(x) + y <= 9; x + 3y >= 3; 0 <= x <= 2; y >= 0", {0, 2.0 / 3}, {1.0 / 3}},
        {"min sqrt(x) + y; x + y >= 0.25; 0 <= x <= 1; y >= 0", {1}, {0}},
        {"max 3a + b + c; sqrt(a) + sqrt(b) + c <= 2; a, b, c >= 0", {12}, {0, 0, -11}},
        {"min 3sqrt((x - 1)^2 + (y - 2)^2) + y + z; z - x >= 1", {1}, {0}},
        {"min 3sqrt(x^2 + y^2) - x + z; y + z >= 2", {1}, {0}},
        {"min 3sqrt(x^2 + y^2) - x - 2z; z + y <= 3; 0 <= x <= 2; 0 <= y <= 2", {-2}, {0, 2}},
        /* Far from the origin, a norm is small beside its terms and yet not zero. */
        {"min sqrt((x - 5e6)^2 + (y - 5e6)^2); 3x + 4y >= 35000005", {0.2}, {0}}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        solved s = solve_text(cases[k].text, 1e-6);
        const ratiod_problem *problem = s.request.problem;
        expect_rates(s.duals, cases[k].duals, problem->constraint_count, cases[k].text);
        expect_rates(s.costs, cases[k].costs, problem->variable_count, cases[k].text);
        solved_free(&s);
    }
}

static void there_are_none_where_no_rate_exists(void **state) {
    (void)state;
    static const char *const texts[] = {
        "min x + y^2; (x - y)^2 <= 0; -5 <= x <= 5; -5 <= y <= 5",
        "min y; x^2 + y^2 <= 1; (x - 2)^2 + y^2 <= 1",
        "max sqrt(x); x + y <= 0; x, y >= 0",
        "max x; sqrt(x^2 + y^2) <= 0",
        "min (x - 1e4)^2 - 2x + 2z; (x - 1e4)^2 <= 0; z == 1e4; 1e4 <= x <= 10003",
        "min x + y; x + y >= 3; x - y >= 5; x <= 1; y >= 0",
        "max x + y; x - y <= 1; x, y >= 0"};
    for (int k = 0; k < COUNT_OF(texts); k++) {
        solved s = solve_text(texts[k], 1e-6);
        if (s.duals || s.costs)
            fail_msg("%s has duals", texts[k]);
        solved_free(&s);
    }
}

/* ---- Seeded models ---- */

typedef enum { LINEAR, RATIOS, CONVEX, NONCONVEX, KINKS, CHOICES, INTEGERS, KINDS } kind;

typedef struct {
    char *text;
    size_t used;
    uint64_t seed;
    int n;
    double units[5]; /* of the variables */
} writer;

__attribute__((format(printf, 2, 3))) static void say(writer *w, const char *format, ...) {
    va_list values;
    va_start(values, format);
    w->used += (size_t)vsnprintf(w->text + w->used, TEXT_SIZE - w->used, format, values);
    va_end(values);
    assert_true(w->used < TEXT_SIZE);
}

static int below(writer *w, int limit) {
    return (int)(random_bits(&w->seed) % (uint64_t)limit);
}

static double draw(writer *w, double lower, double upper) {
    return round(1000 * random_between(&w->seed, lower, upper)) / 1000;
}

/* Each @ is a linear form with any signs, each $ one that is positive, and each # a number. */
static void say_pattern(writer *w, const char *pattern) {
    for (; *pattern; pattern++) {
        if (*pattern == '#') {
            say(w, "%g", draw(w, 0.5, 1.5));
        } else if (*pattern == '@' || *pattern == '$') {
            say(w, "(%g", *pattern == '@' ? draw(w, -0.5, 0.5) : draw(w, 0.5, 1));
            for (int j = 0; j < w->n; j++)
                say(w, " %+g*x%d", draw(w, *pattern == '@' ? -1 : 0.1, 1) / w->units[j], j);
            say(w, ")");
        } else {
            say(w, "%c", *pattern);
        }
    }
}

static void say_model(writer *w, kind of, bool in_odd_units) {
    static const char *const shapes[KINDS][3] = {
        [LINEAR] = {"@", "@ <= #", "@ >= -#"},
        [RATIOS] = {"@/$ + @/$", "@ <= #", "$/$ <= 1 + #"},
        [CONVEX] = {"@^2 + exp(@) - log($) + 3*@", "@^2 + @^2 <= #", "sqrt(1 + @^2) <= 1 + #"},
        [NONCONVEX] = {"@*@ + sin(@) + @", "@*@ <= #", "@^2 + $ >= #"},
        [KINKS] = {"abs(@) + max(@, @, 0) - 0.3*abs(@) + @", "abs(@) + abs(@) <= #",
                   "min(@, @) >= -#"},
        [CHOICES] = {"@^2 + @", "max(@ - #, min(@, @)) >= 0", "@ <= #"},
        [INTEGERS] = {"@^2 + 3*@/$", "@ <= #", "@^2 <= #"}};
    w->n = 3 + below(w, 2);
    for (int j = 0; j < w->n; j++)
        w->units[j] = in_odd_units && (of != INTEGERS || j > 0) ? pow(1e3, below(w, 5) - 2) : 1;
    double unit = in_odd_units ? pow(1e3, below(w, 5) - 2) : 1;
    bool maximises = below(w, 2);
    say(w, "%s %g*(10 + ", maximises ? "max" : "min", maximises ? -unit : unit);
    say_pattern(w, shapes[of][0]);
    say(w, ")\n");
    for (int i = 0; i < 3; i++) {
        say_pattern(w, i < 2 ? shapes[of][1 + i] : below(w, 2) ? "$ == 1 + #" : "$ <= 2 + #");
        say(w, "\n");
    }
    for (int j = 0; j < w->n; j++)
        say(w, "0 <= x%d <= %g\n", j, (1 + below(w, 2)) * w->units[j]);
    say(w, "%s", of == INTEGERS ? "integer x0\n" : "");
}

/* NAN if that leaves no point. */
static double slope_on_moving(solved *s, double *lower, double *upper, double step, double from) {
    double kept[] = {*lower, *upper};
    *lower = kept[0] + step;
    *upper = kept[1] + step;
    ratiod_options options = options_with_gap(1e-9);
    ratiod_result moved;
    assert_int_equal(ratiod_solve(s->request.problem, &options, &moved), RATIOD_OK);
    *lower = kept[0];
    *upper = kept[1];
    ratiod_result_free(&moved);
    return step == 0 ? moved.objective : (moved.objective - from) / step;
}

/* At a kink of the optimum, any rate between its two slopes is right. */
static void expect_rate(solved *s, const char *text, double *lower, double *upper, double unit,
                        double rate, double optimum) {
    double left = slope_on_moving(s, lower, upper, -1e-4 * unit, optimum);
    double right = slope_on_moving(s, lower, upper, 1e-4 * unit, optimum);
    double allowed = 1e-3 * fabs(rate) + 3e-5 * fabs(optimum) / unit;
    if (!isnan(left + right) &&
        !(rate >= fmin(left, right) - allowed && rate <= fmax(left, right) + allowed))
        fail_msg("%s\n%.9g is not between %.9g and %.9g", text, rate, left, right);
}

/* Returns how many rates are not zero. */
static int check_by_solving_again(solved *s, const writer *w) {
    ratiod_problem *problem = s->request.problem;
    int binding = 0;
    for (int j = 0; j < problem->variable_count; j++)
        if (problem->variables[j].type != RATIOD_CONTINUOUS) {
            problem->variables[j].lower = problem->variables[j].upper = s->result.solution[j];
            assert_true(s->costs[j] == 0);
        }
    double unused = 0, optimum = slope_on_moving(s, &unused, &unused, 0, 0);
    for (int i = 0; i < problem->constraint_count; i++) {
        ratiod_constraint *c = &problem->constraints[i];
        expect_rate(s, w->text, &c->lower, &c->upper, 1, s->duals[i], optimum);
        binding += s->duals[i] != 0;
    }
    for (int j = 0; j < problem->variable_count; j++) {
        ratiod_variable *v = &problem->variables[j];
        if (v->type == RATIOD_CONTINUOUS)
            expect_rate(s, w->text, &v->lower, &v->upper, w->units[v->name[1] - '0'], s->costs[j],
                        optimum);
        binding += s->costs[j] != 0;
    }
    return binding;
}

static void rates_match_solving_again(void **state) {
    (void)state;
    static char text[TEXT_SIZE];
    for (kind of = LINEAR; of < KINDS; of++) {
        int binding = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            writer w = {.text = text, .seed = (uint64_t)(KINDS * seed) + of};
            say_model(&w, of, seed % 2);
            solved s = solve_text(text, 1e-6);
            if (s.result.status == RATIOD_OPTIMAL && !s.duals)
                fail_msg("no duals for %s", text);
            binding += s.duals && s.costs ? check_by_solving_again(&s, &w) : 0;
            solved_free(&s);
        }
        assert_true(binding > SEEDS);
    }
}

/* Equal supplies and demands leave most multipliers open. They must still be right together. */
static void degenerate_flows_get_multipliers_that_prove_them(void **state) {
    (void)state;
    static char text[TEXT_SIZE];
    for (int seed = 0; seed < 12; seed++) {
        enum { ARCS = 4 };
        writer w = {.text = text, .seed = (uint64_t)seed, .n = seed < 10 ? 5 + 4 * seed : 700};
        say(&w, "min 0");
        for (int k = 0; k < ARCS * w.n; k++)
            say(&w, " + %d*x%d_%d", 1 + below(&w, 9), k / ARCS, k % ARCS);
        for (int i = 0; i < 2 * w.n; i++) {
            say(&w, "\n0");
            for (int a = 0; a < ARCS; a++)
                say(&w, " + x%d_%d", i < w.n ? i : (i + w.n - a * a % w.n) % w.n, a);
            say(&w, i < w.n ? " <= %d" : " >= 2", 2 + (below(&w, 4) == 0));
        }
        for (int k = 0; k < ARCS * w.n; k++)
            say(&w, "\nx%d_%d >= 0", k / ARCS, k % ARCS);
        solved s = solve_text(text, 1e-6);
        const ratiod_problem *problem = s.request.problem;
        assert_true(s.duals && s.costs);
        double *left = calloc((size_t)problem->variable_count, sizeof *left), proven = 0;
        assert_non_null(left);
        for (const ratiod_ratio *r = problem->ratios; r < problem->ratios + problem->ratio_count;
             r++)
            for (int e = 0; e < r->numerator.linear.count; e++)
                left[r->numerator.linear.index[e]] += r->weight * r->numerator.linear.value[e];
        for (int i = 0; s.duals && i < problem->constraint_count; i++) {
            const ratiod_constraint *c = &problem->constraints[i];
            for (int e = 0; e < c->linear.count; e++)
                left[c->linear.index[e]] -= s.duals[i] * c->linear.value[e];
            if (s.duals[i] != 0)
                proven +=
                    s.duals[i] * ((s.duals[i] > 0 ? c->lower : c->upper) - c->linear.constant);
        }
        expect_near(proven, s.result.objective, 1e-7);
        for (int j = 0; s.costs && j < problem->variable_count; j++) {
            expect_near(s.costs[j], left[j], 1e-6);
            assert_true(s.costs[j] == 0 || (s.costs[j] > 0 && s.result.solution[j] == 0));
        }
        free(left);
        solved_free(&s);
    }
}

/* ---- From a given point ---- */

static const ratiod_options *loose_options(void) {
    static ratiod_options options;
    options = options_with_gap(1e-3);
    return &options;
}

/* As a solve that has ended at that point. */
static void start_at(solver *s, const ratiod_problem *problem, const double *x, double bound) {
    *s = (solver){.end.status = RATIOD_OPTIMAL};
    assert_true(monitor_init(&s->watch, problem, loose_options()));
    s->stated = ARENA_NEW(&s->memory, double, problem->variable_count);
    assert_int_equal(judge_stated_point(&s->watch, x).verdict, POINT_FEASIBLE);
    monitor_record_bound(&s->watch, bound);
}

static void solver_close(solver *s) {
    arena_free(&s->memory);
    monitor_free(&s->watch);
}

static void a_point_within_the_gap_is_polished_unless_stopped(void **state) {
    (void)state;
    api_request request = read_model("min x^2 + 2y^2; x + y >= 3; x, y >= 0");
    for (int stopped = 0; stopped < 2; stopped++) {
        solver s;
        ratiod_run *run = ratiod_run_create();
        start_at(&s, request.problem, (double[]){2.02, 0.9805}, 6);
        if (stopped)
            monitor_stop(&s.watch, RATIOD_CANCELLED);
        find_duals(&s, run);
        if (stopped)
            assert_null(run->duals);
        else
            expect_rates(run->duals, (double[]){4}, 1, "the polished point");
        expect_near(s.watch.best.point[0], stopped ? 2.02 : 2, 1e-6);
        ratiod_run_free(run);
        solver_close(&s);
    }
    api_request_free(&request);
}

/* So near the cone's tip, the square of x has a slope that is all noise. */
static void a_norm_is_not_held_by_its_domain(void **state) {
    (void)state;
    api_request request =
        read_model("min t - 0.5x + z; sqrt(x^2 + y^2) <= t; z + t >= 1; z >= 1; -1 <= x <= 1");
    for (int side = -1; side <= 1; side += 2) {
        solver s;
        ratiod_run *run = ratiod_run_create();
        start_at(&s, request.problem, (double[]){1e-17, side * 1e-17, 1, 0}, 1);
        find_duals(&s, run);
        assert_true(run->duals || side < 0);
        if (run->duals)
            expect_at_most(run->duals[0], -0.5 + 1e-6);
        ratiod_run_free(run);
        solver_close(&s);
    }
    api_request_free(&request);
}

/* Many duals balance the slopes here, but only those in the range leave the norms true ones. */
static void a_zero_norm_takes_no_more_slope_than_it_has(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double x[4], least, most;
    } cases[] = {
        {"min sqrt(x^2 + 100y^2) - 5y; x + y <= 0", {0}, -0.9127, 0},
        {"min sqrt(x^2 + y^2) + 10sqrt(u^2 + v^2) - 5u; x + u <= 0", {0}, -1, 0},
        {"min sqrt(x^2 + y^2) + 10sqrt(u^2 + v^2) - 10.9u; x + u <= 0", {0}, -1, -0.9},
        {"min sqrt(x^2 + y^2) + 10sqrt(u^2 + v^2) + 9.9v - 2u; x + u <= 0", {0}, -1, -0.589},
        {"min sqrt(x^2 + (y - 1)^2) + 2x; 2x >= z; z == 0", {1e-17, 1}, 0.5, 1.5}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        api_request request = read_model(cases[k].text);
        solver s;
        ratiod_run *run = ratiod_run_create();
        start_at(&s, request.problem, cases[k].x, 0);
        find_duals(&s, run);
        if (!run->duals ||
            !(cases[k].least - 1e-5 <= run->duals[0] && run->duals[0] <= cases[k].most + 1e-5))
            fail_msg("%s: the dual is %g", cases[k].text, run->duals ? run->duals[0] : NAN);
        ratiod_run_free(run);
        solver_close(&s);
        api_request_free(&request);
    }
}

static void noise_beside_a_fixed_variable_sets_no_scale(void **state) {
    (void)state;
    api_request request = read_model("min 4z - x; 2x + z <= 1.00000000011; 0 <= x <= 2; z == 1");
    solver s;
    ratiod_run *run = ratiod_run_create();
    start_at(&s, request.problem, (double[]){1, 5e-11}, 4 - 1e-9);
    find_duals(&s, run);
    expect_rates(run->duals, (double[]){-0.5}, 1, "noise");
    ratiod_run_free(run);
    solver_close(&s);
    api_request_free(&request);
}

static void a_choice_that_the_integers_settle_has_no_dual(void **state) {
    (void)state;
    api_request request = read_model("max x + 2y + b; if b == 0 then x + y <= 3; x + y <= 3; "
                                     "0 <= x <= 5; 0 <= y <= 1; binary b");
    solver s;
    ratiod_run *run = ratiod_run_create();
    start_at(&s, request.problem, (double[]){2 - 1e-12, 1, 1}, -5);
    find_duals(&s, run);
    expect_rates(run->duals, (double[]){0, 1}, 2, "a tie");
    ratiod_run_free(run);
    solver_close(&s);
    api_request_free(&request);
}

static void a_point_that_only_stops_short_of_its_sides_is_not_polished(void **state) {
    (void)state;
    api_request request = read_model("max min(x, 2y); x + y <= 3");
    solver s;
    ratiod_run *run = ratiod_run_create();
    start_at(&s, request.problem, (double[]){2 - 1e-7, 1 - 1e-7}, -2);
    find_duals(&s, run);
    expect_rates(run->duals, (double[]){2.0 / 3}, 1, "a point inside");
    assert_true(s.watch.best.point[0] == 2 - 1e-7);
    ratiod_run_free(run);
    solver_close(&s);
    api_request_free(&request);
}

static void a_zero_owes_nothing_to_the_tolerance(void **state) {
    (void)state;
    static const char *const texts[] = {"max x^2 + y^2 - 1; x^2 + y^2 <= 1",
                                        "max x^2 + y^2 - 100; x^2 + y^2 <= 100",
                                        "min 1 - x^2 - y^2 - z^2; x^2 + y^2 + z^2 == 1"};
    for (int k = 0; k < COUNT_OF(texts); k++) {
        solved s = solve_text(texts[k], 1e-6);
        assert_int_equal(s.result.status, RATIOD_OPTIMAL);
        expect_near(s.result.objective, 0, 1e-11);
        assert_non_null(s.duals);
        solved_free(&s);
    }
}

/* Halfway between its two sides the value would be zero. */
static void a_small_value_that_is_real_stays(void **state) {
    (void)state;
    api_request request = read_model("min x - y; x - y >= -1e-7; x - y <= 1e-7; u^2 + v^2 <= 1; "
                                     "10 <= x <= 99; 10 <= y <= 99");
    solver s;
    start_at(&s, request.problem, (double[]){20, 20 + 1e-7, 0.6, 0.8 + 1e-9}, -1.000001e-7);
    snap_to_sides(&s);
    expect_near(s.watch.best.value, -1e-7, 1e-12);
    solver_close(&s);
    api_request_free(&request);
}

/* Its earlier solution is better than the zero only by what the tolerance gives. */
static void a_zero_stays_proven_when_it_is_continued(void **state) {
    (void)state;
    solved s = {
        read_model("max x^2 + y^2 - 1; x^2 + y^2 <= 1"), ratiod_run_create(), {0}, NULL, NULL};
    ratiod_progress earlier = {.bound = NAN, .solution = (double[]){0.6, 0.8 + 2e-9}};
    ratiod_options options = options_with_gap(1e-6);
    assert_int_equal(ratiod_run_continue(s.run, &earlier, NULL, 0), RATIOD_OK);
    assert_int_equal(ratiod_solve_run(s.request.problem, &options, s.run, &s.result), RATIOD_OK);
    assert_int_equal(s.result.status, RATIOD_OPTIMAL);
    expect_near(s.result.objective, 0, 1e-11);
    solved_free(&s);
}

static void noise_goes_and_small_values_stay(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double bound, from[3], to[3];
    } cases[] = {
        /* The row needs what x loses. */
        {"min 2x + y + z; x + y + z == 1; x, y >= 0; 0 <= z <= 0.25",
         1,
         {7.5e-11, 0.75 - 5e-11, 0.25 - 2.5e-11},
         {0, 0.75, 0.25}},
        {"min abs(x) + (y - 2)^2 + z; z >= 1", 1, {-3e-9, 2, 1 + 1e-12}, {0, 2, 1}},
        /* Only y is noise: x has a use, or is needed. */
        {"max 1e9x - y + z; 1e9x + z <= 3; x, y >= 0; z <= 2", -3, {1e-9, 1e-15, 2}, {1e-9, 0, 2}},
        {"min (1e8x - 1)^2 + y + z; y >= 0; z >= 1", 1, {1e-8, 1e-12, 1}, {1e-8, 0, 1}},
        {"min 1/x + y + z; 0 <= x <= 1e-9; y, z >= 0", 1e9, {1e-9, 1e-12, 0}, {1e-9, 0, 0}},
        {"min x^2 + (y - 3)^2 + z; x >= 1e8; y, z >= 0", 1e16, {1e8, 3, 1e-9}, {1e8, 3, 0}}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        api_request request = read_model(cases[k].text);
        solver s;
        start_at(&s, request.problem, cases[k].from, cases[k].bound);
        snap_solution(&s);
        for (int j = 0; j < 3; j++)
            if (!(fabs(s.watch.best.point[j] - cases[k].to[j]) <= 1e-15 * cases[k].to[j]))
                fail_msg("%s: value %d is %.17g", cases[k].text, j, s.watch.best.point[j]);
        solver_close(&s);
        api_request_free(&request);
    }
}

/* The interior-point method leaves noise at the kinks. */
static void a_long_short_portfolio_has_exact_zeros(void **state) {
    (void)state;
    solved s = solve_text("max sum(sin(i)*w[i] - w[i]^2 for i in 1..60)\n"
                          "sum(w[i] for i in 1..60) == 1\n"
                          "sum(abs(w[i]) for i in 1..60) <= 1.6",
                          1e-6);
    int zeros = 0;
    for (int j = 0; j < 60; j++) {
        zeros += s.result.solution[j] == 0;
        assert_true(s.result.solution[j] == 0 || fabs(s.result.solution[j]) > 1e-5);
    }
    assert_true(s.result.status == RATIOD_OPTIMAL && zeros > 20);
    expect_at_most(s.result.max_violation, 1e-13);
    solved_free(&s);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_rates_and_exact_zeros),
        cmocka_unit_test(there_are_none_where_no_rate_exists),
        cmocka_unit_test(rates_match_solving_again),
        cmocka_unit_test(degenerate_flows_get_multipliers_that_prove_them),
        cmocka_unit_test(a_point_within_the_gap_is_polished_unless_stopped),
        cmocka_unit_test(a_norm_is_not_held_by_its_domain),
        cmocka_unit_test(a_zero_norm_takes_no_more_slope_than_it_has),
        cmocka_unit_test(noise_beside_a_fixed_variable_sets_no_scale),
        cmocka_unit_test(a_choice_that_the_integers_settle_has_no_dual),
        cmocka_unit_test(a_point_that_only_stops_short_of_its_sides_is_not_polished),
        cmocka_unit_test(a_zero_owes_nothing_to_the_tolerance),
        cmocka_unit_test(a_small_value_that_is_real_stays),
        cmocka_unit_test(a_zero_stays_proven_when_it_is_continued),
        cmocka_unit_test(noise_goes_and_small_values_stay),
        cmocka_unit_test(a_long_short_portfolio_has_exact_zeros)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
