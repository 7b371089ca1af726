/* Sums of piecewise linear costs, against dynamic programming; and one polyline's hull. */
#include "graph/polyline.h"
#include "model_text.h"
#include "solving.h"
#include "support/random.h"

#include <stdio.h>
#include <stdlib.h>

enum { COSTS = 10, POINTS = 7, LONGEST_STEP = 4, TEXT = 16384 };
enum { MOST_TOTAL = COSTS * (POINTS - 1) * LONGEST_STEP };

static int pick(uint64_t *seed, int lowest, int highest) {
    return lowest + (int)(random_bits(seed) % (uint64_t)(highest - lowest + 1));
}

typedef enum { CONCAVE_COST, CONVEX_COST, MIXED_COST, SHAPES } shape;

typedef struct {
    int x[POINTS], y[POINTS], slope[POINTS];
} cost;

static cost draw_cost(uint64_t *seed, shape kind) {
    cost f = {0};
    int slope = kind == CONVEX_COST ? 1 : 30;
    for (int k = 1; k < POINTS; k++) {
        slope = kind == MIXED_COST    ? pick(seed, -5, 30)
                : kind == CONVEX_COST ? slope + pick(seed, 1, 5)
                                      : slope - pick(seed, 1, 5);
        int step = pick(seed, 1, LONGEST_STEP);
        f.slope[k] = slope;
        f.x[k] = f.x[k - 1] + step;
        f.y[k] = f.y[k - 1] + step * slope;
    }
    return f;
}

static int cost_at(const cost *f, int x) {
    int k = 1;
    while (f->x[k] < x)
        k++;
    return f->y[k] - f->slope[k] * (f->x[k] - x);
}

/* ---- Whole solves ---- */

typedef enum { PLAIN, FAR_OUT, AS_A_LIMIT, SWITCHED, OF_A_SUM, BY_LINES, IN_A_RATIO, FORMS } form;

enum { CHARGE = 17 };

/* The points and the total are whole, and so some optimum is. */
static int least_cost(const cost *costs, int total, int charge) {
    enum { NONE = 1000000 };
    int least[MOST_TOTAL + 1];
    for (int t = 0; t <= total; t++)
        least[t] = t == 0 ? 0 : NONE;
    for (const cost *f = costs; f < costs + COSTS; f++)
        for (int t = total; t > 0; t--)
            for (int x = 1; x <= t && x <= f->x[POINTS - 1]; x++) {
                int own = least[t - x] + charge + cost_at(f, x);
                least[t] = own < least[t] ? own : least[t];
            }
    return least[total];
}

static void write_points(FILE *to, const cost *f, int shift) {
    for (int k = 0; k < POINTS; k++)
        fprintf(to, "%s%d", k == 0 ? ", [" : ", ", f->x[k] + shift);
    for (int k = 0; k < POINTS; k++)
        fprintf(to, "%s%d", k == 0 ? "], [" : ", ", f->y[k]);
    fprintf(to, "])");
}

static void write_cost(FILE *to, const cost *f, int i, form way) {
    if (way == BY_LINES) {
        for (int k = 1; k < POINTS; k++)
            fprintf(to, "%s(%d)*q%d + (%d)", k == 1 ? " + min(" : ", ", f->slope[k], i,
                    f->y[k] - f->slope[k] * f->x[k]);
        fprintf(to, ")");
        return;
    }
    fprintf(to, way == OF_A_SUM ? " + piecewise(q%d + r%d" : " + piecewise(q%d", i, i);
    write_points(to, f, way == FAR_OUT ? 1000000000 : 0);
    if (way == SWITCHED)
        fprintf(to, " + %d*z%d", CHARGE, i);
}

static void write_model(char *text, const cost *costs, int total, form way) {
    FILE *to = fmemopen(text, TEXT, "w");
    assert_non_null(to);
    fprintf(to, way == AS_A_LIMIT ? "min t\nsubject to\n0 <= t <= 9000\n0 <= s <= 1\nt >= s + (1000"
                                  : "min (1000");
    for (int i = 0; i < COSTS; i++)
        write_cost(to, &costs[i], i, way);
    fprintf(to, way == AS_A_LIMIT   ? ")\nt + s <= 9000\n"
                : way == IN_A_RATIO ? ")/(s + 0.5)\nsubject to\n0 <= s <= 0.5\n"
                                    : ")\nsubject to\n");
    for (int i = 0; i < COSTS; i++) {
        fprintf(to, "q%d >= 0\n", i);
        if (way == BY_LINES)
            fprintf(to, "q%d <= %d\n", i, costs[i].x[POINTS - 1]);
        if (way == OF_A_SUM)
            fprintf(to, "0 <= r%d <= 3\n", i);
        if (way == SWITCHED)
            fprintf(to, "q%d <= 99*z%d\n", i, i);
    }
    for (int i = 0; i < COSTS; i++)
        fprintf(to, way == OF_A_SUM ? "q%d + r%d + " : "q%d + ", i, i);
    fprintf(to, "0 == %.0f\n", total + (way == FAR_OUT ? COSTS * 1e9 : 0));
    for (int i = 0; i < COSTS && way == SWITCHED; i++)
        fprintf(to, "binary z%d\n", i);
    assert_int_equal(fclose(to), 0);
}

