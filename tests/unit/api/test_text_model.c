/* The plain text model. */
#include "reading.h"

#include <stdlib.h>
#include <string.h>

static void keywords(void **state) {
    (void)state;
    static const char plain[] = "max x + y | x + 2*y <= 4";
    static const reading cases[] = {
        {"maximize x + y\nsubject to\n x + 2y <= 4\n", plain},
        {"# title\n\nMAXIMISE\n  x + y # why\n\nSubject  To:\n x + 2y <= 4\nEnd\n", plain},
        {"Max. x + y\rS.T. x + 2y =< 4\r", plain},
        {"max z = x + y\nst\nx + 2y <= 4", plain},
        {"max: x + y;\nc1: x + 2y <= 4;\n", plain},
        {"maximize profit: x + y\nsuch that cap: x + 2y <= 4\n", plain},
        {"max x + y subject to x + 2y <= 4", plain},
        {"min(x - 1)^2\n", "min (x - 1)^2"},
        {"min start + end\ns.t.\nstart >= 1\nend - start >= name\nint <= 2\n",
         "min start + end | -start + end - name >= 0 | start[1,inf], int[-inf,2]"}};
    expect_readings("%s", cases, COUNT_OF(cases));
}

static void bounds_and_types(void **state) {
    (void)state;
    static const reading cases[] = {
        {"0 <= x <= 3\ny >= 0\ninteger y", "min x + y | | x[0,3], y[0,inf] integer"},
        {"x >= 0\nx >= 1\nx <= 5\nx <= 7", "min x + y | | x[1,5]"},
        {"x, y >= 0, x <= 1; y <= 2", "min x + y | | x[0,1], y[0,2]"},
        {"bounds\n -∞ <= x <= 1\nBinaries\n y\n x", "min x + y | | x[0,1] binary, y[0,1] binary"},
        {"int x,\n y", "min x + y | | x integer, y integer"},
        {"x, y integer\nx <= 1", "min x + y | | x[-inf,1] integer, y integer"},
        {"x <= 2y\nx >= 3t\nt >= 1", "min x + y | x - 2*y <= 0, x - 3*t >= 0 | t[1,inf]"},
        {"xy <= 4\ncontinuous xy", "min x + y | | xy[-inf,4]"},
        {"x[1] + x_1 + x₁ + Δt <= 1", "min x + y | x[1] + x_1 + x₁ + Δt <= 1"}};
    expect_readings("min x + y\ns.t.\n%s\n", cases, COUNT_OF(cases));
}

static void long_statements(void **state) {
    (void)state;
    static const reading cases[] = {
        {"x +\n y <=\n 4", "min x + y | x + y <= 4"},
        {"x\n+ y # more\n\n<= 4", "min x + y | x + y <= 4"},
        {"(x\n+ y)\n/ 2 <= 4", "min x + y | 0.5*x + 0.5*y <= 4"},
        {"x + y <= 4\n-x + y <= 2", "min x + y | x + y <= 4, -x + y <= 2"},
        {"x + y <= 4\n  - x + y <= 2", "min x + y | x + y <= 4, -x + y <= 2"},
        {"x <= y\n-x <= 2", "min x + y | x - y <= 0, -x <= 2"},
        {"0 <= x\n-1 <= y", "min x + y | | x[0,inf], y[-1,inf]"},
        {"x <= 4\n  - y\n-x <= 2", "min x + y | x + y - 4 <= 0, -x <= 2"},
        {"x <= y\n+ 1\n+ 2\ny >= 0", "min x + y | x - y - 3 <= 0 | y[0,inf]"},
        {"x <= 4\n-x\n+ y <= 2", "min x + y | -x + y <= 2 | x[-inf,4]"},
        {"0 <= x;\n+ y <= 4", "min x + y | | x[0,inf], y[-inf,4]"}};
    expect_readings("min x\n+ y\ns.t.\n%s\n", cases, COUNT_OF(cases));
}

static void name_options_and_start(void **state) {
    (void)state;
    api_request request = must_read("name: 'Plan B' # draft\nmin x[1,2] + y\n"
                                    "options time_limit = 5, node_limit=7 rel_gap = 1e-3\n"
                                    "start x[1,2] = -1.5\n");
    assert_int_equal(request.format, API_FORMAT_TEXT);
    assert_string_equal(request.name, "Plan B");
    assert_true(request.options.values.time_limit == 5 && request.options.values.rel_gap == 1e-3);
    assert_int_equal(request.options.values.node_limit, 7);
    assert_true(request.start[0] == -1.5 && isnan(request.start[1]));
    api_request_free(&request);
}

