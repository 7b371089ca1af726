/* Choices and piecewise functions, against a solve of each combination of their cases. */
#include "model_text.h"
#include "presolve/domain/region.h"
#include "presolve/rewrite/choices.h"
#include "solving.h"
#include "support/random.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_CASES = 8, MOST_SPLITS = 5, LINE = 640, TEXT = 8192 };

typedef struct {
    char at[LINE];
} line;

/* A statement, which holds if one of its cases does. Each is whole lines. */
typedef struct {
    line stated, cases[MOST_CASES];
    int count;
} split;

typedef struct {
    char head[TEXT];
    split splits[MOST_SPLITS];
    int count;
} drawn;

#define APPEND(text, ...) append(text, sizeof(text), __VA_ARGS__)

__attribute__((format(printf, 3, 4))) static void append(char *text, size_t room,
                                                         const char *format, ...) {
    va_list values;
    va_start(values, format);
    size_t used = strlen(text);
    int added = vsnprintf(text + used, room - used, format, values);
    va_end(values);
    assert_true(used + (size_t)added < room);
}

static int pick(uint64_t *seed, int lowest, int highest) {
    return lowest + (int)(random_bits(seed) % (uint64_t)(highest - lowest + 1));
}

static int seeds(int usual) {
    const char *rounds = getenv("RATIOD_CHOICE_ROUNDS");
    return usual * (rounds ? (int)strtol(rounds, NULL, 10) : 1);
}

/* ---- Enumeration ---- */

typedef struct {
    double value;
    bool is_unbounded, is_unknown;
} truth;

static truth enumerate(const drawn *d) {
    truth found = {.value = HUGE_VAL};
    int combinations = 1;
    for (int i = 0; i < d->count; i++)
        combinations *= d->splits[i].count;
    for (int number = 0; number < combinations && !found.is_unbounded; number++) {
        char text[TEXT] = "";
        APPEND(text, "%s", d->head);
        for (int i = 0, left = number; i < d->count; left /= d->splits[i++].count)
            APPEND(text, "%s", d->splits[i].cases[left % d->splits[i].count].at);
        api_request part = read_model(text);
        ratiod_options options = test_options();
        options.node_limit = 20000;
        ratiod_result result = solve_checked(part.problem, &options);
        if (result.status == RATIOD_OPTIMAL)
            found.value = fmin(result.objective, found.value);
        else if (strstr(result.message, "no limit"))
            found.is_unbounded = true;
        else
            found.is_unknown |= result.status != RATIOD_INFEASIBLE;
        ratiod_result_free(&result);
        api_request_free(&part);
    }
    return found;
}

static char last_text[TEXT];

static int show_last(void **state) {
    if (*last_text)
        print_error("%s", last_text);
    *last_text = 0;
    (void)state;
    return 0;
}

/* Solves again from the solution, and again following it. False if the truth is not known. */
static bool agrees_with_enumeration(const drawn *d) {
    truth known = enumerate(d);
    if (known.is_unknown && !known.is_unbounded)
        return false;
    APPEND(last_text, "%s", d->head);
    for (int i = 0; i < d->count; i++)
        APPEND(last_text, "%s", d->splits[i].stated.at);
    api_request whole = read_model(last_text);
    ratiod_options options = test_options();
    ratiod_status status = known.is_unbounded      ? RATIOD_UNBOUNDED_REGION
                           : isfinite(known.value) ? RATIOD_OPTIMAL
                                                   : RATIOD_INFEASIBLE;
    ratiod_result first = solve_expecting(whole.problem, &options, status);
    for (int way = 0; way < 3 && status == RATIOD_OPTIMAL; way++) {
        options.start = way == 1 ? first.solution : NULL;
        options.debug_solution = way == 2 ? first.solution : NULL;
        ratiod_result result = solve_expecting(whole.problem, &options, status);
        expect_near(result.objective, known.value, 3e-6);
        expect_bound_allows(whole.problem, &result, known.value + 1e-7);
        ratiod_result_free(&result);
    }
    ratiod_result_free(&first);
    api_request_free(&whole);
    *last_text = 0;
    return true;
}

/* ---- Choices ---- */

typedef enum { BOXED, ABOVE_ZERO, FREE, VAST, REGIONS } region;

