/* Every way of bounding on every shape, whichever the plan would choose: a feasible point below the
 * cutoff must stay in its node all the way down. */
#include "bound/bounder.h"
#include "composed.h"
#include "local/fit.h"
#include "local/local.h"
#include "model/combine.h"
#include "model_text.h"
#include "presolve/floors.h"
#include "search/plan.h"
#include "solve/denominators.h"
#include "solving.h"
#include "support/random.h"

#include <stdio.h>
#include <string.h>

enum { ROOM = 64 };

typedef struct {
    const char *name;
    instance_shape shape;
    int seeds, depth;
} family;

static family families[] = {
    {"mixed forms", {4, .ratios = 3, FORM_ANY, FORM_ANY, .rows = 2, .equalities = 1}, 20, 12},
    {"curved constraints",
     {4, .ratios = 2, FORM_ANY, FORM_ANY, .quadratic_constraints = 1, .ratio_constraints = 1},
     20,
     12},
    {"integers", {1, 2, 5, 2, FORM_ANY, FORM_ANY, .rows = 2}, 40, 12},
    {"small definite matrices", {6, .ratios = 2, FORM_DEFINITE, FORM_DEFINITE, .rows = 2}, 10, 8},
    {"dense ratios", {9, .ratios = 3, FORM_ENTRIES, FORM_SQUARES, .rows = 5, .fixed = 1}, 6, 25},
    {"dense ratios on a surface",
     {7, 1, 2, 2, FORM_ENTRIES, FORM_DEFINITE, .equalities = 1, .quadratic_constraints = 1,
      .curved_equalities = 1},
     6,
     12},
    {"binary QP", {0, 0, 16, 1, FORM_ENTRIES, FORM_CONSTANT, .equalities = 1}, 5, 8},
    {"packing",
     {20, .ratios = 2, FORM_FACTORED, FORM_FACTORED, .rows = 8, .rank = 8, .packing = true},
     4,
     4},
    {"many squares", {12, .ratios = 1, FORM_SQUARES, FORM_CONSTANT, .rows = 2, .rank = 28}, 4, 2},
    {"a square over a definite matrix",
     {27, .ratios = 1, FORM_ONE_SQUARE, FORM_DEFINITE, .equalities = 1, .packing = true},
     6,
     2}};

static void ignore_offer(node_visit *visit, const double *x) {
    (void)visit;
    (void)x;
}

static void expect_in_box(const node_visit *visit, const double *point, int width) {
    for (int j = 0; j < width; j++) {
        if (!isfinite(point[j])) /* the logarithm in 0 log 0 */
            continue;
        double slack = 1e-8 * (1 + fabs(point[j]));
        expect_at_most(visit->lower[j], point[j] + slack);
        expect_at_most(point[j], visit->upper[j] + slack);
    }
}

static void enter_child(const model *m, node_visit *visit, const double *point) {
    int j = visit->split;
    bool whole = j < m->n && m->integer[j];
    double at = whole ? floor(visit->split_at) : visit->split_at;
    if (point[j] <= at)
        visit->upper[j] = at;
    else
        visit->lower[j] = whole ? at + 1 : at;
    visit->depth++;
}

static void follow(const model *m, bound_kind kind, const double *best_point, const double *x,
                   int depth) {
    bounder *method = plan_create_bounder(kind, m, best_point, (interrupt){0});
    assert_non_null(method);
    void *workspace = method->create_workspace(method, (interrupt){0});
    arena memory = {0};
    double *point = ARENA_NEW(&memory, double, method->width + m->width),
           value = ratio_sum_at(&m->objective, x);
    double slack = 1e-9 * (1 + fabs(value));
    atomic_int none = 0;
    node_visit visit = {.lower = ARENA_COPY(&memory, double, method->lower, method->width),
                        .upper = ARENA_COPY(&memory, double, method->upper, method->width),
                        .memo = ARENA_NEW(&memory, char, method->memo_bytes + 1),
                        .cutoff = value + 100 * slack,
                        .bound = -HUGE_VAL,
                        .idle_threads = &none,
                        .offer = ignore_offer,
                        .submit = ignore_offer};
    memcpy(point, x, (size_t)m->width * sizeof *x);
    if (method->settle && kind == BOUND_SQUARES) {
        assert_true(method->settle(method, point));
        model_complete_point(m, point);
        expect_at_most(ratio_sum_at(&m->objective, point), value + slack);
    }
    if (method->lift)
        method->lift(method, point);
    while (visit.depth < depth) {
        visit.split = -1;
        node_verdict verdict = bounder_visit(method, workspace, &visit);
        assert_true(verdict == NODE_OPEN || verdict == NODE_AT_PRECISION);
        expect_at_most(visit.bound, value + slack);
        expect_in_box(&visit, point, method->width);
        if (verdict != NODE_OPEN || visit.split < 0 || visit.bound > value - 1000 * slack)
            break;
        enter_child(m, &visit, point);
    }
    arena_free(&memory);
    method->free_workspace(workspace);
    method->free(method);
}

