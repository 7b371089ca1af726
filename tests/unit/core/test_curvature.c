/* The graph's rules of composition: what they must see, their near misses, and that whatever they
 * call convex is so between seeded points. */
#include "api/request.h"
#include "composed.h"
#include "expect.h"
#include "graph/curvature.h"
#include "graph/definitions.h"
#include "model/range.h"
#include "support/random.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    model m;
    graph graph;
    affine objective;
} graphed;

static void open_graph(graphed *t, const ratiod_problem *problem) {
    assert_true(model_build(&t->m, problem, NULL, NULL, (interrupt){0}));
    sum_cursor cursor = {0};
    for (ratio_sum *sum; (sum = model_next_sum(&t->m, &cursor));)
        for (ratio *r = sum->ratios; r != sum->ratios + sum->count; r++) {
            r->floor = greater(quadratic_range(&r->denominator, t->m.lower, t->m.upper).lower, 0);
            r->positive = r->floor > 0;
        }
    t->graph = (graph){.m = &t->m};
    builder b;
    builder_init(&b, &t->graph);
    lift_definitions(&b, lift_sum_by_terms);
    expression e = lift_sum_by_terms(&b, &t->m.objective);
    t->objective = expression_take(&b, &e);
    builder_free(&b);
    find_curvatures(&t->graph);
    assert_false(t->graph.memory.failed);
}

static void close_graph(graphed *t) {
    graph_free(&t->graph);
    model_free(&t->m);
}

static void shapes_and_their_near_misses(void **state) {
    (void)state;
    static const struct {
        const char *expression;
        int convexity;
    } cases[] = {{"2x - y + 3", AFFINE},
                 {"sqrt(min(x + y, 0)^2 + min(x - y, 0)^2)", CONVEX},
                 {"sqrt(min(x + y, 1)^2 + min(x - y, 0)^2)", 0},
                 {"sqrt(x^2 + x*y + y^2)", CONVEX},
                 {"sqrt(x^2 + 3x*y + y^2 + 9)", 0},
                 {"sqrt((x - 1)^2 + y^2 + 1)", CONVEX},
                 {"sqrt((x + 4)^2 + y^2 - 1)", 0},
                 {"abs(x - y) + max(x, y^2, exp(x))", CONVEX},
                 {"abs(x^2 - 1)", 0},
                 {"max(x, log(p))", 0},
                 {"min(x, log(p)) - y^2", CONCAVE},
                 {"exp(x^2 + abs(y))", CONVEX},
                 {"exp(-x^2)", 0},
                 {"log(sqrt(p) + 1)", CONCAVE},
                 {"log(p^2 + 1)", 0},
                 {"1/sqrt(p)", CONVEX},
                 {"1/(p^2 + 1)", 0},
                 {"p/(1 + p)", CONCAVE},
                 {"(x + y)^2/sqrt(p)", CONVEX},
                 {"(x + y)^2/(p^2 + q)", 0},
                 {"p*log(p/q)", CONVEX},
                 {"p*log(p*q)", 0},
                 {"p^0.3*q^0.6", CONCAVE},
                 {"p^0.5*q^0.6", 0},
                 {"p^3", CONVEX},
                 {"x^3", 0},
                 {"x*y", 0}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        char text[200];
        snprintf(text, sizeof text,
                 "min %s\n-2 <= x <= 2\n-2 <= y <= 2\n0.1 <= p <= 3\n0.1 <= q <= 3",
                 cases[k].expression);
        api_request request;
        api_error error;
        api_limits limits = api_no_limits();
        assert_true(api_read_request(text, strlen(text), &limits, &request, &error));
        graphed t;
        open_graph(&t, request.problem);
        int found = convexity_of_sum(&t.graph, &t.objective);
        if (found != cases[k].convexity)
            fail_msg("%s has convexity %d", cases[k].expression, found);
        close_graph(&t);
        api_request_free(&request);
    }
}

/* False unless every definition is defined there, and every column of a modest size. */
static bool complete(const graphed *t, double *point) {
    double extended[COMPOSED_ROOM];
    ratiod_extend_point(t->m.problem, point, extended);
    bool modest = true;
    for (int j = 0; j < t->m.width; j++)
        modest &= fabs(extended[j]) < 1e6;
    for (int j = t->m.n; j < t->graph.width; j++)
        modest &= fabs(point[j] = column_value(&t->graph, j, point)) < 1e6;
    return modest;
}

static void convex_columns_lie_below_their_chords(void **state) {
    (void)state;
    enum { ROOM = 1000 };
    int curved = 0;
    for (uint64_t seed = 0; seed < 600; seed++) {
        instance made = composed_create(
            (composed_shape){1 + (int)(seed % 3), .definitions = 1 + (int)(seed % 7),
                             .hazards = (composed_hazards)(seed % DRAW_KINDS)},
            seed);
        graphed t;
        open_graph(&t, made.problem);
        assert_true(t.graph.width <= ROOM);
        uint64_t draws = seed;
        for (int sample = 0; sample < 20; sample++) {
            double a[ROOM], b[ROOM], middle[ROOM];
            for (int j = 0; j < t.m.n; j++) {
                a[j] = random_between(&draws, t.m.lower[j], t.m.upper[j]);
                b[j] = random_between(&draws, t.m.lower[j], t.m.upper[j]);
                middle[j] = (a[j] + b[j]) / 2;
            }
            if (!complete(&t, a) || !complete(&t, b) || !complete(&t, middle))
                continue;
            for (int j = t.m.n; j < t.graph.width; j++) {
                double sag = (a[j] + b[j]) / 2 - middle[j],
                       slack = 1e-9 * (1 + fabs(a[j]) + fabs(b[j]));
                int convexity = t.graph.columns[j].convexity;
                expect_at_most(convexity & CONVEX ? -sag : 0, slack);
                expect_at_most(convexity & CONCAVE ? sag : 0, slack);
                curved += convexity != 0 && fabs(sag) > slack;
            }
        }
        close_graph(&t);
        instance_free(&made);
    }
    assert_true(curved > 10000);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(shapes_and_their_near_misses),
                                       cmocka_unit_test(convex_columns_lie_below_their_chords)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
