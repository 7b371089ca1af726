/* Small problems whose status and value can be worked out by hand. */
#include "solving.h"
#include "written.h"

#include <string.h>

typedef struct {
    const char *name;
    written text;
    ratiod_status status;
    bool at_pole;         /* the region has one, which the paper's method does not take */
    double value;         /* the optimum; or NAN */
    const char *mentions; /* in the message; or null */
} known;

#define OPTIMUM(value) RATIOD_OPTIMAL, false, value, NULL
#define BESIDE_POLE(value) RATIOD_OPTIMAL, true, value, NULL
#define EMPTY RATIOD_INFEASIBLE, false, NAN, NULL
#define POLE RATIOD_DENOMINATOR_ZERO, true, NAN, "denominator"
#define OPEN(name) RATIOD_UNBOUNDED_REGION, false, NAN, name
#define SUBJECT_TO .constraints =

static known cases[] = {
    {"constant objective", {.objective = "3 / 4", {{0, "x", 1}}}, OPTIMUM(0.75)},
    {"no variables", {.objective = "3 / 4"}, OPTIMUM(0.75)},
    {"a ratio that is constant", {.objective = "2x + 2 / x + 1", {{0, "x", 1}}}, OPTIMUM(2)},
    {"a line of optima", {.objective = "x / y; y / x", {{1, "x", 3}, {1, "y", 3}}}, OPTIMUM(2)},
    {"a narrow well",
     {.objective = "x; -0.000002 / xx - 1.4x + 0.490001", {{0, "x", 1}}},
     OPTIMUM(-1.300000125)},
    {"a single point",
     {.objective = "x / y",
      {{0, "x", 5}, {1, "y", 5}},
      SUBJECT_TO{{3, "x + y", 3}, {-1, "x - y", -1}}},
     OPTIMUM(0.5)},
    {"a negative denominator",
     {RATIOD_MAXIMIZE, "x + 1 / x - 3", .variables = {{0, "x", 2}}},
     OPTIMUM(-1.0 / 3)},

    {"rows that contradict",
     {.objective = "x / y + 1",
      {{0, "x", 5}, {0, "y", 5}},
      SUBJECT_TO{{3, "x + y", NONE}, {-NONE, "x + y", 2}}},
     EMPTY},
    {"rows that contradict without bounds",
     {.objective = "x",
      {{-NONE, "x", NONE}, {-NONE, "y", NONE}},
      SUBJECT_TO{{3, "x + y", NONE}, {-NONE, "x + y", 2}}},
     EMPTY},
    {"a disc that misses a row",
     {.objective = "x",
      {{-5, "x", 5}, {-5, "y", 5}},
      SUBJECT_TO{{-NONE, "xx + yy", 1}, {1.5, "x + y", NONE}}},
     EMPTY},
    {"a ratio that cannot reach its side",
     {.objective = "x", {{1, "x", 3}, {1, "y", 3}}, SUBJECT_TO{{-NONE, "x / y; y / x", 1.99}}},
     EMPTY},
    {"no whole number in range", {.objective = "x", {{0.2, "x", 0.8}}, "x"}, EMPTY},
    {"even numbers with an odd sum",
     {.objective = "x", {{0, "x", 9}, {0, "y", 9}}, "xy", {{7, "2x + 2y", 7}}},
     EMPTY},
    {"a pole in an empty region",
     {.objective = "1 / x", {{-1, "x", 1}, {0, "y", 1}}, SUBJECT_TO{{3, "x + y", NONE}}},
     EMPTY},

    {"bounds from the rows",
     {RATIOD_MAXIMIZE,
      "x + 1 / y + 1",
      {{-NONE, "x", NONE}, {-NONE, "y", NONE}},
      SUBJECT_TO{{0, "x + y", 2}, {-2, "x - y", 0}, {0, "2y - x", NONE}}},
     OPTIMUM(1)},
    {"bounds from a disc",
     {.objective = "x + y",
      {{-NONE, "x", NONE}, {-NONE, "y", NONE}},
      SUBJECT_TO{{-NONE, "xx + yy", 2}}},
     OPTIMUM(-2)},
    {"bounds from a tilted ellipse",
     {.objective = "x + y",
      {{-NONE, "x", NONE}, {-NONE, "y", NONE}},
      SUBJECT_TO{{-NONE, "xx + xy + yy", 3}}},
     OPTIMUM(-2)},
    {"bounds from the incumbent", {.objective = "x; 4 / x", {{0.1, "x", NONE}}}, OPTIMUM(4)},
    {"bounds from a convex objective",
     {.objective = "xx + xy + yy - 3x", {{-NONE, "x", NONE}, {-NONE, "y", NONE}}},
     OPTIMUM(-3)},
    {"bounds from the incumbent under a ratio constraint",
     {.objective = "x + y",
      {{0.01, "x", NONE}, {0.01, "y", NONE}},
      SUBJECT_TO{{-NONE, "1 / x; 4 / y", 1}}},
     OPTIMUM(9)},
    {"an integer with no upper bound",
     {.objective = "x; 10 / x", {{1, "x", NONE}}, "x"},
     OPTIMUM(19.0 / 3)},
    {"a variable defined by an equality",
     {.objective = "rr",
      {{1, "x", 2}, {1, "y", 2}, {-NONE, "r", NONE}},
      SUBJECT_TO{{0, "x / y; -r", 0}}},
     OPTIMUM(0.25)},
    {"a free variable that nothing uses",
     {.objective = "x", {{1, "x", 2}, {-NONE, "y", NONE}}},
     OPTIMUM(1)},
    {"a ratio that grows without limit",
     {.objective = "xx + 1 / x", {{0.001, "x", NONE}}},
     OPTIMUM(2)},
    {"a ratio that dies away",
     {RATIOD_MAXIMIZE, "x / xx + 1", .variables = {{-NONE, "x", NONE}}},
     OPTIMUM(0.5)},
    {"slack variables with no upper bound",
     {.objective = "p + q",
      {{1, "x", 4}, {1, "y", 4}, {0, "p", NONE}, {0, "q", NONE}},
      "xy",
      {{0.7, "x / y; p - q", 0.7}}},
     OPTIMUM(0.1 / 3)},
    {"idle variables that only help",
     {.objective = "x; 1 / x",
      {{0.5, "x", 3}, {0, "p", NONE}, {-NONE, "q", 0}},
      "p",
      {{2.5, "xx + p", NONE}, {-NONE, "x + q", -1}}},
     OPTIMUM(2)},
    {"loose bounds around a disc",
     {.objective = "x + 1 / y + 3; xy",
      {{-1e9, "x", 1e9}, {-1e9, "y", 1e9}},
      SUBJECT_TO{{-NONE, "xx - 0.6x + yy", 0.91}, {0.5, "x + y", NONE}}},
     OPTIMUM(0.7 / 3.8 - 0.24)},
    {"loose bounds on a variable held at zero",
     {.objective = "y", {{-1e9, "y", 1e9}}, SUBJECT_TO{{0, "0.3y", 0}}},
     OPTIMUM(0)},
    {"an infimum that is never reached",
     {.objective = "x; 1 / q", {{0, "x", 1}, {1, "q", NONE}}},
     OPTIMUM(0)},
    {"an objective that falls for ever",
     {.objective = "x - q", {{0, "x", 1}, {0, "q", NONE}}},
     OPEN("q")},

    {"a denominator that changes sign", {.objective = "1 / x - 0.3", {{0, "x", 1}}}, POLE},
    {"a denominator that is zero on a bound",
     {.objective = "1 / x", {{0, "x", 1}}},
     BESIDE_POLE(1)},
    {"a pole on a bound that the objective runs to", {.objective = "-1 / x", {{0, "x", 1}}}, POLE},
    {"a denominator that touches zero",
     {.objective = "1 / xx - x + 0.25 + yy", {{-1, "x", 1}, {-1, "y", 2}}},
     BESIDE_POLE(0.16)},
    {"a denominator that is always zero", {.objective = "1 / x - x", {{0, "x", 1}}}, EMPTY},
    {"a denominator that is zero on a circle's point",
     {.objective = "1 / x", {{-2, "x", 2}, {-2, "y", 2}}, SUBJECT_TO{{1, "xx + yy", 1}}},
     POLE},
    {"a pole in a constraint",
     {.objective = "x", {{0, "x", 1}, {0, "y", 1}}, SUBJECT_TO{{-NONE, "x / x + y", 0.5}}},
     BESIDE_POLE(0)},
    {"nothing chosen",
     {.objective = "2a + 3b / a + b", {{0, "a", 1}, {0, "b", 1}}, "ab"},
     BESIDE_POLE(2)},
    {"a pole at a whole number", {.objective = "1 / x - 2", {{0, "x", 5}}, "x"}, BESIDE_POLE(-1)},

    {"a constraint's pole at a whole number",
     {.objective = "x", {{1, "x", 3}}, "x", {{-NONE, "1 / x - 1", 0.6}}},
     OPTIMUM(3)},
    {"a constraint whose denominator is negative only where it fails",
     {.objective = "y; xx",
      {{0, "x", 1}, {0, "y", 5}},
      "y",
      {{-NONE, "y - 0.6 + 0.01x / y - 0.5", 0.9}}},
     OPTIMUM(1)},
    {"something chosen",
     {.objective = "2a + 3b / a + b", {{0, "a", 1}, {0, "b", 1}}, "ab", {{1, "a + b", NONE}}},
     OPTIMUM(2)},
    {"a pole between two integers", {.objective = "1 / x - 2.5", {{0, "x", 5}}, "x"}, OPTIMUM(-2)},
    {"a pole cut off by a row",
     {.objective = "1 / x - y", {{0, "x", 3}, {0, "y", 3}}, SUBJECT_TO{{1, "x - y", NONE}}},
     OPTIMUM(1.0 / 3)},
    {"a pole at the centre of a sphere",
     {.objective = "2xx + 2xy + 2yy / xx + yy",
      {{-1, "x", 1}, {-1, "y", 1}},
      SUBJECT_TO{{1, "xx + yy", 1}}},
     OPTIMUM(1)},
    {"a pole between two parts of the region",
     {.objective = "1 / x", {{-2, "x", 2}}, SUBJECT_TO{{0.25, "xx", NONE}}},
     OPTIMUM(-2)},
    {"a denominator that is small only beside its loose bounds",
     {.objective = "x + y; 1 / x", {{0, "x", 1e6}, {0, "y", 1e6}}, SUBJECT_TO{{1, "xy", NONE}}},
     OPTIMUM(2 * M_SQRT2)},
    {"a denominator that nears zero only at infinity",
     {.objective = "x + y; 1 / x", {{0, "x", NONE}, {0, "y", NONE}}, SUBJECT_TO{{1, "xy", NONE}}},
     OPTIMUM(2 * M_SQRT2)},
    {"a denominator that is merely small",
     {RATIOD_MAXIMIZE, "1e-9 / x + 1e-9", .variables = {{0, "x", 1}}},
     OPTIMUM(1)}};