static void follow_with_every_bounder(const model *m, const double *best, const double *other,
                                      int depth) {
    const bound_kind kinds[] = {BOUND_TAYLOR, BOUND_LIFTED, BOUND_LIFTED_CONVEX,
                                BOUND_SEMIDEFINITE};
    for (int k = 0; k < COUNT_OF(kinds); k++) {
        if (kinds[k] == BOUND_SEMIDEFINITE && !semidefinite_bounder_suits(m))
            continue;
        follow(m, kinds[k], best, best, depth);
        follow(m, kinds[k], best, other, depth);
    }
}

/* One ratio is searched as N - tD. */
static void restate_as_quadratic(model *m, const double *best) {
    const ratio *r = m->objective.ratios;
    double level = quadratic_at(&r->numerator, best) / quadratic_at(&r->denominator, best),
           slack = 0;
    m->objective = (ratio_sum){.polynomial = quadratic_below_sum(m, &r->numerator, &r->denominator,
                                                                 -level, &m->memory, &slack)};
}

static void prepare_model(const instance *made, model *m) {
    assert_true(model_build(m, made->problem, NULL, NULL, (interrupt){0}));
    box stated = {.lower = m->lower, .upper = m->upper, .integer = m->integer};
    assert_true(floors_find(m, &stated, (interrupt){0}));
}

static void clear_denominators(const instance *made, model *m) {
    ratiod_options options = test_options();
    monitor watch;
    double witness[ROOM];
    assert_true(monitor_init(&watch, made->problem, &options));
    assert_int_equal(denominators_search(m, &watch, 0, witness).verdict, DENOMINATORS_CLEAR);
    monitor_free(&watch);
}

static void points_are_kept(void **state) {
    const family *kind = *state;
    for (int seed = 0; seed < kind->seeds; seed++) {
        instance made = instance_create(kind->shape, (uint64_t)seed);
        model m;
        prepare_model(&made, &m);
        double best[ROOM];
        memcpy(best, made.planted, (size_t)made.n * sizeof *best);
        local_solver *local = local_create(&m, (interrupt){0});
        assert_true(local_solve(local, best));
        local_free(local);
        clear_denominators(&made, &m);
        if (m.objective.count == 1)
            restate_as_quadratic(&m, best);
        follow_with_every_bounder(&m, best, made.planted, kind->depth);
        model_free(&m);
        instance_free(&made);
    }
}

static void points_with_functions_are_kept(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 180; seed++) {
        composed_shape shape = {1 + (int)(seed % 3), seed % 7 == 0, 1 + (int)(seed % 5),
                                (int)(seed / 12 % 3), (composed_hazards)(seed % DRAW_KINDS)};
        instance made = composed_create(shape, seed);
        model m;
        prepare_model(&made, &m);
        assert_true(floors_find_ranges(&m, (interrupt){0}));
        double best[ROOM];
        assert_true(model_complete_point(&m, made.planted));
        memcpy(best, made.planted, sizeof best);
        local_solver *local = local_create(&m, (interrupt){0});
        bool usable = local_solve(local, best) && ratiod_max_violation(made.problem, best) == 0 &&
                      model_complete_point(&m, best) &&
                      (shape.hazards < DRAW_EDGES || shape.hazards == DRAW_WAVES);
        local_free(local);
        follow_with_every_bounder(&m, usable ? best : made.planted, made.planted, 12);
        model_free(&m);
        instance_free(&made);
    }
}

