/* Recursive descent over
 *
 *   expression = term {("+" | "-") term}
 *   term       = factor {("*" | "/") factor | factor}
 *   factor     = {"+" | "-"} atom [superscript | "^" factor]
 *   atom       = number | name | "(" expression ")"
 *
 * A product with no sign is read only where every reader would take it the same way. */
#include "text/expression.h"

#include "text/doubts.h"

#include <math.h>

static span since(const lexer *l, const char *start) {
    return span_between(start, span_end(l->previous.text));
}

bool is_infinity(const draft *d, token word) {
    return word.kind == TOKEN_NAME && span_is_among(word.text, "inf infinity ∞") &&
           draft_find(d, word.text) < 0;
}

int expression_variable(draft *d, token name) {
    span packed = token_name(d->reader, name);
    int index = draft_find(d, packed);
    if (index < 0 && packed.start != name.text.start)
        index = draft_find(d, name.text);
    if (index >= 0)
        return index;
    if (span_is_any_case(packed, "nan"))
        REJECT(d->reader, name.text,
               "NaN is not a number. Find what made it, such as 0/0 or missing data, and give the "
               "real value.");
    if (is_infinity(d, name))
        REJECT(d->reader, name.text,
               "Infinity can only be a whole side of a constraint, as in x <= inf.");
    if (d->declared)
        draft_fail_unknown(d, packed, name.text);
    return draft_add_variable(d, packed, name.text);
}

/* A name before "(" is a product, as in x(1 - x), unless it looks like a function or an index. */
static void check_not_call(const draft *d, const lexer *l) {
    static const char functions[] =
        "sqrt abs exp log ln log2 log10 sin cos tan asin acos atan sinh "
        "cosh tanh min max pow sum prod norm floor ceil round sign";
    span name = l->previous.text;
    if (span_is_among(name, functions) && !(d->declared && draft_find(d, name) >= 0))
        REJECT(d->reader, name,
               "The function %s is not a ratio of quadratics. An expression has numbers, names and "
               "+ - * / ^ ( ).",
               shown(name).text);
    lexer ahead = *l;
    lexer_advance(&ahead);
    if (lexer_accept(&ahead, TOKEN_NUMBER) && lexer_accept(&ahead, TOKEN_CLOSE))
        REJECT(d->reader, since(&ahead, name.start),
               "\"%s\" may be an index or a product. Write an index in square brackets, as in "
               "x[1], or put in a *.",
               shown(since(&ahead, name.start)).text);
}

static sum read_name(draft *d, lexer *l) {
    lexer_advance(l);
    bool called = l->current.kind == TOKEN_OPEN;
    if (called)
        check_not_call(d, l);
    int index = expression_variable(d, l->previous);
    d->variables.items[index].uses++;
    d->variables.items[index].uses_as_function += called;
    return sum_variable(d->reader, index);
}

static sum read_number(draft *d, lexer *l) {
    token number = l->current;
    if (isinf(number.value))
        fail_overflow(d->reader, number.text);
    doubts_note_number(d, number.text);
    lexer_advance(l);
    return sum_constant(number.value);
}

static sum read_group(draft *d, lexer *l) {
    span open = l->current.text;
    reader_enter(d->reader, open);
    lexer_advance(l);
    sum value = expression_read(d, l);
    if (l->current.kind == TOKEN_COMMA)
        expression_expect_end(l);
    if (l->current.kind != TOKEN_CLOSE)
        REJECT(d->reader, open, "This bracket is never closed.");
    if ((*open.start == '[') != (*l->current.text.start == ']'))
        REJECT(d->reader, l->current.text, "This bracket does not match the %s before it.",
               shown(open).text);
    lexer_advance(l);
    reader_leave(d->reader);
    return value;
}

static sum read_atom(draft *d, lexer *l) {
    switch (l->current.kind) {
    case TOKEN_NUMBER:
        return read_number(d, l);
    case TOKEN_NAME:
        return read_name(d, l);
    case TOKEN_OPEN:
        return read_group(d, l);
    case TOKEN_END:
        if (l->previous.text.length == 0)
            REJECT(d->reader, l->current.text, "The expression is empty.");
        REJECT(d->reader, l->previous.text, "A number, a name or ( must follow \"%s\".",
               shown(l->previous.text).text);
    default:
        REJECT(d->reader, l->current.text, "A number, a name or ( must come here, not \"%s\".",
               shown(l->current.text).text);
    }
}

