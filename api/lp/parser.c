#include "lp/parser.h"

#include "base/nearest.h"

#include <math.h>

void lp_fail_expected(const lp_parser *p, const char *wanted) {
    lp_token t = p->lexer.token;
    if (t.kind == LP_END_OF_FILE)
        REJECT(p->draft->reader, t.text, "The LP file ends where it needs %s. Is it cut short?",
               wanted);
    REJECT(p->draft->reader, t.text, "An LP file needs %s here, not \"%s\".", wanted,
           shown(t.text).text);
}

static lp_section take_heading(lp_lexer *l) {
    static const struct {
        const char *first, *second;
        lp_section section;
    } headings[] = {{"subject", "to", SECTION_CONSTRAINTS},
                    {"such", "that", SECTION_CONSTRAINTS},
                    {"lazy", "constraints", SECTION_CONSTRAINTS},
                    {"user", "cuts", SECTION_CONSTRAINTS},
                    {"general gen", "constraints constraint cons", SECTION_GENERAL_CONSTRAINTS},
                    {"st st. s.t. s.t", NULL, SECTION_CONSTRAINTS},
                    {"bounds bound", NULL, SECTION_BOUNDS},
                    {"generals general gen integers integer int", NULL, SECTION_INTEGERS},
                    {"binaries binary bin", NULL, SECTION_BINARIES},
                    {"semis semi", NULL, SECTION_SEMI_CONTINUOUS},
                    {"sos sos1 sos2", NULL, SECTION_SOS},
                    {"gencons", NULL, SECTION_GENERAL_CONSTRAINTS},
                    {"pwlobj pwl", NULL, SECTION_PIECEWISE},
                    {"end", NULL, SECTION_END}};
    lp_token first = l->token;
    lp_advance(l);
    for (size_t k = 0; k < sizeof headings / sizeof *headings; k++) {
        if (!lp_is_word(first, headings[k].first))
            continue;
        if (!headings[k].second)
            return headings[k].section;
        if (!l->token.starts_line && lp_is_word(l->token, headings[k].second)) {
            lp_advance(l);
            return headings[k].section;
        }
    }
    return lp_is_sense(first) ? SECTION_OBJECTIVE : SECTION_NONE;
}

static bool is_indented(lp_token t) {
    return t.text.start[-1] == ' ' || t.text.start[-1] == '\t';
}

lp_section lp_section_ahead(const lp_parser *p, lp_lexer *after) {
    lp_lexer l = p->lexer;
    lp_token first = l.token;
    if (first.kind != LP_NAME || !first.starts_line)
        return first.kind == LP_END_OF_FILE ? SECTION_END : SECTION_NONE;
    lp_section section = take_heading(&l);
    if (section == SECTION_NONE)
        return section;
    if (section == SECTION_SEMI_CONTINUOUS && l.token.kind == LP_SIGN &&
        lp_is_word(lp_peek(&l), "continuous")) {
        lp_advance(&l);
        lp_advance(&l);
    }
    if (section == SECTION_CONSTRAINTS && lp_is_mark(l.token, ':') && lp_peek(&l).starts_line)
        lp_advance(&l);
    /* A variable or a label may be called "bin" or "end". */
    bool goes_on = !l.token.starts_line && l.token.kind != LP_END_OF_FILE;
    bool is_operand = l.token.kind == LP_COMPARISON || l.token.kind == LP_MARK ||
                      (l.token.kind == LP_SIGN && section != SECTION_CONSTRAINTS);
    bool is_known = draft_find(p->draft, first.text) >= 0;
    bool is_rare = lp_is_word(first, "int");
    if ((goes_on && is_operand) || (is_known && (goes_on || is_indented(first) || is_rare)))
        return SECTION_NONE;
    if (after)
        *after = l;
    return section;
}

static bool is_nearly_a_heading(span word) {
    enum { ONE_SLIP_IN_THREE = 290 };
    static const char *const headings[] = {"bounds",   "general",    "generals",      "gen",
                                           "integer",  "integers",   "int",           "binary",
                                           "binaries", "bin",        "semis",         "free",
                                           "end",      "continuous", "semicontinuous"};
    nearest search = {.typed = word};
    for (size_t k = 0; k < sizeof headings / sizeof *headings; k++)
        nearest_offer(&search, headings[k]);
    return search.distance <= ONE_SLIP_IN_THREE && !is_digit(span_end(word)[-1]);
}

/* A list of integers may hold a variable that nothing else uses, so a new name alone is no fault.
 */
void lp_refuse_unknown_heading(const lp_parser *p, bool in_list) {
    lp_token word = p->lexer.token;
    if (word.kind != LP_NAME || !word.starts_line || draft_find(p->draft, word.text) >= 0)
        return;
    lp_token next = lp_peek(&p->lexer);
    bool ends_line = next.starts_line || next.kind == LP_END_OF_FILE;
    bool is_apart = in_list || (ends_line && (next.kind == LP_NAME || next.kind == LP_NUMBER));
    bool stands_out = next.starts_line && !is_indented(word) && is_indented(next);
    if (is_apart && (stands_out || is_nearly_a_heading(word.text)))
        REJECT(p->draft->reader, word.text,
               "\"%s\" is neither a variable so far nor a heading, such as Bounds, Generals or "
               "Binaries. Correct it, or list the variable under Bounds first.",
               shown(word.text).text);
}

