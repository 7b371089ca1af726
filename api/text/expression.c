/* Recursive descent over
 *
 *   expression = term {("+" | "-") term}
 *   term       = factor {("*" | "/") factor | factor}
 *   factor     = {"+" | "-"} atom [superscript | "^" factor]
 *   atom       = number ["%"] | name | call | "(" expression ")"
 *
 * A product with no sign is read only where every reader would take it the same way. */
#include "text/expression.h"

#include "algebra/function.h"
#include "algebra/multiply.h"
#include "base/typed.h"
#include "text/call.h"
#include "text/doubts.h"
#include "text/neighbours.h"

static sum read_terms(draft *d, lexer *l);

/* A name before "(" is a product, as in x(1 - x), unless it looks like an index. */
static void check_not_index(const lexer *l) {
    span name = l->previous.text;
    lexer ahead = *l;
    lexer_advance(&ahead);
    bool is_index =
        ahead.current.kind == TOKEN_NUMBER || reader_binding(l->reader, ahead.current.text);
    lexer_advance(&ahead);
    if (is_index && lexer_accept(&ahead, TOKEN_CLOSE))
        REJECT(l->reader, lexer_since(&ahead, name.start),
               "\"%s\" may be an index or a product. Write an index in square brackets, as in "
               "x[1], or put in a *.",
               shown(lexer_since(&ahead, name.start)).text);
}

static sum read_name(draft *d, lexer *l) {
    token before = l->previous;
    lexer_advance(l);
    if (l->current.kind != TOKEN_OPEN)
        return name_value(d, &l->previous);
    lexer start = *l;
    start.current = l->previous;
    start.previous = before;
    sum value;
    if (call_read(d, &start, &value)) {
        *l = start;
        return value;
    }
    check_not_index(l);
    size_t uses = d->scope->variable_uses;
    value = name_value(d, &l->previous);
    if (d->scope->variable_uses > uses)
        d->variables.items[d->scope->last_variable].uses_as_function++;
    return value;
}

static bool is_percentage(token t) {
    return t.kind == TOKEN_NUMBER && span_end(t.text)[-1] == '%';
}

static sum read_number(draft *d, lexer *l) {
    token number = l->current;
    const char *end = span_end(number.text);
    lexer_advance(l);
    if (!l->commas_separate && has_decimal_comma((span){end - 1, l->end - end < 2 ? 1 : 3}))
        fail_separator(d->reader, span_between(number.text.start, span_end(lexer_peek(l).text)));
    if (isinf(number.value))
        fail_overflow(d->reader, number.text);
    ball value = ball_of_digits(number.text, number.value);
    if (is_percentage(number))
        value = ball_divide(value, ball_exact(100));
    else
        doubts_note_number(d, number.text);
    if (d->trace)
        trace_number(d, value.high, number.text);
    return sum_constant(value);
}

