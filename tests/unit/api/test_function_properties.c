/* A random expression with functions, as text and as an .nl tree, has the value that evaluating it
 * directly gives, and is undefined where that is. */
#include "reading.h"

#include <stdlib.h>
#include <string.h>

enum { POINTS = 12, VARIABLES = 3, MOST_DEFINITIONS = 500 };

/* NAN is undefined. A point is `fragile` if rounding could change its value or its domain. */
typedef struct {
    long double at[POINTS];
} values;

typedef struct {
    uint64_t seed;
    buffer text, nl;
    double points[POINTS][VARIABLES];
    bool fragile[POINTS];
} writer;

static const struct {
    const char *before, *between, *after, *nl;
    char code;
} operations[] = {{"(", "+", ")", "o0\n", '+'},         {"(", "-", ")", "o1\n", '-'},
                  {"(", "*", ")", "o2\n", '*'},         {"(", "*", ")", "o2\n", '*'},
                  {"(", "/", ")", "o3\n", '/'},         {"(", "/", ")", "o3\n", '/'},
                  {"min(", ", ", ")", "o11\n2\n", 'm'}, {"max(", ", ", ")", "o12\n2\n", 'M'},
                  {"(", "^", ")", "o5\n", '^'},         {"(", "^", ")", "o5\n", '^'},
                  {"sqrt(", NULL, ")", "o39\n", 's'},   {"exp(", NULL, ")", "o44\n", 'e'},
                  {"log(", NULL, ")", "o43\n", 'l'},    {"log10(", NULL, ")", "o42\n", 'L'},
                  {"abs(", NULL, ")", "o15\n", 'a'},    {"sin(", NULL, ")", "o41\n", 'S'},
                  {"cos(", NULL, ")", "o46\n", 'C'},    {"atan(", NULL, ")", "o49\n", 'A'},
                  {"tanh(", NULL, ")", "o37\n", 'H'}};

static long double apply(char code, long double a, long double b) {
    switch (code) {
    case '+':
        return a + b;
    case '-':
        return a - b;
    case '*':
        return a * b;
    case '/':
        return a / b;
    case 'm':
        return fminl(a, b);
    case 'M':
        return fmaxl(a, b);
    case '^':
        return powl(a, b);
    case 's':
        return sqrtl(a);
    case 'e':
        return expl(a);
    case 'l':
        return logl(a);
    case 'L':
        return log10l(a);
    case 'S':
        return sinl(a);
    case 'C':
        return cosl(a);
    case 'A':
        return atanl(a);
    case 'H':
        return tanhl(a);
    default:
        return fabsl(a);
    }
}

static values write_number(writer *w, double number) {
    add_text(&w->text, "%g", number);
    add_text(&w->nl, "n%g\n", number);
    values result;
    for (int p = 0; p < POINTS; p++)
        result.at[p] = number;
    return result;
}

static values write_leaf(writer *w) {
    int variable = (int)draw(&w->seed, VARIABLES + 1);
    if (variable == VARIABLES)
        return write_number(w, 0.5 * (double)(1 + draw(&w->seed, 6)));
    add_text(&w->text, "x%d", variable + 1);
    add_text(&w->nl, "v%d\n", variable);
    values result;
    for (int p = 0; p < POINTS; p++)
        result.at[p] = w->points[p][variable];
    return result;
}

static values write_exponent(writer *w) {
    static const double powers[] = {-3, -2, -1, -0.5, 0, 0.5, 1.5, 2, 2, 3, 4, 7};
    return draw(&w->seed, 6) ? write_number(w, powers[draw(&w->seed, COUNT_OF(powers))])
                             : write_leaf(w);
}

static values write_expression(writer *w, int depth) {
    if (depth == 0 || draw(&w->seed, 8) == 0)
        return write_leaf(w);
    __typeof__(*operations) op = operations[draw(&w->seed, COUNT_OF(operations))];
    add_text(&w->text, "%s", op.before);
    add_text(&w->nl, "%s", op.nl);
    values left = write_expression(w, depth - 1), right = left;
    if (op.between) {
        add_text(&w->text, "%s", op.between);
        right = op.code == '^' ? write_exponent(w) : write_expression(w, depth - 1);
    }
    add_text(&w->text, "%s", op.after);
    for (int p = 0; p < POINTS; p++) {
        long double a = left.at[p], b = right.at[p];
        left.at[p] = isnan(a) || isnan(b) ? NAN : apply(op.code, a, b);
        w->fragile[p] |= fabsl(left.at[p]) < 1e-3 || fabsl(left.at[p]) > 1e3;
    }
    return left;
}

static double value_at(const ratiod_problem *problem, const double *x) {
    double extended[VARIABLES + MOST_DEFINITIONS];
    assert_true(ratiod_definition_count(problem) <= MOST_DEFINITIONS);
    ratiod_extend_point(problem, x, extended);
    for (int k = 0; k < ratiod_definition_count(problem); k++)
        if (isnan(extended[VARIABLES + k]))
            return NAN;
    return ratiod_objective_value(problem, x);
}

/* Returns how many points had a value to compare. A refused expression must have none. */
static int check_form(const writer *w, const buffer *form, const values *wanted) {
    api_request request;
    api_error error;
    bool read = api_read_request(form->text, form->length, NULL, &request, &error);
    int compared = 0;
    for (int p = 0; p < POINTS; p++) {
        double truth = (double)wanted->at[p];
        double value = read ? value_at(request.problem, w->points[p]) : NAN;
        if (w->fragile[p] || (isnan(truth) && isnan(value)))
            continue;
        if (!(fabs(value - truth) <= 1e-6 * fmax(1, fabs(truth))))
            fail_msg("%s as %s is %g, not %g", w->text.text,
                     read ? described(request.problem) : error.detail, value, truth);
        compared++;
    }
    api_request_free(&request);
    return compared;
}

static void values_and_domains_survive(void **state) {
    (void)state;
    int compared = 0, trials = 5000;
    for (int trial = 0; trial < trials; trial++) {
        writer w = {.seed = (uint64_t)trial};
        for (int p = 0; p < POINTS; p++)
            for (int j = 0; j < VARIABLES; j++)
                w.points[p][j] = (double)draw(&w.seed, 1 << 30) / (1 << 28) - 1;
        add_text(&w.text, "{\"variables\": {\"count\": 3}, \"objective\": \"");
        add_text(&w.nl, "g3 1 1 0\n3 0 1 0 0\n0 1\n0 0\n0 3 0\n0 0\n0 0 0 0 0\n0 0\n0 0\n"
                        "0 0 0 0 0\nb\n3\n3\n3\nO0 0\n");
        values wanted = write_expression(&w, 2 + trial % 4);
        add_text(&w.text, "\"}");
        compared += check_form(&w, &w.text, &wanted) + check_form(&w, &w.nl, &wanted);
        free(w.text.text);
        free(w.nl.text);
    }
    assert_true(compared > trials * POINTS / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(values_and_domains_survive)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