static double take_signs(lp_lexer *l) {
    double sign = 1;
    for (; l->token.kind == LP_SIGN; lp_advance(l))
        sign *= l->token.value;
    return sign;
}

bool lp_take_number(lp_parser *p, double *value) {
    lp_lexer l = p->lexer;
    double sign = take_signs(&l);
    bool infinite = lp_is_word(l.token, "inf infinity");
    if (!infinite && (l.token.kind != LP_NUMBER || isnan(l.token.value)))
        return false;
    *value = sign * (infinite ? HUGE_VAL : l.token.value);
    lp_advance(&l);
    p->lexer = l;
    return true;
}

static bool take_mark(lp_parser *p, char mark) {
    bool found = lp_is_mark(p->lexer.token, mark);
    if (found)
        lp_advance(&p->lexer);
    return found;
}

static void expect_two(lp_parser *p, const char *wanted) {
    if (p->lexer.token.kind != LP_NUMBER || p->lexer.token.value != 2)
        lp_fail_expected(p, wanted);
    lp_advance(&p->lexer);
}

static int take_variable(lp_parser *p) {
    if (p->lexer.token.kind != LP_NAME || lp_is_word(p->lexer.token, "inf infinity nan"))
        lp_fail_expected(p, "a variable or a finite number");
    int index = column_named(p->draft, p->lexer.token.text);
    lp_advance(&p->lexer);
    return index;
}

static bool take_coefficient(lp_parser *p, double *value) {
    *value = 1;
    if (p->lexer.token.kind != LP_NUMBER)
        return false;
    *value = p->lexer.token.value;
    if (!isfinite(*value))
        REJECT(p->draft->reader, p->lexer.token.text, "This number is too large or too long.");
    lp_advance(&p->lexer);
    if (!p->lexer.plain_names && take_mark(p, '*') && p->lexer.token.kind != LP_NAME)
        lp_fail_expected(p, "a variable");
    return true;
}

typedef struct {
    int first, second;
    double value;
} lp_product;

static lp_product read_product(lp_parser *p) {
    lp_product term;
    double sign = take_signs(&p->lexer);
    take_coefficient(p, &term.value);
    term.value *= sign;
    term.first = term.second = take_variable(p);
    if (take_mark(p, '^'))
        expect_two(p, "the power 2");
    else if (take_mark(p, '*') || p->lexer.token.kind == LP_NAME)
        term.second = take_variable(p);
    else
        lp_fail_expected(p, "^ 2, or * and a second variable,");
    return term;
}

/* Solvers differ on an objective's brackets with no "/ 2", so those are refused. */
static void read_quadratic_part(lp_parser *p, polynomial *row, double weight, bool is_objective) {
    reader *r = p->draft->reader;
    LIST(lp_product) terms = {0};
    while (!take_mark(p, ']')) {
        if (terms.count > 0 && p->lexer.token.kind != LP_SIGN)
            lp_fail_expected(p, "+, - or ]");
        lp_product term = read_product(p);
        PUSH(r, terms, term);
    }
    if (take_mark(p, '/')) {
        expect_two(p, "2 after the /");
        weight /= 2;
    } else if (is_objective) {
        lp_fail_expected(p, "\"/ 2\" after the objective's quadratic part");
    }
    for (int k = 0; k < terms.count; k++)
        row_add_term(r, row, terms.items[k].first, terms.items[k].second, terms.items[k].value,
                     weight);
}

static bool at_operand(const lp_parser *p) {
    return p->lexer.token.kind == LP_NAME && lp_section_ahead(p, NULL) == SECTION_NONE;
}

static void read_linear_term(lp_parser *p, polynomial *row, double sign) {
    double value;
    bool is_constant = take_coefficient(p, &value) && !at_operand(p);
    int index = is_constant ? NO_VARIABLE : take_variable(p);
    lp_token next = p->lexer.token;
    if (lp_is_mark(next, '*') || lp_is_mark(next, '^') || lp_is_mark(next, '/'))
        REJECT(p->draft->reader, next.text,
               "In an LP file, squares and products stand in square brackets, as in [ x ^ 2 + 2 x "
               "* y ], and nothing is divided. For more, write a text model.");
    row_add_term(p->draft->reader, row, NO_VARIABLE, index, value, sign);
}

void lp_read_terms(lp_parser *p, polynomial *row, bool is_objective) {
    lp_token first = p->lexer.token;
    bool more =
        first.kind == LP_SIGN || first.kind == LP_NUMBER || lp_is_mark(first, '[') || at_operand(p);
    for (; more; more = p->lexer.token.kind == LP_SIGN) {
        double sign = take_signs(&p->lexer);
        if (take_mark(p, '['))
            read_quadratic_part(p, row, sign, is_objective);
        else
            read_linear_term(p, row, sign);
    }
}