/* Each invites an identity of the graph that holds only for some signs of its operands. */
static const char *const identities[] = {
    "x^3 * x^-2 + y*x^-1 * x^-2",
    "sqrt(x) * x^2 - x^1.5 * x^0.5 * y",
    "x^3/sqrt(x) - (x + y)^3/(x + y)^5",
    "x^0.3 * y^0.6",
    "x^3/sqrt(y)",
    "(-x)^1.5 * (y + 1)^-0.5",
    "x^-1 * y^-0.5",
    "y * (x/y)^2",
    "(2y + 1) * exp(x/y/9)",
    "y * sqrt(x/y + 1)",
    "y * (1/y + 1)^3",
    "y * abs(x/y - 1)",
    "(y - 3) * (x/y + exp(x))",
    "y * log(x/y)",
    "x * log(x/y)",
    "x * log(-2x/y)",
    "(x + 1) * log(x/y)",
    "x^2 * log(x/y)",
    "x * log(x) * y",
    "sqrt((x * log(x) * x)^2 + y^2 + 1) + sqrt((x * log(x) * y)^2 + 1)",
    "(x - y) * log(x - y)",
    "x * (log(x/y) + y)",
    "log(x/y - 1) + log(2 - y/x)",
    "log(x/y) - (log(x) - log(y))^2",
    "sqrt(x/y)",
    "sqrt((x^2 + 1)/(x^2 + y^2))",
    "sqrt(-x^2/(-y^2 - 1))",
    "sqrt(x^2/y^2) + sqrt(x^2)",
    "sqrt(x^2 + 2x + y^2 + 1)",
    "sqrt(x^2 + y) + sqrt(x^2 + y^2 - 1)",
    "log(1 + x)/x + (exp(y) - 1)/y",
    "(floor(x + 1) - 1)/x + (ceil(y + 1) - 1)/y",
    "(1/(x + 1) - 1)/x + sign(y)/y",
    "abs(x)/x + sqrt(y)/y",
    "(2x + 1)/(x + 3) - 1/y",
    "max(x/y, 1/x, y) - min(x*y, x^2, 1)"};

/* At the ends of each range, at zero and between, wherever the objective is defined. Returns at how
 * many points that is. */
static int follow_over_grid(const char *text) {
    api_request request = read_model(text);
    model m;
    prepare_model(&(instance){.problem = request.problem}, &m);
    assert_true(floors_find_ranges(&m, (interrupt){0}));
    int followed = 0;
    for (int k = 0; k < 9; k++) {
        double x[ROOM];
        for (int j = 0, place = k; j < m.n; j++, place /= 3) {
            double inside = m.lower[j] < 0 && m.upper[j] > 0 ? 0 : (m.lower[j] + m.upper[j]) / 2;
            x[j] = place % 3 == 0 ? m.lower[j] : place % 3 == 1 ? m.upper[j] : inside;
            x[j] = m.integer[j] ? floor(x[j]) : x[j];
        }
        if (!model_complete_point(&m, x) || !isfinite(ratio_sum_at(&m.objective, x)) ||
            ratiod_max_violation(request.problem, x) != 0)
            continue;
        follow(&m, BOUND_TAYLOR, x, x, 6);
        follow(&m, BOUND_LIFTED, x, x, 6);
        followed++;
    }
    model_free(&m);
    api_request_free(&request);
    return followed;
}

static void an_identity_keeps_points_of_every_sign(void **state) {
    static const interval ranges[] = {{0, 1}, {0.5, 3}, {-2, 0}, {-3, -0.25}, {-1.5, 2}};
    int followed = 0, count = COUNT_OF(ranges);
    for (int k = 0; k < 4 * count * count; k++) {
        interval x = ranges[k / 4 % count], y = ranges[k / 4 / count];
        if (k & 2 && (y.lower != floor(y.lower) || y.upper != floor(y.upper)))
            continue;
        char text[200];
        snprintf(text, sizeof text, "%s %s\n%g <= x <= %g\n%g <= y <= %g\n%s",
                 k & 1 ? "max" : "min", *(const char *const *)*state, x.lower, x.upper, y.lower,
                 y.upper, k & 2 ? "integer y" : "");
        followed += follow_over_grid(text);
    }
    assert_true(followed > 0);
}

