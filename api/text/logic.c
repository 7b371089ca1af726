/*   claim        = "if" alternatives "then" claim ["else" claim] | alternatives
 *   alternatives = clause {"or" clause}
 *   clause       = part {"and" part}
 *   part         = "(" claim ")" | chain | a filter's test; in a condition also "not" part
 *
 * What data has decided is passed over, so "if t > 1 then x[t] >= x[t-1]" has no x[0]. */
#include "text/logic.h"

#include "algebra/choice.h"
#include "draft/constraint_label.h"
#include "text/chain.h"
#include "text/condition.h"

#include <string.h>

typedef struct {
    draft *draft;
    lexer *lexer;
    bool in_condition;
} parser;

/* A chain as it was typed, in case that it turns out to hold by itself. */
typedef struct {
    chain chain;
    index_list met;
} typed_chain;

bool may_have_logic(span text) {
    for (const char *at = text.start, *end = span_end(text); at < end; at++) {
        char letter = (char)(*at | 0x20);
        if ((letter == 'o' || letter == 'a' || letter == 't' || letter == 'e') &&
            (at == text.start || (at[-1] | 0x20) < 'a' || (at[-1] | 0x20) > 'z') &&
            span_is_among(word_at(at, end), "or and then else"))
            return true;
    }
    return false;
}

static bool ends_statement(const lexer *l) {
    token_kind kind = l->current.kind;
    return kind == TOKEN_END || kind == TOKEN_COMMA || kind == TOKEN_SEMICOLON ||
           kind == TOKEN_CLOSE || lexer_sees_generator(l);
}

static bool ends_part(const lexer *l) {
    return ends_statement(l) || lexer_sees_connective(l);
}

/* Whether a bracket opens here that is a whole part, and not the start of a side. */
static bool opens_claim(lexer ahead) {
    if (ahead.current.kind != TOKEN_OPEN)
        return false;
    span open = ahead.current.text;
    lexer_skip(&ahead);
    reader_spend_bytes(ahead.reader, (double)lexer_since(&ahead, open.start).length, open);
    return ends_part(&ahead);
}

static bool compares_within(lexer ahead) {
    lexer end = ahead;
    lexer_skip(&end);
    while (ahead.current.text.start < end.previous.text.start && !lexer_sees_generator(&ahead) &&
           !is_comparison(ahead.current.kind))
        lexer_advance(&ahead);
    return is_comparison(ahead.current.kind);
}

/* "2 or" is a product with a variable of that name, unless it cannot be, or comparisons stand on
 * both sides of it. */
static bool has_logic(lexer ahead) {
    const char *start = ahead.current.text.start;
    bool compared = lexer_sees(&ahead, "if"), joined = false;
    bool found = opens_claim(ahead) && compares_within(ahead);
    for (; !found && !ends_statement(&ahead); lexer_skip(&ahead)) {
        bool compares = is_comparison(ahead.current.kind) ||
                        (ahead.current.kind == TOKEN_OPEN && compares_within(ahead));
        found = compares && joined;
        compared |= compares;
        if (ahead.current.text.start > start && lexer_sees_connective(&ahead)) {
            token_kind next = lexer_peek(&ahead).kind;
            joined |= compared && (is_sign(next) || next == TOKEN_OPEN);
            found = ahead.previous.kind == TOKEN_NAME || ahead.previous.kind == TOKEN_STRING ||
                    lexer_word_is_no_factor(&ahead);
        }
    }
    reader_spend_bytes(ahead.reader, (double)(ahead.current.text.start - start),
                       ahead.current.text);
    return found;
}

static bool accept_keyword(const parser *p, const char *word) {
    if (!lexer_accept_word(p->lexer, word))
        return false;
    scope *s = p->draft->scope;
    span typed = p->lexer->previous.text;
    if (lookup_find(&s->connectives, typed) < 0)
        lookup_add(p->draft->reader, &s->connectives, typed);
    return true;
}

/* Passes all up to one of the words, or the end. An "else" belongs to the nearest "then". */
static void skip_to(lexer *l, const char *words) {
    for (int open = 0; !ends_statement(l); lexer_skip(l)) {
        if (!lexer_sees_connective(l))
            continue;
        if (open == 0 && lexer_sees(l, words))
            return;
        open += lexer_sees(l, "then") - lexer_sees(l, "else");
    }
}

