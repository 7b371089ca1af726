/* The lifted bound on large dense quadratics: its cuts keep every feasible point, and are tight. */
#include "bound/lifted/formulate.h"
#include "bound/lifted/workspace.h"
#include "expect.h"
#include "following.h"
#include "model/shape.h"
#include "solving.h"
#include "support/random.h"

enum { VARIABLES = 24, VERTICES = 24, DEPTH = 3 };

static instance dense_instance(int seed) {
    instance_shape shape = {VARIABLES,     .ratios = 2,
                            FORM_FACTORED, FORM_FACTORED,
                            .rows = 10,    .equalities = seed % 3 == 2,
                            .rank = 10,    .packing = seed % 4 != 3};
    return instance_create(shape, (uint64_t)seed);
}

typedef struct {
    lifted_workspace *w;
    arena memory;
    box b;
    double *vertices[VERTICES]; /* of the rows within the box, in every column */
} slice;

/* Some sides of the box are drawn in towards the planted point. */
static void draw_box(slice *s, const double *planted, uint64_t *seed) {
    const graph *g = s->w->graph;
    s->b = (box){.lower = ARENA_COPY(&s->memory, double, g->lower, g->width),
                 .upper = ARENA_COPY(&s->memory, double, g->upper, g->width)};
    for (int j = 0; j < VARIABLES; j++) {
        if (random_bits(seed) % 6 == 0)
            s->b.lower[j] = random_between(seed, g->lower[j], planted[j]);
        if (random_bits(seed) % 6 == 0)
            s->b.upper[j] = random_between(seed, planted[j], g->upper[j]);
    }
    relaxation_load_bounds(&s->w->relaxed, &s->b);
}

static void draw_vertices(slice *s, const bounder *method, uint64_t *seed) {
    int index[VARIABLES];
    double cost[VARIABLES];
    for (int v = 0; v < VERTICES; v++) {
        for (int j = 0; j < VARIABLES; j++) {
            index[j] = j;
            cost[j] = random_between(seed, -1, 0.5);
        }
        lp_set_objective(s->w->relaxed.program, VARIABLES, index, cost);
        const lp_solution *solution = lp_solve(s->w->relaxed.program, HUGE_VAL);
        assert_int_equal(solution->status, LP_OPTIMAL);
        s->vertices[v] = ARENA_COPY(&s->memory, double, solution->x, method->width);
        method->lift(method, s->vertices[v]);
    }
}

static void expect_cuts_to_hold(slice *s, int j) {
    const plane_block *block = relaxation_block(&s->w->relaxed, j);
    int index[VARIABLES + 1];
    double value[VARIABLES + 1], lower = 0, upper = 0;
    for (int i = block->first_row; i < block->first_row + block->row_count; i++) {
        affine cut = {lp_get_row(s->w->relaxed.program, i, index, value, &lower, &upper), index,
                      value, 0};
        for (int v = 0; v < VERTICES; v++) {
            double slack = 1e-8 * (1 + affine_size(&cut, s->vertices[v]));
            expect_at_most(lower, affine_at(&cut, s->vertices[v]) + slack);
            expect_at_most(affine_at(&cut, s->vertices[v]), upper + slack);
        }
    }
}

/* Adds to `loss` how far the coarse cuts and the fine ones lie from the remainders at the point. */
static void cut_at(slice *s, const double *point, double *loss) {
    lifted_workspace *w = s->w;
    cutter_aim(&w->cutter, w->graph, &s->b, point);
    for (int j = VARIABLES; j < w->graph->width; j++)
        for (int k = 0; k < 4 && w->graph->columns[j].kind == COLUMN_REMAINDER; k++) {
            cut_order order = {j, k < 2 ? 1 : -1, 1, k % 2};
            loss[order.fine] -= cutter_cut(&w->cutter, &w->relaxed, order, point, NULL);
            expect_cuts_to_hold(s, j);
        }
}

static void fine_cuts_hold_and_lose_less(void **state) {
    (void)state;
    double loss[2] = {0};
    for (int seed = 0; seed < follow_seeds(12); seed++) {
        instance made = dense_instance(seed);
        model m;
        assert_true(model_build(&m, made.problem, NULL, NULL, (interrupt){0}));
        bounder *method = lifted_bounder_create(&m, made.planted, false, (interrupt){0});
        slice s = {.w = method->create_workspace(method, (interrupt){0})};
        assert_true(s.w->graph->remainder_count > 0);
        uint64_t draws = (uint64_t)seed;
        draw_box(&s, made.planted, &draws);
        draw_vertices(&s, method, &draws);
        if (seed % 2)
            cutter_learn_node(&s.w->cutter, &s.w->relaxed);
        for (int v = 0; v < 4; v++)
            cut_at(&s, s.vertices[v], loss);
        arena_free(&s.memory);
        method->free_workspace(s.w);
        method->free(method);
        model_free(&m);
        instance_free(&made);
    }
    expect_at_most(0, loss[true]);
    expect_at_most(loss[true], loss[false] / 3);
}

static void feasible_points_are_kept(void **state) {
    (void)state;
    follow_count count = {0};
    for (int seed = 0; seed < follow_seeds(8); seed++) {
        instance made = dense_instance(seed);
        follow_points(made.problem, made.planted, (uint64_t)seed, DEPTH, &count);
        instance_free(&made);
    }
    expect_at_most(8, count.followed);
}

static void quadratics_that_grow_together_share_one_square(void **state) {
    (void)state;
    instance_shape shape = {60,         .ratios = 3, FORM_FACTORED,  FORM_FACTORED,
                            .rows = 10, .rank = 40,  .packing = true};
    instance made = instance_create(shape, 1);
    model m;
    graph g;
    assert_true(model_build(&m, made.problem, NULL, NULL, (interrupt){0}));
    assert_true(formulate(&g, &m, NULL, false, (interrupt){0}));
    int squares = 0;
    for (int j = 0; j < g.width; j++)
        squares += g.columns[j].kind == COLUMN_SQUARE;
    assert_int_equal(g.remainder_count, 6);
    assert_int_equal(squares, 1);
    graph_free(&g);
    model_free(&m);
    instance_free(&made);
}

/* Near the optimum the remainders' misses cancel in their sum, and no multiplier shows them. */
static void gaps_close_in_few_nodes(void **state) {
    (void)state;
    instance_shape shape = {40,         .ratios = 3, FORM_FACTORED,  FORM_FACTORED,
                            .rows = 30, .rank = 30,  .packing = true};
    ratiod_options options = test_options();
    options.node_limit = 200;
    for (int seed = 0; seed < 4; seed++) {
        instance made = instance_create(shape, (uint64_t)seed);
        ratiod_result result = solve_expecting(made.problem, &options, RATIOD_OPTIMAL);
        ratiod_result_free(&result);
        instance_free(&made);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fine_cuts_hold_and_lose_less), cmocka_unit_test(feasible_points_are_kept),
        cmocka_unit_test(quadratics_that_grow_together_share_one_square),
        cmocka_unit_test(gaps_close_in_few_nodes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