/* Of t, each with all of a, b, c and d. */
static const char *const curves[] = {
    "a*exp(-c*t[i]) + b*exp(-d*t[i])", "a + b*exp(-(t[i] - c)^2/d^2)",
    "(a + b*t[i])/(1 + c*t[i] + d*t[i]^2)", "a/(1 + exp(c - d*t[i])) + b",
    "a*cos(c*t[i]) + b*sin(c*t[i]) + d*t[i]", "a*t[i]^c/(d^2 + t[i]) - b",
    "a*b*t[i] + max(c*t[i], d) + a", "log(1 + a^2 + t[i]) + b*abs(t[i] - c)*d",
    /* Quotients that nearly cancel: but for a weight, and but for the constant. */
    "a*(2 + c + 2*d*t[i])/(2 + c + d*t[i]) + b*t[i]",
    "a*(1 + c + d*t[i])/(2 + c + d*t[i]) + b*t[i]",
    "a*sqrt((c - t[i])^2 + d^2) + b*min(c, d*t[i], 1)", "a/(c - t[i]) + b*d*t[i]"};

static api_request read_fit(const char *curve, int seed) {
    static const char *const before[] = {"", "sqrt", "3 + 2*", "log", "-5 + 3*sqrt"};
    char text[400];
    snprintf(text, sizeof text,
             "param t[i] = ceil(i/%d)/4 for i in 1..14\n"
             "param y[i] = 2*exp(-t[i]) + sin(%d + t[i]) + %g*sin(%d*i*i) for i in 1..14\n"
             "min %s(sum((1 + i/9)*(y[i] - (%s))^2 for i in 1..14))\n"
             "%d <= a <= 30\n-5 <= b <= 5\n%g <= c <= 4\n0.1 <= d <= 3",
             1 + seed / 4 % 2, seed, seed % 2 ? 0.3 : 0.003, seed + 1,
             before[seed / 2 % COUNT_OF(before)], curve, seed % 4 < 2 ? 0 : -30,
             seed % 5 == 0 ? -1 : 0.0);
    return read_model(text);
}

/* Each local optimum that the fitter meets, and points at random. */
static void fits_keep_their_points(void **state) {
    (void)state;
    int followed = 0;
    for (int seed = 0; seed < 12 * COUNT_OF(curves); seed++) {
        api_request request = read_fit(curves[seed / 12], seed);
        model m;
        prepare_model(&(instance){.problem = request.problem}, &m);
        fitter *f = fitter_create(&m, (uint64_t)seed, (interrupt){0});
        assert_non_null(f);
        assert_true(squares_bounder_suits(&m));
        uint64_t draws = (uint64_t)seed;
        for (int round = 0; round < 8; round++) {
            double x[4 * ROOM];
            int64_t work = 0;
            for (int j = 0; j < m.n; j++)
                x[j] = random_between(&draws, m.lower[j], m.upper[j]);
            fitter_try(f, x, &work);
            if (!model_complete_point(&m, x))
                continue;
            follow(&m, BOUND_SQUARES, x, x, 70);
            followed++;
        }
        fitter_free(f);
        model_free(&m);
        api_request_free(&request);
    }
    assert_true(followed > 1050);
}