static void expect_optimum(const char *text, double known, int most_nodes) {
    api_request request = read_model(text);
    ratiod_options options = test_options();
    options.node_limit = most_nodes;
    ratiod_result first = solve_expecting(request.problem, &options, RATIOD_OPTIMAL);
    expect_near(first.objective, known, 3e-6);
    expect_bound_allows(request.problem, &first, known + 1e-7);
    options = test_options();
    options.debug_solution = first.solution;
    ratiod_result followed = solve_expecting(request.problem, &options, RATIOD_OPTIMAL);
    ratiod_result_free(&followed);
    ratiod_result_free(&first);
    api_request_free(&request);
}

static void costs_agree_with_dynamic_programming(void **state) {
    (void)state;
    const char *rounds = getenv("RATIOD_CHOICE_ROUNDS");
    int count = 2 * FORMS * (SHAPES + 1) * (rounds ? (int)strtol(rounds, NULL, 10) : 1);
    for (int number = 0; number < count; number++) {
        uint64_t seed = (uint64_t)number;
        form way = (form)(number % FORMS);
        int kind = way == BY_LINES ? CONCAVE_COST : number / FORMS % (SHAPES + 1), most = 0;
        cost costs[COSTS];
        for (int i = 0; i < COSTS; i++) {
            costs[i] = draw_cost(&seed, (shape)(kind == SHAPES ? i % SHAPES : kind));
            most += costs[i].x[POINTS - 1];
        }
        int total = pick(&seed, 1, most - 1);
        double known = 1000 + least_cost(costs, total, way == SWITCHED ? CHARGE : 0);
        static char text[TEXT];
        write_model(text, costs, total, way);
        expect_optimum(text, known, 5000);
    }
}

/* ---- Two functions of each argument ---- */

enum { PLANTS = 30, MOST_OUTPUT = 2500 };

typedef struct {
    cost spent, made; /* over the same range */
} plant;

static plant draw_plant(uint64_t *seed, shape spent, shape made) {
    plant p = {.spent = draw_cost(seed, spent)};
    do
        p.made = draw_cost(seed, made);
    while (p.made.x[POINTS - 1] != p.spent.x[POINTS - 1]);
    return p;
}

/* Over whole arguments. No output is negative. If `is_price`, a unit costs 900 less `spent`. */
static int least_for_output(const plant *plants, int output, bool is_price) {
    int least[MOST_OUTPUT + 1];
    for (int t = 0; t <= output; t++)
        least[t] = t == 0 ? 0 : 1000000;
    for (const plant *p = plants; p < plants + PLANTS; p++)
        for (int t = output; t >= 0; t--) {
            int best = least[t];
            for (int x = 1; x <= p->spent.x[POINTS - 1]; x++) {
                int left = t - cost_at(&p->made, x), spent = cost_at(&p->spent, x);
                int own = least[left > 0 ? left : 0] + (is_price ? x * (900 - spent) : spent);
                best = own < best ? own : best;
            }
            least[t] = best;
        }
    return least[output];
}

static void write_plants(char *text, const plant *plants, int output, bool is_price) {
    FILE *to = fmemopen(text, TEXT, "w");
    assert_non_null(to);
    fprintf(to, "min 1000");
    for (int i = 0; i < PLANTS; i++) {
        fprintf(to, is_price ? " + q%d*(900 - piecewise(q%d" : " + (piecewise(q%d", i, i);
        write_points(to, &plants[i].spent, 0);
        fprintf(to, ")");
    }
    fprintf(to, "\nsubject to\n%d <= 0", output);
    for (int i = 0; i < PLANTS; i++) {
        fprintf(to, " + piecewise(q%d", i);
        write_points(to, &plants[i].made, 0);
    }
    for (int i = 0; i < PLANTS; i++)
        fprintf(to, "\ninteger q%d", i);
    assert_int_equal(fclose(to), 0);
}

/* With a hull for each function alone, some of these take many more nodes. */
static void costs_and_outputs_are_bounded_together(void **state) {
    (void)state;
    for (int number = 0; number < 3 * SHAPES; number++) {
        uint64_t seed = (uint64_t)number;
        shape made = number >= SHAPES ? CONVEX_COST : CONCAVE_COST;
        bool is_price = number >= 2 * SHAPES;
        plant plants[PLANTS];
        for (int i = 0; i < PLANTS; i++) {
            plants[i] = draw_plant(&seed, (shape)(number % SHAPES), made);
            for (int k = 0; k < POINTS && is_price; k++) {
                plants[i].made.y[k] = plants[i].made.x[k];
                plants[i].made.slope[k] = 1;
            }
        }
        int output = pick(&seed, MOST_OUTPUT / 2, MOST_OUTPUT) / (is_price ? 10 : 1);
        static char text[TEXT];
        write_plants(text, plants, output, is_price);
        expect_optimum(text, 1000 + least_for_output(plants, output, is_price), 2000);
    }
}

