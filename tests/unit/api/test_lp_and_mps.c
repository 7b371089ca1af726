#include "reading.h"

#include <stdlib.h>
#include <string.h>

static const char *warning_of(const char *text) {
    api_request request = must_read(text);
    const char *code = request.warning_count > 0 ? request.warnings[0].code : "";
    api_request_free(&request);
    return code;
}

static void lp_files(void **state) {
    (void)state;
    static const reading cases[] = {
        {"MAXIMUM\n 2x - -y + 3\nSuch That\n x + y =< 4 c2: x > 1",
         "max 2*x + y + 3 | x + y <= 4, x >= 1 | x[0,inf], y[0,inf]"},
        {"min\n obj:\nst:\n -1 <= x - y <= 2\n c: x + 0.1 >= 0.3\nbounds\n x free\n y = 2",
         "min 0 | -1 <= x - y <= 2, x + 0.1 >= 0.3 | y[2,2]"},
        {"min x + [ 4 x ^ 2 - 2 x * y ]/2\ns.t.\n q: y - [ y^2 ] >= -1",
         "min 2*x^2 - x*y + x | -y^2 + y >= -1 | x[0,inf], y[0,inf]"},
        {"min a/b + c(1,x) + d[p,-1]\nBounds\n -Inf <= a/b <= 1e30\n 5 >= c(1,x) >= -5\n 1 <= "
         "d[p,-1]",
         "min a/b + c(1,x) + d[p,-1] | | c(1,x)[-5,5], d[p,-1][1,inf]"},
        {"min\n bin + end\nst\n bin + gen >= 1\n end: gen <= 3\nGenerals\n bin\n "
         "gen\nBinaries\nSemis",
         "min bin + end | bin + gen >= 1, gen <= 3 | bin[0,inf] integer, end[0,inf], gen[0,inf] "
         "integer"},
        {"min x \\ a remark\nst\nLazy Constraints\n x + y >= 1\nBinary\n y",
         "min x | x + y >= 1 | x[0,inf], y[0,1] binary"},
        {"min x + y\nBinary\n x\nint\n y", "min x + y | | x[0,1] binary, y[0,inf] integer"},
        {"min int + y\nBinary\nint\nbin2\nidle\ny",
         "min int + y | | int[0,1] binary, y[0,1] binary, bin2[0,1] binary, idle[0,1] binary"},
        {"Subject To\n c: x + y >= 1", "min 0 | x + y >= 1 | x[0,inf], y[0,inf]"},
        {"min x\nst\n c: [ +2 x y -1 y\n y ] <= 1",
         "min x | 2*x*y - y^2 <= 1 | x[0,inf], y[0,inf]"}};
    expect_readings("\\ made by hand\n%s\nEnd\n", cases, COUNT_OF(cases));
}

