/*   condition = clause {"or" clause}
 *   clause    = test {"and" test}
 *   test      = {"not"} ("(" condition ")" | key {comparison key} | key ["not"] "in" set)
 *
 * What cannot change the outcome is passed over, so "t > 1 and d[t-1] > 0" is safe. */
#include "text/condition.h"

#include <string.h>

static const char a_filter[] = "a filter";

static double range_end_read(draft *d, lexer *l) {
    const char *start = l->current.text.start;
    double end = ball_round(constant_read(d, l, "a range"));
    if (end != floor(end))
        REJECT(d->reader, lexer_since(l, start),
               "A range runs over whole numbers, not from or to %s.", number_to_text(end).text);
    return end;
}

/* columns(T) is the keys of T's first row. */
static index_set read_columns(draft *d, lexer *l) {
    lexer_advance(l);
    span open = l->current.text;
    lexer_advance(l);
    span name = l->current.text;
    const data_value *rows = collection_read(d, l);
    const data_value *first = data_count(rows) > 0 ? data_item_at(rows, 0) : rows;
    if (data_kind_of(first) != DATA_COLLECTION)
        REJECT(d->reader, name, "\"%s\" is not a table, so it has no columns.", shown(name).text);
    lexer_close_bracket(l, open);
    return (index_set){first, 0, data_count(first)};
}

bool sees_columns(const lexer *l) {
    return lexer_sees(l, "columns") && lexer_peek(l).kind == TOKEN_OPEN;
}

index_set index_set_read(draft *d, lexer *l) {
    if (sees_columns(l))
        return read_columns(d, l);
    token_kind next = l->current.kind == TOKEN_NAME ? lexer_peek(l).kind : TOKEN_DOTS;
    if (next != TOKEN_DOTS && next != TOKEN_OPEN && next != TOKEN_TIMES && next != TOKEN_OVER &&
        next != TOKEN_POWER && !is_sign(next)) {
        const data_value *keys = collection_read(d, l);
        return (index_set){keys, 0, data_count(keys)};
    }
    const char *start = l->current.text.start;
    if (lexer_sees(l, "range") || *start == '[')
        REJECT(d->reader, l->current.text,
               "An index runs over the keys of data, or over a range written as 1..n.");
    double first = range_end_read(d, l);
    if (!lexer_accept(l, TOKEN_DOTS))
        REJECT(d->reader, lexer_since(l, start), "A range has two ends, as in 1..n.");
    return (index_set){NULL, first, fmax(0, range_end_read(d, l) - first + 1)};
}

static bool is_member(data_key key, index_set set) {
    if (set.keys)
        return data_find(set.keys, key);
    return key.number == floor(key.number) && key.number >= set.first &&
           key.number < set.first + set.count;
}

static double number_in(data_key key) {
    double number = key.number;
    return isnan(number) && !number_from_text(key.text, &number) ? NAN : number;
}

/* Two texts are equal only if they are spelt alike, since 007 and 7 may be different codes. */
static bool compares(reader *r, data_key a, token comparison, data_key b) {
    bool is_order = comparison.kind != TOKEN_EQUAL && comparison.kind != TOKEN_UNEQUAL;
    bool both_text = a.text.start && b.text.start;
    double x = number_in(a), y = number_in(b);
    int order = (x > y) - (x < y);
    if (isnan(x) || isnan(y) || (both_text && !is_order)) {
        number_text left, right;
        span s = key_text(a, &left), t = key_text(b, &right);
        if (is_order && !both_text)
            REJECT(r, comparison.text, "This compares a number with the text \"%s\".",
                   shown(isnan(x) ? s : t).text);
        order = memcmp(s.start, t.start, s.length < t.length ? s.length : t.length);
        order = order ? order : (s.length > t.length) - (s.length < t.length);
    }
    token_kind kind = comparison.kind;
    if (order == 0)
        return kind == TOKEN_EQUAL || kind == TOKEN_AT_MOST || kind == TOKEN_AT_LEAST;
    return kind == TOKEN_UNEQUAL || (order < 0 ? kind == TOKEN_BELOW || kind == TOKEN_AT_MOST
                                               : kind == TOKEN_ABOVE || kind == TOKEN_AT_LEAST);
}

/* Whether the bracket that opens here holds a condition, and not arithmetic. */
static bool opens_condition(lexer ahead) {
    if (ahead.current.kind != TOKEN_OPEN)
        return false;
    span open = ahead.current.text;
    lexer_skip(&ahead);
    reader_spend_bytes(ahead.reader, (double)lexer_since(&ahead, open.start).length, open);
    token_kind next = ahead.current.kind;
    return lexer_ends_clause(&ahead) && !is_comparison(next) && !lexer_sees(&ahead, "in not");
}

static bool read_comparisons(draft *d, lexer *l) {
    span place = l->current.text;
    data_key left = key_read(d, l, a_filter);
    bool negated = lexer_accept_word(l, "not");
    if (lexer_accept_word(l, "in"))
        return is_member(left, index_set_read(d, l)) != negated;
    if (negated)
        REJECT(d->reader, l->previous.text, "\"in\" must follow this \"not\".");
    if (!is_comparison(l->current.kind) && isnan(number_in(left)))
        REJECT(d->reader, place, "This is the text \"%s\", not true or false. Compare it with ==.",
               shown(left.text).text);
    bool holds = is_comparison(l->current.kind) || number_in(left) != 0;
    while (is_comparison(l->current.kind)) {
        token comparison = l->current;
        lexer_advance(l);
        data_key right = key_read(d, l, a_filter);
        holds &= compares(d->reader, left, comparison, right);
        left = right;
    }
    return holds;
}

static bool read_test(draft *d, lexer *l) {
    bool negated = false;
    while (lexer_accept_word(l, "not"))
        negated = !negated;
    span open = l->current.text;
    if (!opens_condition(*l))
        return read_comparisons(d, l) != negated;
    reader_enter(d->reader, open);
    lexer_advance(l);
    bool holds = condition_read(d, l);
    if (!lexer_accept(l, TOKEN_CLOSE))
        REJECT(d->reader, open, "This bracket is never closed.");
    reader_leave(d->reader);
    return holds != negated;
}

static void skip_test(lexer *l) {
    while (!lexer_ends_clause(l) || lexer_sees(l, "in not"))
        lexer_skip(l);
}

bool condition_read(draft *d, lexer *l) {
    bool any = false;
    do {
        bool all = !any;
        do {
            if (all)
                all = read_test(d, l);
            else
                skip_test(l);
        } while (lexer_accept_word(l, "and"));
        any |= all;
    } while (lexer_accept_word(l, "or"));
    return any;
}