static void errors(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"0 <= x\n  + y <= 4", 422, "may continue", "+", NULL},
        {"0 <= x\n- y <= 4", 422, "may continue", "-", NULL},
        {"x <= y\n- 1\n-x <= 2", 422, "may continue", "-", NULL},
        {"x <= 4\n-x + y", 422, "may continue", "-", NULL},
        {"x + y\ny <= 1", 422, "compares nothing", "x + y", NULL},
        {"(x + y <= 1\ny <= 1", 422, "never closed", "(", NULL},
        {"x <= 1,5", 422, "decimal comma", "1,5", NULL},
        {"x > 0", 422, "Write >=", ">", NULL},
        {"x ? 1", 422, "save as UTF-8", "?", NULL},
        {"3xy <= 4", 422, "Write x*y", "xy", NULL},
        {"xy <= 4", 422, "Write x*y", "xy", NULL},
        {"f(x + 1) <= 4", 422, "looks like a function", "f", NULL},
        {"x <= 5 kg\ny >= -3kg", 422, "as a unit", "kg", NULL},
        {"x, y >= 0 integer", 422, "line of their own", "integer", NULL},
        {"bin <= 3\nbin\n+ x >= 1", 422, "may be the keyword", "bin", NULL},
        {"pi*x <= 4", 422, "write pi()", "pi", NULL},
        {"x + 2e-3 <= e", 422, "variable e", "2e-3", NULL},
        {"integer Y", 422, "nearest is \"y\"", "Y", NULL},
        {"integer x <= 3", 422, "only names", "<=", NULL},
        {"integer x\nbinary x", 422, "both integer and binary", "x", NULL},
        {"max y", 422, "second objective", "max", NULL},
        {"name: x <= 1", 422, "cannot label", "name", NULL},
        {"end\nx <= 1", 422, "after \"end\"", "x <= 1", NULL},
        {"options timelimit = 5", 422, "nearest is \"time_limit\"", "timelimit", NULL},
        {"options time_limit = 1,5", 422, "decimal comma", "1,5", NULL},
        {"start w = 1", 422, "no variable \"w\"", "w", NULL}};
    expect_refusals("min x + y\ns.t.\n%s\n", cases, COUNT_OF(cases));

    static const refusal whole[] = {
        {"hello\n", 400, "not JSON", "hello", NULL},
        {"min x + st\nst - x >= 1\n", 422, "may be the keyword", "st", NULL},
        {"integer x\n", 422, "no objective", NULL, NULL},
        {"param c = 1\nz = c*x\ns.t. x <= 1\n", 422, "may be meant as one", "z = c*x", NULL},
        {"s.t. x <= 1\nmaxmize: z = 2x\n", 422, "may be meant as one", "maxmize", NULL},
        {"maxmize z = x\nx <= 1\n", 400, "not JSON", "maxmize z = x", NULL},
        {"minimize\nsubject to x <= 1\n", 422, "objective is missing", "minimize", NULL},
        {"min z = x\ns.t. z >= 1\n", 422, "also used as a variable", "z", NULL}};
    expect_refusals("%s", whole, COUNT_OF(whole));
}

static void one_line_models(void **state) {
    (void)state;
    static const reading cases[] = {
        {"min x^2 - x", "min x^2 - x"},
        {"max x/y s.t. 0 <= x <= 1, 1 <= y <= 2", "max x/y | | x[0,1], y[1,2]"},
        {"max x; 0 <= x <= 1e1; x <= y; y <= 1; integer x",
         "max x | x - y <= 0 | x[0,10] integer, y[-inf,1]"}};
    expect_readings("%s", cases, COUNT_OF(cases));
}

static void add_random_line(buffer *b, uint64_t *seed, const char *const *choices, int count) {
    static const char *const indents[] = {"", "", " ", "  ", "\t"};
    add_text(b, "%s", indents[draw(seed, COUNT_OF(indents))]);
    add_text(b, "%s%s\n", choices[draw(seed, (uint64_t)count)], draw(seed, 12) ? "" : " # note");
}

/* Stripped of its line ends, as by curl -d, a model is refused for that, or means the same. */
static void lost_line_ends_never_change_the_meaning(void **state) {
    (void)state;
    static const char *const objectives[] = {"max x + y", "minimize x/(y + 1)", "min x + y + 1"};
    static const char *const headings[] = {"subject to", "s.t.", "s.t. x + y <= 9", "st"};
    static const char *const rows[] = {"x + y <= 4", "-x + y <= 2", "0 <= x <= 3", "y >= 0",
                                       "0 <= x",     "x <= y",      "2x = y",      "-y <= 3",
                                       "integer y",  "3 >= y",      "x <= 1;"};
    uint64_t seed = 1;
    for (int trial = 0; trial < 20000; trial++) {
        buffer b = {0};
        add_random_line(&b, &seed, objectives, COUNT_OF(objectives));
        add_random_line(&b, &seed, headings, COUNT_OF(headings));
        for (uint64_t k = draw(&seed, 3) + 1; k > 0; k--)
            add_random_line(&b, &seed, rows, COUNT_OF(rows));
        api_request whole, stripped;
        api_error error;
        if (api_read_request(b.text, b.length, NULL, &whole, &error)) {
            size_t length = 0;
            for (size_t k = 0; k <= b.length; k++)
                if (b.text[k] != '\n')
                    b.text[length++] = b.text[k];
            char *meaning = strdup(described(whole.problem));
            bool read = api_read_request(b.text, length - 1, NULL, &stripped, &error);
            if (read ? strcmp(described(stripped.problem), meaning) != 0
                     : !strstr(error.detail, "--data-binary"))
                fail_msg("%s\nfor %s gave %s", b.text, meaning,
                         read ? described(stripped.problem) : error.detail);
            free(meaning);
            api_request_free(&stripped);
        }
        api_request_free(&whole);
        free(b.text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(keywords),
                                       cmocka_unit_test(bounds_and_types),
                                       cmocka_unit_test(long_statements),
                                       cmocka_unit_test(name_options_and_start),
                                       cmocka_unit_test(errors),
                                       cmocka_unit_test(one_line_models),
                                       cmocka_unit_test(lost_line_ends_never_change_the_meaning)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