static void lp_faults(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"c: x + y >= 2 z", API_INVALID, "Move \"z\" to the left side", "z", NULL},
        {"c: x y >= 2", API_INVALID, "needs +, -, <=, >= or =", "y", NULL},
        {"c: x >= y", API_INVALID, "needs a number", "y", NULL},
        {"c: x * y >= 2", API_INVALID, "square brackets", "*", NULL},
        {"c: [ x ^ 3 ] >= 2", API_INVALID, "the power 2", "3", NULL},
        {"c: 1 <= x >= 2", API_INVALID, "the same way", ">=", NULL},
        {"c: 1e999 x >= 2", API_INVALID, "too large", "1e999", NULL},
        {"c: x >= inf", API_INVALID, "Nothing is at least", ">=", NULL},
        {"c: z = 2 -> x <= 2", API_INVALID, "with 0 or 1", "z = 2 ->", NULL},
        {"c: z = 1 -> x <= 2", API_INVALID, "must be whole-valued", "z = 1 ->", NULL},
        {"c: z >= 1 -> x <= 2", API_INVALID, "as in z = 1 ->", "->", NULL},
        {"SOS\n s: S3:: x:1", API_INVALID, "S1:: or S2::", "S3", NULL},
        {"SOS\n s: S1:: x:1 x:2", API_INVALID, "in this set twice", "s", NULL},
        {"SOS\n s: S2:: x:1 y:2 z:1", API_INVALID, "order in doubt", "s", NULL},
        {"General Constraints\n g: x = MAX ( y , z )", API_INVALID, "General constraints", "g",
         NULL},
        {"Maximize\n y", API_INVALID, "Multiple objectives", "y", NULL},
        {"Binary\nx\nContinuous\nx", API_INVALID, "nor a heading", "Continuous", NULL},
        {"Binary\nx\nGenrals\nx", API_INVALID, "nor a heading", "Genrals", NULL},
        {"Binary x\nIntergers x", API_INVALID, "nor a heading", "Intergers", NULL},
        {"General\n x\nLogical\n x", API_INVALID, "nor a heading", "Logical", NULL},
        {"c: x >= 1\nBonds\n x <= 4", API_INVALID, "nor a heading", "Bonds", NULL},
        {"End\nmore", API_INVALID, "goes on after End", "more", NULL}};
    expect_refusals("\\\nmin x\nst\n%s\nEnd\n", cases, COUNT_OF(cases));
    static const refusal objectives[] = {
        {"[ x ^ 2 ]\nst", API_INVALID, "\"/ 2\" after the objective", "st", NULL}};
    expect_refusals("\\\nmin %s\nEnd\n", objectives, COUNT_OF(objectives));
    assert_string_equal(warning_of("\\\nmin x\nst\nx >= 1\n"), "missing_end");
    assert_string_equal(warning_of("\\\nmin x\nbounds\nx <= -1\nend"), "default_bound");
    assert_string_equal(warning_of("\\\nmin x\nbounds\nx <= 5\nbin\nx\nend"), "binary_bounds");
    assert_string_equal(warning_of("\\\nmin x\nbounds\nx <= 1\nbin\nx\nend"), "");
}

static void the_same_bytes_as_text_or_lp(void **state) {
    (void)state;
    static const struct {
        const char *text;
        api_format format;
        const char *warning;
    } cases[] = {
        {"min\n c: x + y\nst\n x - y >= 1\nEnd\n", API_FORMAT_LP, "format_in_doubt"},
        {"min\n c: x + y\nst\n x >= 0\n y >= 1\nEnd\n", API_FORMAT_LP, ""},
        {"min\n c: x(2)\nst\n x(2) <= 1\nEnd\n", API_FORMAT_LP, ""},
        {"min\n x + y\nst\n x - y >= 1\nEnd\n", API_FORMAT_TEXT, "format_in_doubt"},
        {"min\n c: x + y\nst\n x - y >= 1\n", API_FORMAT_TEXT, "format_in_doubt"},
        {"min\n c: 2*x + y\nst\n x - y >= 1\nEnd\n", API_FORMAT_TEXT, "format_in_doubt"},
        {"min\n x + y\nst\n x >= 0\n y >= 1\nEnd\n", API_FORMAT_TEXT, ""},
        {"min\n x + y\nst\n x - y >= 1\n", API_FORMAT_TEXT, ""},
        {"min\n c: x/y + x\nst\n x - y >= 1\nEnd\n", API_FORMAT_TEXT, ""},
        {"min\n c: x² + y\nst\n x - y >= 1\n x >= 0\n y >= 0\nEnd\n", API_FORMAT_TEXT, ""},
        {"min\n c: x + sqrt(2)\nst\n x >= 1\nEnd\n", API_FORMAT_TEXT, ""},
        {"min\n x \\ a remark\nst\n x >= 1\nEnd\n", API_FORMAT_LP, ""},
        {"{'model': 'min\\n c: x\\nst\\n x <= 1\\nEnd', 'format': 'text'}", API_FORMAT_TEXT, ""},
        {"{'model': 'min\\n c: x\\nst\\n x <= 1\\nEnd', 'file': 'm.txt'}", API_FORMAT_TEXT, ""},
        {"{'model': 'min\\n x\\nst\\n x <= 1\\nEnd', 'file': 'M.LP'}", API_FORMAT_LP, ""},
        {"{'model': 'min\\n c: x - k\\nst\\n x >= 1\\nEnd', 'data': {'k': 1}}", API_FORMAT_TEXT,
         NULL}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        api_request request = must_read(cases[k].text);
        const char *warning = warning_of(cases[k].text);
        if (request.format != cases[k].format ||
            (cases[k].warning && strcmp(warning, cases[k].warning) != 0))
            fail_msg("%s\ngave %s, %s", cases[k].text, api_format_name(request.format), warning);
        api_request_free(&request);
    }
}