/* `constant_power` is set if the factor is a number raised with ^. */
static sum read_factor(draft *d, lexer *l, bool *constant_power) {
    bool negative = false;
    for (; is_sign(l->current.kind); lexer_advance(l))
        negative ^= l->current.kind == TOKEN_MINUS;
    const char *start = l->current.text.start;
    sum value = read_atom(d, l);
    *constant_power = l->current.kind == TOKEN_POWER && sum_is_constant(&value);
    if (lexer_accept(l, TOKEN_SUPERSCRIPT)) {
        sum exponent = sum_constant(l->previous.value);
        sum_power(d->reader, &value, &exponent, since(l, start));
    } else if (lexer_accept(l, TOKEN_POWER)) {
        reader_enter(d->reader, l->previous.text);
        sum exponent = read_factor(d, l, &(bool){false});
        reader_leave(d->reader);
        sum_power(d->reader, &value, &exponent, since(l, start));
    }
    if (negative)
        value.scale = -value.scale;
    return value;
}

/* Fails unless the current token may multiply what is before it with no sign between. */
static void check_implied_product(const lexer *l, const char *start, bool divided,
                                  bool constant_power) {
    span both = span_between(l->previous.text.start, span_end(l->current.text));
    span all = span_between(start, span_end(l->current.text));
    if (l->current.kind == TOKEN_NUMBER && l->previous.kind == TOKEN_NUMBER)
        REJECT(l->reader, both,
               "Two numbers stand side by side in \"%s\". Put a sign between them, or write one "
               "number with no spaces.",
               shown(both).text);
    if (l->current.kind == TOKEN_NUMBER ||
        (l->current.kind == TOKEN_NAME && l->previous.kind == TOKEN_NAME))
        REJECT(l->reader, both, "A sign is missing in \"%s\". For a product, put in a *.",
               shown(both).text);
    if (divided)
        REJECT(l->reader, all,
               "\"%s\" can be read two ways, as 1/2x can be (1/2)*x or 1/(2*x). Put in brackets or "
               "a *.",
               shown(all).text);
    if (constant_power)
        REJECT(l->reader, all,
               "\"%s\" can be read two ways, as 2^3x can be (2^3)*x or 2^(3*x). Put in a *.",
               shown(all).text);
}

static sum read_term(draft *d, lexer *l) {
    const char *start = l->current.text.start;
    bool constant_power, divided = false;
    sum value = read_factor(d, l, &constant_power);
    for (;;) {
        token_kind kind = l->current.kind;
        if (kind == TOKEN_NUMBER || kind == TOKEN_NAME || kind == TOKEN_OPEN)
            check_implied_product(l, start, divided, constant_power);
        else if (!lexer_accept(l, TOKEN_TIMES) && !lexer_accept(l, TOKEN_OVER))
            break;
        divided = kind == TOKEN_OVER;
        sum factor = read_factor(d, l, &constant_power);
        (divided ? sum_divide : sum_multiply)(d->reader, &value, &factor, since(l, start));
    }
    sum_label(&value, since(l, start));
    return value;
}

sum expression_read(draft *d, lexer *l) {
    sum total = read_term(d, l);
    while (is_sign(l->current.kind)) {
        double sign = l->current.kind == TOKEN_MINUS ? -1 : 1;
        lexer_advance(l);
        const char *start = l->current.text.start;
        sum term = read_term(d, l);
        sum_add(d->reader, &total, &term, sign, since(l, start));
    }
    return total;
}

void expression_expect_end(const lexer *l) {
    token extra = l->current;
    if (extra.kind == TOKEN_END)
        return;
    if (extra.kind == TOKEN_CLOSE)
        REJECT(l->reader, extra.text, "This bracket closes nothing.");
    if (is_comparison(extra.kind))
        REJECT(l->reader, extra.text,
               "A comparison cannot be part of this expression. Put it among the constraints, "
               "which in a text model follow \"subject to\".");
    if (extra.kind == TOKEN_COMMA)
        REJECT(l->reader, extra.text,
               "A comma has no meaning here. If it is a decimal comma, write a point, as in 1.5.");
    REJECT(l->reader, extra.text, "\"%s\" has no meaning here.", shown(extra.text).text);
}

sum expression_read_all(draft *d, span text) {
    lexer l = lexer_open(d->reader, text);
    sum value = expression_read(d, &l);
    expression_expect_end(&l);
    return value;
}