/* A function that is not negative where the side holds. */
static line draw_side(uint64_t *seed, bool curved) {
    static const char *const names[] = {"x", "y", "z"};
    int first = pick(seed, 0, 2), kind = pick(seed, 0, curved ? 10 : 5);
    const char *u = names[first], *v = names[(first + 1) % 3];
    int sign = pick(seed, 0, 1) ? 1 : -1, a = pick(seed, 1, 4), level = pick(seed, 0, 9);
    line g = {""};
    APPEND(g.at, "(%d)*(", sign);
    if (kind <= 1)
        APPEND(g.at, "%d*%s - %d)", a, u, level);
    else if (kind == 2)
        APPEND(g.at, "%s - %d*%s/3 + 0.%d)", u, a, v, level);
    else if (kind == 3)
        APPEND(g.at, "%s + %d*%s - %d)", u, a, v, level < 4 ? 0 : level);
    else if (kind == 4)
        APPEND(g.at, "%s - %d)", a % 2 ? "b" : "c", sign > 0);
    else if (kind == 5)
        APPEND(g.at, "%s - %d)", a % 2 ? "k" : "x + 2*k", a);
    else if (kind == 6)
        APPEND(g.at, "(%s + %d)/(%s + 1) - 1.%d)", u, a, v, level);
    else if (kind == 7)
        APPEND(g.at, "(%s - %d)^2 + %s^2 - %d)", u, a, v, level + 1);
    else if (kind == 8)
        APPEND(g.at, "%s/sqrt(%s^2 + %d) - 0.%d5)", u, v, a, level);
    else if (kind == 9)
        APPEND(g.at, "abs(%s - %d) + sqrt(%s + 1) - %d.5)", u, a, v, level);
    else
        APPEND(g.at, "%s*%s - %d.5)", u, v, level);
    return g;
}

static void draw_choice(uint64_t *seed, bool curved, split *s) {
    int alternatives = pick(seed, 0, 2) ? 2 : pick(seed, 3, 4);
    APPEND(s->stated.at, "max(");
    for (int k = 0; k < alternatives; k++) {
        line g = draw_side(seed, curved), h = draw_side(seed, curved), i = draw_side(seed, false);
        int shape = pick(seed, 0, 6);
        char *own = s->cases[s->count++].at;
        append(own, LINE, "%s %s 0\n", g.at, shape == 0 ? "==" : ">=");
        if (shape == 0) {
            APPEND(s->stated.at, "min(%s, -%s)", g.at, g.at);
        } else if (shape == 1) {
            APPEND(s->stated.at, "min(%s, %s)", g.at, h.at);
            append(own, LINE, "%s >= 0\n", h.at);
        } else if (shape == 2) {
            APPEND(s->stated.at, "min(%s, max(%s, %s))", g.at, h.at, i.at);
            append(own, LINE, "%s >= 0\n", h.at);
            append(s->cases[s->count++].at, LINE, "%s >= 0\n%s >= 0\n", g.at, i.at);
        } else {
            APPEND(s->stated.at, "%s", g.at);
        }
        APPEND(s->stated.at, "%s", k + 1 < alternatives ? ", " : ") >= 0\n");
    }
}

static void draw_choices(uint64_t seed, region where, bool curved, drawn *d) {
    *d = (drawn){.count = pick(&seed, 1, 3)};
    static const char *const names[] = {"x", "y", "z", "b", "c", "k"};
    APPEND(d->head, "min 20");
    for (int j = 0; j < COUNT_OF(names); j++)
        APPEND(d->head, " + (%d.5)*%s", pick(&seed, where == BOXED || j > 2 ? -4 : -1, 4),
               names[j]);
    if (curved)
        APPEND(d->head, " + (x - 2)^2 + (y - 1)^2 + z^2");
    APPEND(d->head, "\nsubject to\nbinary b, c\ninteger k\n0 <= k <= 3\n");
    APPEND(d->head, "x + y + z >= %d\nx - y <= 4 + b\n", pick(&seed, 0, 6));
    for (int j = 0; j < 3 && where != FREE; j++)
        APPEND(d->head, "0 <= %s%s\n", names[j],
               where == BOXED  ? " <= 7"
               : where == VAST ? " <= 1e12"
                               : "");
    if (where == FREE || where == VAST)
        APPEND(d->head, "y - z <= 5\nz - x <= 3\n");
    if (where == VAST)
        APPEND(d->head, "max(9 - x, 12 - y) >= 0\n");
    for (int i = 0; i < d->count; i++)
        draw_choice(&seed, curved, &d->splits[i]);
}