static void other_languages_are_refused_by_name(void **state) {
    (void)state;
    static const refusal cases[] = {
        {"Variables x, z;\nEquations cost;\ncost.. z =e= x*x;", API_UNREADABLE, "GAMS",
         "Equations cost;", NULL},
        {"# diet\nvar x >= 0;\nminimize cost: x;", API_UNREADABLE, "AMPL", "var x >= 0;", NULL},
        {"name,mean\nA,1", API_UNREADABLE, "a table", "name,mean", NULL},
        {"MODEL:\nMAX = 3*x;\nx <= 4;\nEND", API_UNREADABLE, "LINGO", "MODEL:", NULL},
        {"min\n c: x\nst\n x + y >= 1\nPWLObj\n x: (0, 1) (1, 3)\nEnd", API_INVALID, "Piecewise",
         "x", NULL},
        {"{'model': 'min x', 'format': 'nl'}", API_UNREADABLE, "looks like text", NULL, NULL},
        {"{'model': 'min x', 'format': 'gms'}", API_UNREADABLE, "no format", NULL, "/format"}};
    expect_refusals("%s\n", cases, COUNT_OF(cases));
}

static const char mps_frame[] = "NAME m\nROWS\n N c\n N spare\n E e\nCOLUMNS\n x c 1 e 1\n"
                                " y e 2 spare 9\n%s\nENDATA\n";

static void mps_files(void **state) {
    (void)state;
    static const reading cases[] = {
        {"RHS\n e 0.1 c -5\nRANGES\n r e 0.2\nBOUNDS\n FR x\n MI b y\n UP b y 1D1",
         "min x + 5 | 0.1 <= x + 2*y <= 0.3 | y[-inf,10]"},
        {"RANGES\n r e -2\nBOUNDS\n BV b x 1\n LI b y -3\nOBJSENSE MAXIMIZE",
         "max x | -2 <= x + 2*y <= 0 | x[0,1] binary, y[-3,inf] integer"},
        {"BOUNDS\n UP b x -1\n FX b y 2\nQUADOBJ\n x x 4\n y x 3",
         "min 2*x^2 + 3*x*y + x | x + 2*y == 0 | x[-inf,-1], y[2,2]"},
        {" z c 2 $none\n     e 3\n$ a line\nQUADOBJ $ half\n x x 2\n     y 3",
         "min x^2 + 3*x*y + x + 2*z | x + 2*y + 3*z == 0 | x[0,inf], y[0,inf], z[0,inf]"},
        {"BOUNDS\n UP b q 3\nQUADOBJ\n q q 2",
         "min q^2 + x | x + 2*y == 0 | x[0,inf], y[0,inf], q[0,3]"},
        {"QMATRIX\n x x 4\n x y 3\n y x 3\nQCMATRIX e\n y y 5\nSOS",
         "min 2*x^2 + 3*x*y + x | 5*y^2 + x + 2*y == 0 | x[0,inf], y[0,inf]"},
        {" m `MARKER` `INTORG`\n z c 1\n w c 1\n m `MARKER` `INTEND`\nBOUNDS\n LO b w 0",
         "min x + z + w | x + 2*y == 0 | x[0,inf], y[0,inf], z[0,1] binary, w[0,inf] integer"}};
    expect_readings(mps_frame, cases, COUNT_OF(cases));
    static const reading whole[] = {
        {"NAME\nROWS\n N  COST\n G  ROW 1\nCOLUMNS\n"
         "    MY X      COST               2.5   ROW 1                1\n"
         "RHS\n              ROW 1                4\nBOUNDS\n UP           MY X                 9",
         "min 2.5*MY X | MY X >= 4 | MY X[0,9]"},
        {"ROWS\n N  COST      $ in euros\n G  ROW 1     $least\nCOLUMNS\n"
         "    MY X      COST               2.5   $ a comment that fits no field\n"
         "              ROW 1                1\nENDATA\nIMPORTANCES\nMY X 2",
         "min 2.5*MY X | MY X >= 0 | MY X[0,inf]"},
        {"ROWS\n N  COST $\n G  $ LIMIT\nCOLUMNS\n    $ a note\n"
         "    US $M     COST $             2.5   $ LIMIT              1\n"
         "    $ SPENT   $ LIMIT              3   $ note",
         "min 2.5*US $M | US $M + 3*$ SPENT >= 0 | US $M[0,inf], $ SPENT[0,inf]"},
        {"ROWS\n N c\n G $r\nCOLUMNS\n $x c 1 $r 2 $ note\nBOUNDS\n UP b $x 3",
         "min $x | 2*$x >= 0 | $x[0,3]"},
        {"*SENSE:Maximize\nROWS\nN c\nCOLUMNS\nRHS c 1", "max RHS | | RHS[0,inf]"}};
    expect_readings("%s\r\nENDATA\r\n", whole, COUNT_OF(whole));
}

