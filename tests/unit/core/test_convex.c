/* The convex core by itself, on models far smaller than those that a solve gives it. */
#include "composed.h"
#include "convex/dive.h"
#include "convex/objective.h"
#include "model/verdict.h"
#include "model_text.h"
#include "shortfalls.h"
#include "solving.h"

#include <string.h>

typedef struct {
    model m;
    convex_form form;
    certificate proofs;
    sieve method;
    convex_aim aim;
} core;

static bool open_core(core *c, const ratiod_problem *problem) {
    convex_limits limits = {1e-6, 1e9, {{0}, 1}};
    *c = (core){0};
    assert_true(model_build(&c->m, problem, NULL, NULL, (interrupt){0}));
    bool suits = convex_form_build(&c->form, &c->m, c->m.lower, c->m.upper, limits.crew) &&
                 convex_is_direct(&c->form) &&
                 certificate_init(&c->proofs, &c->form, (interrupt){0}) &&
                 sieve_init(&c->method, &c->proofs, limits) &&
                 convex_aim_at_objective(&c->form, &c->method, &c->aim);
    c->aim.rel_gap = c->aim.abs_gap = 1e-6;
    return suits;
}

static void close_core(core *c) {
    sieve_free(&c->method);
    certificate_free(&c->proofs);
    convex_form_free(&c->form);
    model_free(&c->m);
}

/* The search, which these sizes go to, gives a point that the bound must allow. Cases are numbered
 * among those that are convex at heart. */
static void check_against_search(instance made, shortfalls *found) {
    core c;
    if (open_core(&c, made.problem)) {
        convex_answer answer = sieve_minimise(&c.method, &c.aim, NULL, NULL);
        ratiod_options options = test_options();
        ratiod_result result = solve_checked(made.problem, &options);
        double value = sense_sign(made.problem) * result.objective, slack = 1 + fabs(value);
        expect_at_most(answer.bound, value + 1e-7 * slack);
        if (!c.aim.is_ratio || interval_holds(convex_levels(&c.method.solver.program), value))
            note_shortfall(found, found->seeds++, answer.bound < value - 3e-6 * slack);
        ratiod_result_free(&result);
    }
    close_core(&c);
    instance_free(&made);
}

static void bounds_of_composed_functions(void **state) {
    (void)state;
    shortfalls found = {0};
    for (int seed = 0; seed < 30000; seed++) {
        composed_shape shape = {1 + seed % 3, .definitions = 1 + seed % 4,
                                .constraints = seed % 5 == 0,
                                .hazards = (composed_hazards)(seed / 12 % DRAW_KINDS)};
        check_against_search(composed_create(shape, (uint64_t)seed), &found);
    }
    assert_true(found.seeds > 150);
    expect_listed(&found, "96 147");
}

static void bounds_of_one_quadratic_ratio(void **state) {
    (void)state;
    static const quadratic_form forms[] = {FORM_AFFINE, FORM_DEFINITE, FORM_SQUARES, FORM_ENTRIES};
    shortfalls found = {0};
    for (int seed = 0; seed < 400; seed++) {
        instance_shape shape = {2 + seed % 3,
                                .ratios = 1,
                                .numerator = forms[seed % 4],
                                .denominator = forms[seed / 4 % 2],
                                .rows = seed % 5,
                                .equalities = seed % 7 == 0};
        instance made = instance_create(shape, (uint64_t)seed);
        check_against_search(instance_disguise(&made, 1e3, 10, (uint64_t)seed), &found);
        instance_free(&made);
    }
    assert_true(found.seeds > 150);
    expect_listed(&found, "");
}

#define DOWNSIDE_RISK                                                                              \
    "let r[t] = sum((0.1*sin(i) + sin(t*t*i + i*i))*w[i] for i in 1..300) for t in 1..120\n"       \
    "max sum(r[t] for t in 1..120)/sqrt(1 + sum(min(r[t] - 1, 0)^2 for t in 1..120))\n"            \
    "subject to\n"                                                                                 \
    "sum(w[i] for i in 1..300) == 1\n"                                                             \
    "0 <= w[i] <= 0.2 for i in 1..300\n"

static void sifting_proves_what_the_whole_program_does(void **state) {
    (void)state;
    api_request request = read_model(DOWNSIDE_RISK);
    core c;
    assert_true(open_core(&c, request.problem));
    convex_answer sifted = sieve_minimise(&c.method, &c.aim, NULL, NULL);
    int columns = c.method.solver.program.n;
    memset(c.method.is_free, true, (size_t)c.method.count);
    convex_answer whole = sieve_minimise(&c.method, &c.aim, NULL, NULL);
    assert_true(convex_is_closed(&c.aim, sifted) && convex_is_closed(&c.aim, whole));
    expect_near(sifted.bound, whole.bound, 2e-6);
    expect_at_most(columns, c.method.solver.program.n - 150);
    close_core(&c);
    api_request_free(&request);
}

static void a_dive_ends_at_a_whole_point(void **state) {
    (void)state;
    api_request request = read_model(DOWNSIDE_RISK "w[i] <= 0.2*z[i] for i in 1..300\n"
                                                   "sum(z[i] for i in 1..300) <= 7\n"
                                                   "binary z\n");
    model m;
    double x[600];
    int64_t work = 0;
    assert_true(model_build(&m, request.problem, NULL, NULL, (interrupt){0}));
    convex_diver *d = convex_diver_create(&m, (interrupt){0});
    assert_non_null(d);
    assert_true(convex_dive(d, 1, x, &work));
    for (int j = 0; j < m.n; j++)
        x[j] = m.shift[j] + m.scale[j] * x[j];
    assert_int_equal(judge_on_problem(request.problem, x).verdict, POINT_FEASIBLE);
    convex_diver_free(d);
    model_free(&m);
    api_request_free(&request);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(bounds_of_composed_functions),
                                       cmocka_unit_test(bounds_of_one_quadratic_ratio),
                                       cmocka_unit_test(sifting_proves_what_the_whole_program_does),
                                       cmocka_unit_test(a_dive_ends_at_a_whole_point)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