static void choices_agree_with_enumeration(void **state) {
    (void)state;
    static drawn d;
    int known = 0, count = seeds(160);
    for (int seed = 0; seed < count; seed++) {
        region where = (region)(seed % REGIONS);
        draw_choices((uint64_t)seed, where, seed / REGIONS % 3 == 0 && where != FREE, &d);
        known += agrees_with_enumeration(&d);
    }
    expect_at_most(0.97 * count, known);
}

/* The optimality conditions of a linear program, with no bound on its multipliers. */
static void complementarity_needs_no_bounds(void **state) {
    (void)state;
    enum { PAIRS = 4 };
    static drawn d;
    for (int number = 0; number < seeds(12); number++) {
        uint64_t seed = (uint64_t)number;
        d = (drawn){.count = PAIRS};
        APPEND(d.head, "min t");
        for (int i = 0; i < PAIRS; i++)
            APPEND(d.head, " + (%d)*x%d", pick(&seed, -2, 4), i);
        APPEND(d.head, "\nsubject to\nt >= 0\n");
        for (int i = 0; i < PAIRS; i++) {
            APPEND(d.head, "x%d >= 0\ny%d >= 0\ny%d == (%d) - t", i, i, i, pick(&seed, -9, 5));
            for (int j = 0; j < PAIRS; j++)
                APPEND(d.head, " + (%d)*x%d", i == j ? 7 : pick(&seed, -3, 3), j);
            APPEND(d.head, "\n");
            split *s = &d.splits[i];
            s->count = 2;
            APPEND(s->stated.at, "min(x%d, y%d) == 0\n", i, i);
            APPEND(s->cases[0].at, "x%d == 0\n", i);
            APPEND(s->cases[1].at, "y%d == 0\n", i);
        }
        assert_true(agrees_with_enumeration(&d));
    }
}

/* A split lands 5e-15 from the optimum, and the side without it is empty. */
static void an_empty_sliver_does_not_lose_the_debug_point(void **state) {
    (void)state;
    api_request request =
        read_model("min 20 + 2.5*x + 4.5*y + 4.5*z + 0.5*b - 2.5*c + 2.5*k\nsubject to\n"
                   "binary b, c\ninteger k\n0 <= k <= 3\n"
                   "x + y + z >= 6\nx - y <= 4 + b\ny - z <= 5\nz - x <= 3\n"
                   "max(y - z/3 + 0.5, -c, x + 2*k - 2, min(1 - 3*x, 3*x - 1)) >= 0\n"
                   "max(min(8 - x - y, max(b - 1, x/3 - z - 0.3)), -c) >= 0\n"
                   "max(min(3*x, 2 - y), min(x - y/3 + 0.3, 2 - 4*y), "
                   "min(2 - x - 2*k, max(-b, x - 2*y/3 + 0.9)), 6 - 2*z) >= 0\n");
    ratiod_options options = test_options();
    ratiod_result first = solve_expecting(request.problem, &options, RATIOD_OPTIMAL);
    options.debug_solution = first.solution;
    ratiod_result again = solve_expecting(request.problem, &options, RATIOD_OPTIMAL);
    expect_near(again.objective, 32, 1e-6);
    ratiod_result_free(&again);
    ratiod_result_free(&first);
    api_request_free(&request);
}

/* Only the search can tell that the point, which is within the region, breaks the choice. */
static void a_debug_point_that_no_node_keeps_is_reported(void **state) {
    (void)state;
    api_request request = read_model("min (x - 2)^2 + (y - 2)^2\nsubject to\n0 <= x <= 4\n"
                                     "0 <= y <= 4\nx + y <= 3 or x + y >= 5\n");
    ratiod_options options = test_options();
    options.debug_solution = (const double[]){2, 2};
    ratiod_result result;
    assert_int_equal(ratiod_solve(request.problem, &options, &result), RATIOD_ERROR_DEBUG);
    ratiod_result_free(&result);
    api_request_free(&request);
}

static bool count_poll(void *polls) {
    ++*(int *)polls;
    return false;
}