static void mps_faults(void **state) {
    (void)state;
    static const refusal cases[] = {
        {" z f 1", API_INVALID, "no row \"f\"", "f", NULL},
        {" z e 1,5", API_INVALID, "decimal comma", "1,5", NULL},
        {" z e", API_INVALID, "one or two pairs", "z e", NULL},
        {" e 1", API_INVALID, "one or two pairs", "e 1", NULL},
        {" ENDATA\n BOUNDS\n UP b x 1", API_INVALID, "after ENDATA", "BOUNDS", NULL},
        {"ENDATA\nNAME m\nQUADOBJ\n x x 1", API_INVALID, "after ENDATA", "QUADOBJ", NULL},
        {"RHS\n a e 1\n b c 2", API_INVALID, "second set", "b", NULL},
        {"RHS\n a e 1 e 2", API_INVALID, "second right-hand side", "e", NULL},
        {"BOUNDS\n UP b yy 1", API_INVALID, "no column \"yy\"", "yy", NULL},
        {"BOUNDS\n SC b y 0", API_INVALID, "Solvers differ", "SC b y 0", NULL},
        {"BOUND\n UP b y 1", API_INVALID, "no section \"BOUND\"", "BOUND", NULL},
        {"SOS\n x 1", API_INVALID, "starts with S1 or S2", "x 1", NULL},
        {"SOS\n S1 s\n t x 1", API_INVALID, "not the name of the set", "t", NULL},
        {"INDICATORS\n IF c x 1", API_INVALID, "a row of its own", "c", NULL},
        {"QCMATRIX\n x x 1", API_INVALID, "name of its row", "QCMATRIX", NULL}};
    expect_refusals(mps_frame, cases, COUNT_OF(cases));
    assert_non_null(strstr(must_refuse("ROWS\n N c\nCOLUMNS\n x c 1\n", NULL).detail, "cut short"));
}

static void mps_warnings_where_solvers_differ(void **state) {
    (void)state;
    static const reading cases[] = {{"RHS\n c 5", "objective_constant"},
                                    {"RHS\n c 0 e 5", ""},
                                    {"BOUNDS\n BV b x\n UP b x 5", "binary_bounds"},
                                    {"BOUNDS\n LO b x -1\n BV b x", "binary_bounds"},
                                    {"BOUNDS\n BV b x", ""}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        buffer file = {0};
        add_text(&file, mps_frame, cases[k].text);
        assert_string_equal(warning_of(file.text), cases[k].meaning);
        free(file.text);
    }
}

enum { COLUMNS = 3, ROWS = 3 };

/* Row 0 is the objective. Numbers are in tenths, which doubles do not hold exactly. */
typedef struct {
    int linear[ROWS][COLUMNS], products[ROWS][COLUMNS][COLUMNS], side[ROWS];
    char type[ROWS];
} problem_in_tenths;

static int tenths(uint64_t *seed) {
    return (1 + (int)draw(seed, 99)) * (draw(seed, 2) ? 1 : -1);
}