/* Each with all of a, b, c and d, and a way of its own to run off. */
static const char *const open_curves[] = {"a*exp(-c*t[i]) + b*exp(-d*t[i])",
                                          "a + b*exp(-(t[i] - c)^2/d^2)",
                                          "a + b/(1 + ((t[i] - c)/d)^2)",
                                          "(a + b*t[i])/(1 + c*t[i] + d*t[i]^2)",
                                          "a/(1 + exp(c - d*t[i])) + b",
                                          "a + (b - a)/(1 + (d/(t[i] + 0.1))^c)",
                                          "a + (b - a)*exp(-c*t[i]^2 - d*t[i])",
                                          "a*(t[i] + 0.1)^c/(d^c + (t[i] + 0.1)^c) - b",
                                          "a*exp(-c*exp(-d*t[i])) + b*t[i]",
                                          "a/(1 + c*exp(-d*t[i])) + b",
                                          "a + b*t[i]/(d + t[i]) + c*t[i]",
                                          "a*(1 - exp(-d*(t[i] - c))) + b",
                                          "a*t[i]/(c + t[i] + t[i]^2/d) + b*exp(t[i])",
                                          "3/(1 + exp(-a - b*t[i] - c*sin(d*t[i])))",
                                          "a*log(1 + d*t[i]) + b*(t[i] + c^2)^1.5",
                                          "a/(1 + exp(c*d + d - t[i])) + b",
                                          "a*(t[i] - c)^3/(d + t[i]^2) + b",
                                          "a*log((t[i] - c)^2 + d) + b"};

/* False if the data overflow, or vanish so that the pattern is lost. */
static bool follow_open_fit(const char *text, double *x) {
    api_request request;
    api_error error;
    api_limits limits = api_no_limits();
    if (!api_read_request(text, strlen(text), &limits, &request, &error))
        return false;
    model m;
    assert_true(model_build(&m, request.problem, NULL, NULL, (interrupt){0}));
    bool is_finite = model_complete_point(&m, x) && ratio_sum_at(&m.objective, x) < 1e30;
    bounder *method = is_finite ? squares_bounder_create(&m, (interrupt){0}) : NULL;
    if (method) {
        method->free(method);
        follow(&m, BOUND_SQUARES, x, x, 60);
    }
    model_free(&m);
    api_request_free(&request);
    return method != NULL;
}

/* The data lie on the curve at a point far out, so that any enclosure that misses it loses it. */
static void open_fits_keep_their_points(void **state) {
    enum { DRAWS = 48, FIRST_FOR_ANY_SIGN = 15 };
    (void)state;
    int followed = 0;
    for (int seed = 0; seed < DRAWS * COUNT_OF(open_curves); seed++) {
        uint64_t draws = (uint64_t)seed;
        double x[8 * ROOM], reach = seed % 3 == 0 ? 6 : seed % 3;
        for (int j = 0; j < 4; j++)
            x[j] = (j < 3 && random_bits(&draws) % 2 ? -1 : 1) *
                   pow(10, random_between(&draws, -reach, reach));
        const char *curve = open_curves[seed / DRAWS];
        char text[900], planted[300] = "", times[80];
        /* With ties and a zero; or also unsorted, and on both sides of it. */
        snprintf(times, sizeof times,
                 seed / DRAWS >= FIRST_FOR_ANY_SIGN ? "(mod(i*i, 7) - 2)*%d/(4 + %d)"
                                                    : "(floor(5*i/%d) - %d)/4",
                 4 + seed % 4, seed % 4 < 2);
        for (const char *c = curve; *c; c++) {
            bool is_name = *c >= 'a' && *c <= 'd';
            snprintf(planted + strlen(planted), sizeof planted - strlen(planted),
                     is_name ? "p%c" : "%c", *c);
        }
        snprintf(text, sizeof text,
                 "param pa = %.17g\nparam pb = %.17g\nparam pc = %.17g\nparam pd = %.17g\n"
                 "param t[i] = %s for i in 1..12\n"
                 "param y[i] = (%s)*(1 + %g*sin(i*i)) for i in 1..12\n"
                 "min 0*a + 0*b + 0*c + 0*d + sum((1 + i/9)*(y[i] - (%s))^2 for i in 1..12)\n"
                 "d >= 0\n%s",
                 x[0], x[1], x[2], x[3], times, planted, seed % 5 ? 1e-3 : 0.1, curve,
                 seed % 2   ? ""
                 : x[0] > 0 ? "a >= 0"
                            : "a <= 0");
        followed += follow_open_fit(text, x);
        if (seed % DRAWS == DRAWS - 1) {
            assert_true(followed > DRAWS * 2 / 3);
            followed = 0;
        }
    }
}