/* An LP or a shaving for each open end would take time as the square of the size. Each polls. */
static void open_ends_that_nothing_limits_cost_no_work(void **state) {
    (void)state;
    api_request request = read_model("min x[1]\nsubject to\nx[i] >= 0 for i in 1..1000\n"
                                     "x[i] + x[i + 1] >= 1 for i in 1..999\n"
                                     "x[i] == 0 or x[i] >= 2 for i in 1..1000\n");
    model m;
    assert_true(model_build(&m, request.problem, NULL, NULL, (interrupt){0}));
    box b = box_of_model(&m, &m.memory);
    int polls = 0;
    assert_true(region_narrow(&m, HUGE_VAL, &b, (interrupt){count_poll, &polls}));
    expect_at_most(polls, 200);
    model_free(&m);
    api_request_free(&request);
}

static const ratiod_problem *with_binaries(const ratiod_problem *problem, arena *memory,
                                           claim_list *list) {
    double lower[16], upper[16];
    for (int j = 0; j < problem_width(problem); j++) {
        lower[j] = j < problem->variable_count ? problem->variables[j].lower : -HUGE_VAL;
        upper[j] = j < problem->variable_count ? problem->variables[j].upper : HUGE_VAL;
    }
    assert_true(claims_read(problem, memory, (interrupt){0}, list));
    return rewrite_choices(list, (choice_scope){lower, upper, 1, 1e7}, (interrupt){0});
}

static void the_model_is_the_one_written_by_hand(void **state) {
    (void)state;
    static const struct {
        const char *rows;
        int binaries, constraints, terms;
    } cases[] = {
        {"max(min(w, -w), w - 0.02) >= 0\n0 <= w <= 0.1", 1, 2, 4},
        {"max(open - 1, -w) >= 0\n0 <= w <= 9\nbinary open", 0, 1, 2},
        {"max(open - 1, -w - v) >= 0\n0 <= w <= 9\n0 <= v <= 9\nbinary open", 0, 3, 7},
        {"max(-w, min(w - 3, 5 - w)) >= 0\nw >= 0", 1, 2, 4},
        {"max(min(-u, -v), min(-u, -w), min(-v, -w)) >= 0\n0 <= u <= 1\n0 <= v <= 1\n0 <= w <= 1",
         3, 4, 9},
        {"max(-w, w - 3) >= 0\n0 <= w <= 1e12", -1, 0, 0},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        char text[TEXT] = "";
        APPEND(text, "max w\nsubject to\n%s\n", cases[k].rows);
        api_request request = read_model(text);
        arena memory = {0};
        claim_list list;
        const ratiod_problem *made = with_binaries(request.problem, &memory, &list);
        assert_int_equal(made ? made->variable_count - request.problem->variable_count : -1,
                         cases[k].binaries);
        int terms = 0;
        for (int i = 0; made && i < made->constraint_count; i++)
            terms += made->constraints[i].linear.count;
        assert_int_equal(terms, cases[k].terms);
        assert_int_equal(made ? made->constraint_count + made->definition_count : 0,
                         cases[k].constraints);
        edit_log_free(made, request.problem);
        arena_free(&memory);
        api_request_free(&request);
    }
}

/* Without its first line, nothing bounds the starts but a schedule's length. */
static void a_first_point_gives_a_job_shop_its_m(void **state) {
    (void)state;
    static const char *const limits[] = {"T <= 400", "",
                                         "s[j,k] <= 1e12 for j in 1..6 for k in 1..6"};
    double best = NAN;
    for (int way = 0; way < COUNT_OF(limits); way++) {
        char text[TEXT] = "";
        APPEND(text, "min T\nsubject to\n%s\ns[j,k] >= 0 for j in 1..6 for k in 1..6\n",
               limits[way]);
        uint64_t seed = 1;
        int lengths[7][7];
        for (int j = 1; j <= 6; j++)
            for (int step = 0; step < 6; step++) {
                int stride = j % 2 ? 1 : 5, k = 1 + (j / 2 + stride * step) % 6;
                lengths[j][k] = pick(&seed, 1, 30);
                APPEND(text, "s[%d,%d] + %d <= ", j, k, lengths[j][k]);
                if (step < 5)
                    APPEND(text, "s[%d,%d]\n", j, 1 + (k - 1 + stride) % 6);
                else
                    APPEND(text, "T\n");
            }
        for (int k = 1; k <= 6; k++)
            for (int a = 1; a <= 6; a++)
                for (int b = 1; b < a; b++)
                    APPEND(text, "s[%d,%d] + %d <= s[%d,%d] or s[%d,%d] + %d <= s[%d,%d]\n", a, k,
                           lengths[a][k], b, k, b, k, lengths[b][k], a, k);
        api_request request = read_model(text);
        ratiod_options options = test_options();
        options.node_limit = 3000;
        ratiod_result result = solve_expecting(request.problem, &options, RATIOD_OPTIMAL);
        best = way == 0 ? result.objective : best;
        expect_near(result.objective, best, 1e-9);
        ratiod_result_free(&result);
        api_request_free(&request);
    }
}