static problem_in_tenths random_problem(uint64_t *seed) {
    problem_in_tenths p = {0};
    for (int i = 0; i < ROWS; i++) {
        p.side[i] = tenths(seed);
        p.type[i] = "LGE"[draw(seed, 3)];
        for (int j = 0; j < COLUMNS; j++) {
            p.linear[i][j] = tenths(seed);
            for (int k = j; k < COLUMNS; k++)
                p.products[i][j][k] = draw(seed, 3) ? 0 : tenths(seed);
        }
    }
    return p;
}

static void add_row(buffer *b, const problem_in_tenths *p, int i, bool is_lp) {
    for (int j = 0; j < COLUMNS; j++)
        add_text(b, " %+.1f x%d", p->linear[i][j] / 10.0, j);
    add_text(b, "%s", is_lp ? " + [" : "");
    for (int j = 0; j < COLUMNS; j++)
        for (int k = j; k < COLUMNS; k++)
            if (p->products[i][j][k])
                add_text(b, " %+.1f x%d * x%d", p->products[i][j][k] / (is_lp && !i ? 5.0 : 10.0),
                         j, k);
    add_text(b, "%s", !is_lp ? "" : i ? " ]" : " ] / 2");
    if (i > 0)
        add_text(b, " %s %.1f",
                 p->type[i] == 'L'   ? "<="
                 : p->type[i] == 'G' ? ">="
                                     : "=",
                 p->side[i] / 10.0);
    add_text(b, i ? "\n" : "\nsubject to\n");
}

static buffer as_algebra(const problem_in_tenths *p, bool is_lp) {
    buffer b = {0};
    add_text(&b, "minimize%s", is_lp ? " cost:" : "");
    for (int i = 0; i < ROWS; i++) {
        if (i > 0)
            add_text(&b, "r%d:", i);
        add_row(&b, p, i, is_lp);
    }
    add_text(&b, is_lp ? "End\n" : "x0 >= 0; x1 >= 0; x2 >= 0\n");
    return b;
}

static void add_matrix(buffer *b, const problem_in_tenths *p, int i) {
    add_text(b, i ? "QCMATRIX r%d\n" : "QUADOBJ\n", i);
    for (int j = 0; j < COLUMNS; j++)
        for (int k = i ? 0 : j; k < COLUMNS; k++) {
            double value = (j < k ? p->products[i][j][k] : p->products[i][k][j]) / 10.0;
            add_text(b, " x%d x%d %.2f\n", j, k, value * (j == k ? 2 : 1) / (i ? 2 : 1));
        }
}

static buffer as_mps(const problem_in_tenths *p) {
    buffer b = {0};
    add_text(&b, "ROWS\n N r0\n %c r1\n %c r2\nCOLUMNS\n", p->type[1], p->type[2]);
    for (int j = 0; j < COLUMNS; j++)
        for (int i = 0; i < ROWS; i++)
            add_text(&b, " x%d r%d %.1f\n", j, i, p->linear[i][j] / 10.0);
    add_text(&b, "RHS\n rhs r1 %.1f r2 %.1f\n", p->side[1] / 10.0, p->side[2] / 10.0);
    for (int i = 0; i < ROWS; i++)
        add_matrix(&b, p, i);
    add_text(&b, "ENDATA\n");
    return b;
}

static void all_three_formats_give_the_same_numbers(void **state) {
    (void)state;
    for (uint64_t seed = 1, round = 0; round < 300; round++) {
        problem_in_tenths p = random_problem(&seed);
        buffer files[] = {as_algebra(&p, false), as_algebra(&p, true), as_mps(&p)};
        api_request text = must_read(files[0].text);
        char *wanted = strdup(described(text.problem));
        for (int k = 1; k < COUNT_OF(files); k++)
            expect_readings("%s", &(reading){files[k].text, wanted}, 1);
        for (int k = 0; k < COUNT_OF(files); k++)
            free(files[k].text);
        free(wanted);
        api_request_free(&text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(lp_files),
                                       cmocka_unit_test(lp_faults),
                                       cmocka_unit_test(the_same_bytes_as_text_or_lp),
                                       cmocka_unit_test(other_languages_are_refused_by_name),
                                       cmocka_unit_test(mps_files),
                                       cmocka_unit_test(mps_faults),
                                       cmocka_unit_test(mps_warnings_where_solvers_differ),
                                       cmocka_unit_test(all_three_formats_give_the_same_numbers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