/* The ranges overlap, and have different scales. */
static void terms_are_swapped_only_where_that_changes_nothing(void **state) {
    (void)state;
    static const struct {
        const char *curve, *rows;
        bool swaps;
    } cases[] = {{"a*exp(-c*i/4) + b*exp(-d*i/4) + e*exp(-f*i/4)", "", true},
                 {"a*exp(-(i - c)^2/e^2) + b*exp(-(i - d)^2/f^2)", "", true},
                 {"a/(1 + ((i - c)/e)^2) + b/(1 + ((i - d)/e)^2) + f", "", true},
                 {"a*exp(-c*i) + b*exp(-d*i) + e + f*i", "c + e <= 9", false},
                 {"a*exp(-c*i) + b*exp(-d*i) + e + f*i", "a*e <= 90", false},
                 {"a*exp(-c*i) + b*exp(-d*i) + e + f*exp(c/i)", "", false},
                 {"a*exp(-c*i) + b*exp(-d*max(i, 2)) + e + f*i", "", false},
                 {"a*exp(-c*i) + b*max(i - 8, 1)*exp(-d*i) + e + f*i", "", false},
                 {"a*exp(-(i - c)^2/e^2) + b*exp(-(i + 1 - d)^2/f^2)", "", false}};
    uint64_t draws = 1;
    for (int k = 0; k < COUNT_OF(cases); k++) {
        char text[400];
        snprintf(text, sizeof text,
                 "min sum((2 + sin(i) - (%s))^2 for i in 1..12)\n0 <= a <= 3\n-1 <= b <= 9\n"
                 "0 <= c <= 3\n0.2 <= d <= 7\n0.5 <= e <= 5\n0.3 <= f <= 3\n%s",
                 cases[k].curve, cases[k].rows);
        api_request request = read_model(text);
        model stated, m;
        prepare_model(&(instance){.problem = request.problem}, &stated);
        assert_true(model_build(&m, request.problem, stated.lower, stated.upper, (interrupt){0}));
        bounder *method = squares_bounder_create(&m, (interrupt){0});
        assert_int_equal(method->settle != NULL, cases[k].swaps);
        method->free(method);
        for (int round = 0; round < 40 && cases[k].swaps; round++) {
            double x[4 * ROOM];
            for (int j = 0; j < m.n; j++)
                x[j] = random_between(&draws, m.lower[j], m.upper[j]);
            assert_true(model_complete_point(&m, x));
            follow(&m, BOUND_SQUARES, x, x, 30);
        }
        model_free(&m);
        model_free(&stated);
        api_request_free(&request);
    }
}

/* Only a sum of exactly zero is below the cutoff. */
static void an_exact_fit_is_kept_under_a_jump(void **state) {
    (void)state;
    api_request request = read_model("min ceil(sum((a*exp(-c*i))^2 for i in 1..9))\n"
                                     "-1 <= a <= 1\n-1 <= c <= 1");
    model m;
    prepare_model(&(instance){.problem = request.problem}, &m);
    double x[ROOM] = {0};
    assert_true(model_complete_point(&m, x));
    assert_true(ratio_sum_at(&m.objective, x) == 0);
    follow(&m, BOUND_SQUARES, x, x, 10);
    model_free(&m);
    api_request_free(&request);
}

int main(void) {
    struct CMUnitTest tests[COUNT_OF(families) + 5 + COUNT_OF(identities)] = {
        [COUNT_OF(families)] = cmocka_unit_test(points_with_functions_are_kept),
        cmocka_unit_test(fits_keep_their_points),
        cmocka_unit_test(terms_are_swapped_only_where_that_changes_nothing),
        cmocka_unit_test(open_fits_keep_their_points),
        cmocka_unit_test(an_exact_fit_is_kept_under_a_jump)};
    for (int k = 0; k < COUNT_OF(families); k++)
        tests[k] = (struct CMUnitTest){
            .name = families[k].name, .test_func = points_are_kept, .initial_state = &families[k]};
    for (int k = 0; k < COUNT_OF(identities); k++)
        tests[COUNT_OF(families) + 5 + k] =
            (struct CMUnitTest){.name = identities[k],
                                .test_func = an_identity_keeps_points_of_every_sign,
                                .initial_state = (void *)&identities[k]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