/* ---- Piecewise functions ---- */

/* f is the function: by its points, whose ends are not round, or by kinks in three spellings. */
static void draw_pieces(uint64_t *seed, int i, bool by_points, drawn *d) {
    enum { PIECES = 3 };
    static const char *const tails[] = {"", " - y", " + (y + x0 + x1 + x3)/7", ""};
    split *s = &d->splits[i];
    const char *relation = i == 3 ? "==" : ">=";
    line u = {""}, kinks = {""}, xs = {""}, ys = {""};
    APPEND(u.at, "(x%d%s)", i, tails[i]);
    int places[] = {by_points ? 0 : -9, pick(seed, 1, 4), pick(seed, 5, 8), by_points ? 9 : 99};
    int slope = pick(seed, -3, 3), bend = pick(seed, 0, 1) ? 1 : -1, offset = 0;
    APPEND(kinks.at, "(%d)*%s", slope, u.at);
    for (int k = 0; k < PIECES; k++, bend = -bend) {
        int change = k > 0 ? bend * pick(seed, 1, 5) : 0, at = places[k], way = pick(seed, 0, 2);
        slope += change;
        offset -= change * at;
        if (k > 0 && way == 0)
            APPEND(kinks.at, " + (%d)*max(%s - %d, 0)", change, u.at, at);
        else if (k > 0 && way == 1)
            APPEND(kinks.at, " + (%d)*(%s - min(%d, %s))", change, u.at, at, u.at);
        else if (k > 0)
            APPEND(kinks.at, " + (%d)*(abs(%d - %s) + %s - %d)/2", change, at, u.at, u.at, at);
        double xs_here[] = {at + (k == 0) / 7.0, places[k + 1] + (k + 1 == PIECES) / 3.0};
        for (int end = k > 0; end < 2; end++) {
            APPEND(xs.at, "%s%.17g", end ? ", " : "", xs_here[end]);
            APPEND(ys.at, "%s%.17g", end ? ", " : "", slope * xs_here[end] + offset);
        }
        APPEND(s->cases[k].at, "%.17g <= %s <= %.17g\nf%d %s (%d)*%s + (%d)\n", xs_here[0], u.at,
               xs_here[1], i, relation, slope, u.at, offset);
    }
    s->count = PIECES;
    if (by_points)
        APPEND(s->stated.at, "f%d %s piecewise(%s, [%s], [%s])\n", i, relation, u.at, xs.at, ys.at);
    else
        APPEND(s->stated.at, "f%d %s %s\n", i, relation, kinks.at);
    APPEND(d->head, "0 <= x%d <= 10\n", i);
}

static void pieces_agree_with_enumeration(void **state) {
    (void)state;
    static drawn d;
    for (int number = 0; number < seeds(20); number++) {
        uint64_t seed = (uint64_t)number;
        d = (drawn){.count = 4};
        APPEND(d.head, "min (200 + f0 + f1 + f2 + (%d)*f3)%s\nsubject to\n0 <= y <= 2\n",
               pick(&seed, 0, 1) ? 1 : -1, number % 2 ? "/(9 + y + x0)" : "");
        APPEND(d.head, "x0 + x1 + x2 + x3 == %d\n", pick(&seed, 5, 30));
        APPEND(d.head, "x0 - 2*x1 + x3 - y <= %d\n", pick(&seed, 0, 5));
        for (int i = 0; i < d.count; i++)
            draw_pieces(&seed, i, number % 4 >= 2, &d);
        assert_true(agrees_with_enumeration(&d));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_model_is_the_one_written_by_hand),
        cmocka_unit_test(an_empty_sliver_does_not_lose_the_debug_point),
        cmocka_unit_test(a_debug_point_that_no_node_keeps_is_reported),
        cmocka_unit_test(open_ends_that_nothing_limits_cost_no_work),
        cmocka_unit_test(a_first_point_gives_a_job_shop_its_m),
        cmocka_unit_test_teardown(choices_agree_with_enumeration, show_last),
        cmocka_unit_test_teardown(complementarity_needs_no_bounds, show_last),
        cmocka_unit_test_teardown(pieces_agree_with_enumeration, show_last),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
