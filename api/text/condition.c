/*   condition = clause {"or" clause}
 *   clause    = test {"and" test}
 *   test      = {"not"} ("(" condition ")" | key {comparison key} | keys ["not"] "in" set)
 *   keys      = key | "(" key "," key {"," key} ")"
 *
 * What cannot change the outcome is passed over, so "t > 1 and d[t-1] > 0" is safe. */
#include "text/condition.h"

#include "text/equality.h"

element operand_read(draft *d, lexer *l) {
    return element_read(d, l, "a filter");
}

static bool compares(draft *d, const element *a, token comparison, const element *b) {
    token_kind kind = comparison.kind;
    if (kind == TOKEN_EQUAL || kind == TOKEN_UNEQUAL)
        return elements_equal(d, a, b) == (kind == TOKEN_EQUAL);
    int order = elements_order(d->reader, a, b, comparison.text);
    if (order == 0)
        return kind == TOKEN_AT_MOST || kind == TOKEN_AT_LEAST;
    return (order < 0) == (kind == TOKEN_BELOW || kind == TOKEN_AT_MOST);
}

bool opens_condition(lexer ahead) {
    if (ahead.current.kind != TOKEN_OPEN)
        return false;
    span open = ahead.current.text;
    lexer_skip(&ahead);
    reader_spend_bytes(ahead.reader, (double)lexer_since(&ahead, open.start).length, open);
    token_kind next = ahead.current.kind;
    return lexer_ends_clause(&ahead) && !is_comparison(next) && !lexer_sees(&ahead, "in not");
}

static bool sees_several_keys(lexer ahead) {
    lexer_advance(&ahead);
    while (!lexer_ends_clause(&ahead))
        lexer_skip(&ahead);
    return ahead.current.kind == TOKEN_COMMA;
}

/* Returns how many parts the key has. */
static int read_keys(draft *d, lexer *l, element *parts) {
    span open = l->current.text;
    if (l->current.kind != TOKEN_OPEN || !sees_several_keys(*l)) {
        *parts = operand_read(d, l);
        return 1;
    }
    int count = 0;
    do {
        if (count == MOST_KEY_COLUMNS)
            REJECT(d->reader, open, "A key may have at most %d parts.", MOST_KEY_COLUMNS);
        lexer_advance(l);
        parts[count++] = operand_read(d, l);
    } while (l->current.kind == TOKEN_COMMA);
    lexer_close_bracket(l, open);
    if (!lexer_sees(l, "in not"))
        REJECT(d->reader, open, "\"in\" must follow these keys, as in \"(i,j) in arcs\".");
    return count;
}

static bool read_comparisons(draft *d, lexer *l) {
    span place = l->current.text;
    element parts[MOST_KEY_COLUMNS];
    int count = read_keys(d, l, parts);
    bool negated = lexer_accept_word(l, "not");
    if (lexer_accept_word(l, "in")) {
        index_set set = index_set_read(d, l, count);
        return set_holds(d, &set, parts, count) != negated;
    }
    if (negated)
        REJECT(d->reader, l->previous.text, "\"in\" must follow this \"not\".");
    if (!is_comparison(l->current.kind)) {
        double truth = element_number(d->reader, parts);
        if (isnan(truth))
            REJECT(d->reader, place,
                   "This is the text \"%s\", not true or false. Compare it with ==.",
                   shown(parts->key.text).text);
        return truth != 0;
    }
    bool holds = true;
    while (is_comparison(l->current.kind)) {
        token comparison = l->current;
        lexer_advance(l);
        element right = operand_read(d, l);
        holds &= compares(d, parts, comparison, &right);
        *parts = right;
    }
    return holds;
}

bool test_read(draft *d, lexer *l) {
    bool negated = false;
    while (lexer_accept_word(l, "not"))
        negated = !negated;
    span open = l->current.text;
    if (l->current.kind != TOKEN_OPEN || !opens_condition(*l))
        return read_comparisons(d, l) != negated;
    reader_enter(d->reader, open);
    lexer_advance(l);
    bool holds = condition_read(d, l);
    if (!lexer_accept(l, TOKEN_CLOSE))
        REJECT(d->reader, open, "This bracket is never closed.");
    reader_leave(d->reader);
    return holds != negated;
}

void skip_test(lexer *l) {
    while (!lexer_ends_clause(l) || lexer_sees(l, "in not"))
        lexer_skip(l);
}

bool condition_read(draft *d, lexer *l) {
    bool any = false;
    do {
        bool all = !any;
        do {
            if (all)
                all = test_read(d, l);
            else
                skip_test(l);
        } while (lexer_accept_word(l, "and"));
        any |= all;
    } while (lexer_accept_word(l, "or"));
    return any;
}