/* Each f log f - 2f is least at f = e. They are too many to split. */
static void the_entropy_of_a_piecewise_function_is_convex(void **state) {
    (void)state;
    enum { COUNT = 70 };
    for (int by_lines = 0; by_lines < 2; by_lines++) {
        static char text[TEXT];
        FILE *to = fmemopen(text, TEXT, "w");
        assert_non_null(to);
        for (int i = 0; i < COUNT; i++)
            fprintf(to,
                    by_lines ? "let f%d = min(2q%d, q%d + 2, 7)\n"
                             : "let f%d = piecewise(q%d, [0, 2, 3, 7, 9], [0, 4, 1, 6, 5])\n",
                    i, i, i);
        fprintf(to, "min 1000");
        for (int i = 0; i < COUNT; i++)
            fprintf(to, " + f%d*log(f%d) - 2f%d", i, i, i);
        for (int i = 0; i < COUNT; i++)
            fprintf(to, "\n0 <= q%d <= 9", i);
        assert_int_equal(fclose(to), 0);
        expect_optimum(text, 1000 - COUNT * exp(1), 50);
    }
}

/* ---- One polyline ---- */

/* The least chord over x, between whole numbers of the range. */
static double hull_at(const cost *f, int lower, int upper, int side, double x) {
    double least = HUGE_VAL;
    for (int a = lower; a < x; a++)
        for (int b = upper; b > x; b--)
            least =
                fmin(side * (cost_at(f, a) * (b - x) + cost_at(f, b) * (x - a)) / (b - a), least);
    return least;
}

static void a_polyline_gives_its_hull_range_and_preimage(void **state) {
    (void)state;
    for (uint64_t number = 0; number < 600; number++) {
        uint64_t seed = number;
        cost f = draw_cost(&seed, (shape)(number % SHAPES));
        polyline_piece pieces[POINTS - 1];
        for (int k = 1; k < POINTS; k++)
            pieces[k - 1] = (polyline_piece){k == 1 ? -HUGE_VAL : f.x[k - 1],
                                             {f.slope[k], f.y[k] - f.slope[k] * f.x[k]}};
        polyline own = {POINTS - 1, pieces, {1e-13, 1e-12}};
        int lower = pick(&seed, 0, f.x[POINTS - 1] - 1);
        int upper = pick(&seed, lower + 1, f.x[POINTS - 1]), side = number % 2 ? 1 : -1;
        interval u = {lower, upper}, values = NO_NUMBER, wanted = {pick(&seed, 0, 200), 0};
        wanted.upper = wanted.lower + pick(&seed, 0, 50);
        double at = pick(&seed, lower, upper - 1) + 0.25;
        curve_line line;
        assert_true(polyline_support(&own, u, side, at, &line));
        assert_true(fabs(line.slope * at + line.intercept - hull_at(&f, lower, upper, side, at)) <
                    1e-9);
        interval places = polyline_preimage(&own, wanted, u);
        for (int x = lower; x <= upper; x++) {
            int y = cost_at(&f, x);
            values = interval_hull(values, (interval){y, y});
            assert_true(line.slope * x + line.intercept <= side * y);
            assert_true(!interval_holds(wanted, y) || interval_holds(places, x));
        }
        interval range = polyline_range(&own, u);
        assert_true(range.lower <= values.lower && range.lower > values.lower - 1e-9);
        assert_true(range.upper >= values.upper && range.upper < values.upper + 1e-9);
        for (int end = 0; end < 2 && !interval_is_empty(places); end++) {
            double y = polyline_value(&own, end ? places.upper : places.lower);
            assert_true(y > wanted.lower - 1e-9 && y < wanted.upper + 1e-9);
        }
    }
}

static void kinks_count_however_far_the_range_goes(void **state) {
    (void)state;
    polyline_piece pieces[] = {{-HUGE_VAL, {-3, 0}}, {10, {8, -110}}, {20, {5, -50}}};
    polyline f = {3, pieces, {1e-13, 1e-12}};
    assert_int_equal(polyline_curvature(&f, (interval){0, 1e12}), 0);
    assert_int_equal(polyline_direction(&f, (interval){0, 1e12}), 0);
    assert_int_equal(polyline_curvature(&f, (interval){15, 1e12}), -1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_polyline_gives_its_hull_range_and_preimage),
        cmocka_unit_test(kinks_count_however_far_the_range_goes),
        cmocka_unit_test(costs_agree_with_dynamic_programming),
        cmocka_unit_test(costs_and_outputs_are_bounded_together),
        cmocka_unit_test(the_entropy_of_a_piecewise_function_is_convex),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