static bool is_given(draft *d, const lexer *l) {
    const token *name = &l->current;
    if (lexer_sees(l, "in not") || lexer_peek(l).kind == TOKEN_OPEN)
        return !lexer_sees(l, "if") && draft_find(d, name->text) < 0;
    if (!is_known_word(d, name->root))
        return false;
    if (lookup_find(&d->scope->value_roots, name->root) < 0)
        return true;
    meaning m;
    name_resolve(d, name, &m);
    return m.kind != MEANS_VALUE ? m.kind != MEANS_VARIABLE : sum_is_constant(&m.value->value);
}

/* Whether the part names only data, and so may compare text, as a filter does. */
static bool is_filter(draft *d, lexer l) {
    lexer end = l;
    skip_to(&end, "or and then else");
    bool has_name = false;
    for (lexer ahead = l;
         ahead.current.text.start < end.current.text.start && ahead.current.kind != TOKEN_END;
         lexer_advance(&ahead))
        if (lexer_sees_generator(&ahead))
            return false;
    for (; l.current.text.start < end.current.text.start && l.current.kind != TOKEN_END;
         lexer_advance(&l)) {
        has_name |= l.current.kind == TOKEN_NAME;
        if (l.current.kind == TOKEN_NAME && !is_given(d, &l))
            return false;
    }
    return has_name;
}

static claim *read_filter(const parser *p) {
    lexer *l = p->lexer;
    bool outer_commas = l->commas_separate;
    l->in_clause = l->commas_separate = true;
    bool holds = test_read(p->draft, l);
    l->in_clause = false;
    l->commas_separate = outer_commas;
    return claim_truth(p->draft->reader, holds);
}

/* Infinite if the side is, as a limit of 1e20 or more is too. */
static double size_of(const draft *d, const side *s, const side *other, int direction) {
    double number = s->value.whole.constant.high;
    if (isinf(number) || !sum_is_constant(&s->value) || sum_is_constant(&other->value))
        return number;
    return draft_side(d, sum_constant_value(&s->value).high, direction, s->text);
}

static claim *compare(const parser *p, const side *left, const side *right, index_list met) {
    reader *r = p->draft->reader;
    token_kind sign = right->before.kind;
    span place = span_between(left->text.start, span_end(right->text));
    int rise = (sign == TOKEN_AT_MOST || sign == TOKEN_BELOW) -
               (sign == TOKEN_AT_LEAST || sign == TOKEN_ABOVE);
    double a = size_of(p->draft, left, right, -rise), b = size_of(p->draft, right, left, rise);
    sum excess = sum_constant(ball_exact((a > b) - (a < b)));
    if (isfinite(a) && isfinite(b)) {
        excess = sum_copy(r, &left->value, place);
        sum_add(r, &excess, &right->value, ball_exact(-1), place);
    } else if (isfinite(a) || isfinite(b)) {
        sum_add(r, &excess, isfinite(a) ? &left->value : &right->value, ball_exact(0), place);
    }
    claim_kind kind = sign == TOKEN_EQUAL || sign == TOKEN_UNEQUAL ? CLAIM_EQUAL
                      : sign == TOKEN_BELOW || sign == TOKEN_ABOVE ? CLAIM_ABOVE
                                                                   : CLAIM_AT_LEAST;
    bool side_is_left = sum_is_constant(&left->value) && !sum_is_constant(&right->value);
    claim *c = claim_of_sides(r, kind, &excess, rise > 0, side_is_left, met, place);
    c->must_be_whole = p->in_condition;
    return sign == TOKEN_UNEQUAL ? claim_not(r, c) : c;
}

static claim *read_comparisons(const parser *p) {
    draft *d = p->draft;
    typed_chain *typed = reader_copy(d->reader, &(typed_chain){0}, 1, sizeof *typed);
    d->met = &typed->met;
    chain_read(d, p->lexer, &typed->chain);
    d->met = NULL;
    check_shared_range(p->lexer, &typed->chain);
    const side *sides = typed->chain.sides.items;
    claim *all = claim_truth(d->reader, true);
    bool is_strict = false;
    for (int k = 1; k < typed->chain.sides.count; k++) {
        all =
            claim_join(d->reader, CLAIM_ALL, all, compare(p, &sides[k - 1], &sides[k], typed->met));
        is_strict |= sides[k].before.kind == TOKEN_BELOW || sides[k].before.kind == TOKEN_ABOVE;
    }
    all->origin = is_strict || p->in_condition || claim_is(all, true) ? NULL : typed;
    return all;
}

static claim *read_claim(parser *p);