static sum read_group(draft *d, lexer *l) {
    span open = l->current.text;
    bool outer_commas = l->commas_separate;
    reader_enter(d->reader, open);
    lexer_advance(l);
    l->commas_separate = false;
    sum value = read_terms(d, l);
    l->commas_separate = outer_commas;
    lexer_close_bracket(l, open);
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

static _Noreturn void fail_power_of_e(reader *r, span place) {
    REJECT(r, place,
           "There is no constant e: write e^x as exp(x). If e is a variable, write exp(x*log(e)).");
}

static bool sees_power_of_e(const draft *d, const lexer *l) {
    span name = l->current.text;
    if (!span_is(name, "e") || lexer_peek(l).kind != TOKEN_POWER || is_known_word(d, name))
        return false;
    if (d->declared && draft_find(d, name) < 0)
        fail_power_of_e(d->reader, name);
    return true;
}

/* `constant_power` is set if the factor is a number raised with ^. */
static sum read_factor(draft *d, lexer *l, bool *constant_power) {
    static const operation minus_one = {OP_NUMBER, .value = -1};
    const char *signs = l->current.text.start;
    bool negative = false;
    for (; is_sign(l->current.kind); lexer_advance(l))
        negative ^= l->current.kind == TOKEN_MINUS;
    const char *start = l->current.text.start;
    bool raises_e = sees_power_of_e(d, l);
    sum value = read_atom(d, l);
    const operation *base = trace_last(d);
    *constant_power = l->current.kind == TOKEN_POWER && sum_is_constant(&value) && !base;
    if (l->current.kind == TOKEN_SUPERSCRIPT || l->current.kind == TOKEN_POWER) {
        token sign = l->current;
        reader_enter(d->reader, sign.text);
        lexer_advance(l);
        sum exponent = sign.kind == TOKEN_POWER ? read_factor(d, l, &(bool){false})
                                                : sum_constant(ball_exact(sign.value));
        reader_leave(d->reader);
        if (base && sign.kind == TOKEN_SUPERSCRIPT)
            trace_number(d, sign.value, sign.text);
        if (raises_e && !sum_is_constant(&exponent))
            fail_power_of_e(d->reader, lexer_since(l, start));
        sum_power(d, &value, &exponent, lexer_since(l, start));
        if (base)
            trace_operation(d, OP_POWER, base, &value, lexer_since(l, start));
    }
    if (negative)
        sum_negate(&value);
    if (negative && base)
        trace_operation(d, OP_MULTIPLY, &minus_one, &value, lexer_since(l, signs));
    return value;
}

/* Fails unless the current token may multiply what is before it with no sign between. */
static void check_implied_product(const lexer *l, const char *start, bool divided,
                                  bool constant_power) {
    span both = span_between(l->previous.text.start, span_end(l->current.text));
    span all = span_between(start, span_end(l->current.text));
    if (l->previous.kind == TOKEN_NAME && l->current.kind == TOKEN_NAME &&
        (span_is_among(l->previous.text, "for forall sum") || lexer_sees(l, "in for")))
        REJECT(l->reader, both,
               "A generator is written as in sum(x[i] for i in 1..n), or x[i,j] >= 0 for (i,j) in "
               "arcs. "
               "For a product, put in a *.");
    if ((lexer_sees(l, "if") && lexer_word_is_no_factor(l)) ||
        (l->current.kind != TOKEN_OPEN && span_is_any_case(l->previous.text, "if")))
        REJECT(l->reader, both,
               "A condition comes before a whole constraint, as in: if open == 0 then flow <= 0. "
               "As a filter, \"if\" follows a \"for\".");
    if (is_percentage(l->previous))
        REJECT(
            l->reader, both,
            "A sign is missing after the %% in \"%s\". For a product, put in a *. Start a comment "
            "with #, and write a remainder as mod(a, b).",
            shown(both).text);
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

static void note_factor(draft *d, int variable) {
    if (variable >= 0)
        d->variables.items[variable].stands_as_data = true;
}

static sum read_term(draft *d, lexer *l) {
    const char *start = l->current.text.start;
    bool constant_power, divided = false;
    size_t uses = d->scope->variable_uses;
    sum value = read_factor(d, l, &constant_power);
    for (;;) {
        token_kind kind = l->current.kind;
        if (kind == TOKEN_NAME && (l->in_clause ? lexer_ends_clause(l) : lexer_sees_generator(l)))
            break;
        if (l->in_logic && lexer_sees_connective(l))
            break;
        if (kind == TOKEN_NUMBER || kind == TOKEN_NAME || kind == TOKEN_OPEN)
            check_implied_product(l, start, divided, constant_power);
        else if (!lexer_accept(l, TOKEN_TIMES) && !lexer_accept(l, TOKEN_OVER))
            break;
        divided = kind == TOKEN_OVER;
        int left = lone_variable(d, &value, uses);
        size_t uses_before = d->scope->variable_uses;
        const operation *before = trace_last(d);
        sum next = read_factor(d, l, &constant_power);
        if (!sum_is_constant(&value) && !sum_is_constant(&next)) {
            note_factor(d, left);
            note_factor(d, lone_variable(d, &next, uses_before));
        }
        (divided ? sum_divide : sum_multiply)(d, &value, &next, lexer_since(l, start));
        if (before)
            trace_operation(d, divided ? OP_DIVIDE : OP_MULTIPLY, before, &value,
                            lexer_since(l, start));
    }
    if (sum_is_one_fraction(&value))
        sum_label(d->reader, &value, lexer_since(l, start));
    return value;
}

static sum read_terms(draft *d, lexer *l) {
    const char *first = l->current.text.start;
    sum total = read_term(d, l);
    while (is_sign(l->current.kind)) {
        double sign = l->current.kind == TOKEN_MINUS ? -1 : 1;
        lexer_advance(l);
        const char *start = l->current.text.start;
        const operation *before = trace_last(d);
        sum term = read_term(d, l);
        sum_add(d->reader, &total, &term, ball_exact(sign), lexer_since(l, start));
        sum_release(d->reader, &term);
        if (before)
            trace_operation(d, sign < 0 ? OP_SUBTRACT : OP_ADD, before, &total,
                            lexer_since(l, first));
    }
    return total;
}

void expression_prepare(draft *d) {
    d->scope = NEW(d->reader, scope, 1);
    *d->scope = (scope){.read_expression = read_terms, .read_neighbour = neighbour_read};
}

typedef struct {
    draft *draft;
    lexer *lexer, start;
    bool was_read;
} whole_expression;

static sum read_whole(void *context) {
    whole_expression *e = context;
    *e->lexer = e->start;
    e->draft->scope->is_rereading = e->was_read;
    sum value = read_terms(e->draft, e->lexer);
    e->draft->scope->is_rereading = false;
    e->was_read = true;
    return value;
}

sum expression_read(draft *d, lexer *l) {
    return sum_read(d, read_whole, &(whole_expression){d, l, *l, false});
}

void expression_expect_end(const lexer *l) {
    if (l->current.kind != TOKEN_END)
        fail_stray(l);
}

sum expression_read_all(draft *d, span text) {
    lexer l = lexer_open(d->reader, text);
    sum value = expression_read(d, &l);
    expression_expect_end(&l);
    return value;
}