static double smallest_denominator(const ratiod_ratio *ratios, int count, const double *x) {
    double smallest = HUGE_VAL;
    for (int i = 0; i < count; i++) {
        ratiod_ratio alone = {1, ratios[i].denominator, {.linear.constant = 1}, NULL};
        smallest = fmin(smallest, fabs(ratiod_ratio_value(&alone, x)));
    }
    return smallest;
}

static void check_witness(const ratiod_problem *problem, const double *witness) {
    double smallest = HUGE_VAL;
    for (int i = 0; i < ratiod_ratio_count(problem); i++)
        smallest = fmin(smallest, smallest_denominator(ratiod_get_ratio(problem, i), 1, witness));
    if (smallest <= 1e-8) {
        expect_at_most(ratiod_max_violation(problem, witness), 1e-8);
        return;
    }
    for (int i = 0; i < ratiod_constraint_count(problem); i++) {
        const ratiod_constraint *c = ratiod_get_constraint(problem, i);
        smallest = fmin(smallest, smallest_denominator(c->ratios, c->ratio_count, witness));
    }
    expect_at_most(smallest, 1e-8);
}

static void check_case(const known *wanted, const ratiod_problem *problem,
                       const ratiod_options *options) {
    ratiod_result result = solve_expecting(problem, options, wanted->status);
    if (wanted->status == RATIOD_OPTIMAL) {
        expect_near(result.objective, wanted->value, options->abs_gap);
        expect_bound_allows(problem, &result, wanted->value);
    }
    if (wanted->mentions)
        assert_non_null(strstr(result.message, wanted->mentions));
    if (result.witness)
        check_witness(problem, result.witness);
    if (wanted->status == RATIOD_UNBOUNDED_REGION && options->method == RATIOD_METHOD_AUTO)
        assert_non_null(result.solution);
    ratiod_result_free(&result);
}