static claim *read_part(parser *p) {
    lexer *l = p->lexer;
    reader *r = p->draft->reader;
    span first = l->current.text;
    bool negated = false;
    while (p->in_condition && accept_keyword(p, "not"))
        negated = !negated;
    claim *c;
    if (opens_claim(*l)) {
        span open = l->current.text;
        lexer_advance(l);
        c = read_claim(p);
        lexer_close_bracket(l, open);
    } else if (lexer_sees(l, "if") && lexer_word_is_no_factor(l)) {
        REJECT(r, first, "Put brackets round this \"if … then …\", to show where it ends.");
    } else {
        c = is_filter(p->draft, *l) ? read_filter(p) : read_comparisons(p);
    }
    return negated ? claim_not(r, c) : c;
}

static claim *read_joined(parser *p, claim_kind kind) {
    bool is_any = kind == CLAIM_ANY;
    claim *all = claim_truth(p->draft->reader, !is_any);
    do
        if (claim_is(all, is_any))
            skip_to(p->lexer, is_any ? "or then else" : "or and then else");
        else
            all = claim_join(p->draft->reader, kind, all,
                             is_any ? read_joined(p, CLAIM_ALL) : read_part(p));
    while (accept_keyword(p, is_any ? "or" : "and"));
    return all;
}

static claim *read_branch(parser *p, bool is_ruled_out) {
    if (!is_ruled_out)
        return read_claim(p);
    skip_to(p->lexer, "else");
    return claim_truth(p->draft->reader, true);
}

static claim *read_if(parser *p) {
    reader *r = p->draft->reader;
    span word = p->lexer->previous.text;
    claim *condition = read_joined(&(parser){p->draft, p->lexer, true}, CLAIM_ANY);
    if (!accept_keyword(p, "then"))
        REJECT(r, word, "This \"if\" needs a \"then\", as in: if open == 0 then flow <= 0.");
    claim *then = read_branch(p, claim_is(condition, false));
    claim *otherwise = accept_keyword(p, "else") ? read_branch(p, claim_is(condition, true)) : NULL;
    return claim_if(r, condition, then, otherwise);
}

static claim *read_claim(parser *p) {
    reader_enter(p->draft->reader, p->lexer->current.text);
    claim *c = accept_keyword(p, "if") ? read_if(p) : read_joined(p, CLAIM_ANY);
    reader_leave(p->draft->reader);
    return c;
}

/* A chain that is left with no alternative is an ordinary constraint, or a bound. */
static void add_claim(draft *d, claim *c, const char *label, span text) {
    typed_chain *typed = c->origin;
    if (typed) {
        for (int k = 0; k < typed->met.count; k++)
            d->is_demanded.items[typed->met.items[k] - FIRST_DEFINED] = true;
        typed->chain.label = label;
        chain_add(d, &typed->chain);
    } else if (c->kind == CLAIM_ALL) {
        for (int k = 0; k < c->parts.count; k++)
            add_claim(d, c->parts.items[k], label, text);
    } else {
        choice_add(d, c, label ? label : constraint_label(d->reader, text), text);
    }
}

static void check_comma(const lexer *l) {
    if (l->current.kind != TOKEN_COMMA)
        return;
    lexer ahead = *l;
    lexer_advance(&ahead);
    if (!ends_statement(&ahead) && !lexer_sees(&ahead, "if") &&
        lexer_peek(&ahead).kind != TOKEN_COLON)
        REJECT(l->reader, l->current.text,
               "What follows this comma may depend on the \"if\" or not. Write \"and\" if it does, "
               "and a semicolon if not.");
}

/* "x == -1 or +1" would make a variable of the word, and so would "; else -x <= 2". */
static void note_stray_words(draft *d, lexer ahead) {
    for (const char *start = ahead.current.text.start; !ends_statement(&ahead); lexer_skip(&ahead))
        if ((ahead.current.text.start == start ? lexer_sees(&ahead, "or and then else")
                                               : lexer_sees_connective(&ahead)) &&
            is_sign(lexer_peek(&ahead).kind) && draft_find(d, ahead.current.text) < 0)
            PUSH(d->reader, d->scope->stray_words, ahead.current.text);
}

bool logic_read(draft *d, lexer *l, const char *label) {
    if (!has_logic(*l)) {
        note_stray_words(d, *l);
        return false;
    }
    const char *start = l->current.text.start;
    bool is_conditional = lexer_sees(l, "if");
    l->in_logic = true;
    claim *c = read_claim(&(parser){d, l, false});
    l->in_logic = false;
    if (lexer_sees(l, "then else"))
        REJECT(d->reader, l->current.text, "This \"%s\" has no \"if\" before it.",
               shown(l->current.text).text);
    if (is_conditional)
        check_comma(l);
    add_claim(d, c, label, lexer_since(l, start));
    return true;
}