static bool is_boxed(const ratiod_problem *problem) {
    for (int j = 0; j < ratiod_variable_count(problem); j++)
        if (isinf(ratiod_get_variable(problem, j)->upper - ratiod_get_variable(problem, j)->lower))
            return false;
    return true;
}

static void case_has_its_status(void **state) {
    const known *wanted = *state;
    ratiod_problem *problem = written_problem(&wanted->text);
    ratiod_options options = test_options();
    check_case(wanted, problem, &options);
    options.method = RATIOD_METHOD_PAPER;
    options.abs_gap = 5e-2;
    if (ratiod_method_refusal(problem, options.method)) {
        ratiod_result result;
        assert_int_equal(ratiod_solve(problem, &options, &result), RATIOD_ERROR_UNSUPPORTED);
        assert_non_null(strstr(result.message, "auto"));
        ratiod_result_free(&result);
    } else if (wanted->at_pole) {
        check_case(&(known){wanted->name, wanted->text, POLE}, problem, &options);
    } else if (wanted->status != RATIOD_OPTIMAL || is_boxed(problem)) {
        check_case(wanted, problem, &options);
    }
    ratiod_problem_free(problem);
}

int main(void) {
    struct CMUnitTest tests[COUNT_OF(cases)];
    for (int k = 0; k < COUNT_OF(cases); k++)
        tests[k] = (struct CMUnitTest){
            .name = cases[k].name, .test_func = case_has_its_status, .initial_state = &cases[k]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
