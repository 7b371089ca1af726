#include "text/constraint.h"

#include "text/expression.h"

#include <math.h>

typedef struct {
    sum value;
    span text;
    token before; /* the comparison that joins it to the side before */
} side;

typedef struct {
    LIST(side) sides;
    span label, text; /* with no label of its own, a constraint is known by its text */
} chain;

static bool is_number(const side *s) {
    return sum_is_constant(&s->value) && s->value.poles.count == 0;
}

static bool ends_side(token_kind kind) {
    return is_comparison(kind) || kind == TOKEN_END || kind == TOKEN_COMMA ||
           kind == TOKEN_SEMICOLON;
}

static bool read_infinity(const draft *d, lexer *l, sum *value) {
    lexer ahead = *l;
    bool negative = ahead.current.kind == TOKEN_MINUS;
    if (is_sign(ahead.current.kind))
        lexer_advance(&ahead);
    bool huge = ahead.current.kind == TOKEN_NUMBER && isinf(ahead.current.value);
    if (!huge && !is_infinity(d, ahead.current))
        return false;
    lexer_advance(&ahead);
    if (!ends_side(ahead.current.kind))
        return false;
    *l = ahead;
    *value = sum_constant(negative ? -HUGE_VAL : HUGE_VAL);
    return true;
}

/* Notes a side that is just a number and its `last` name, as "5 kg" is. */
static void note_unit(draft *d, lexer side_start, token last) {
    if (is_sign(side_start.current.kind))
        lexer_advance(&side_start);
    if (lexer_accept(&side_start, TOKEN_NUMBER) &&
        side_start.current.text.start == last.text.start) {
        int index = expression_variable(d, last);
        d->variables.items[index].uses_as_unit++;
    }
}

static side read_side(draft *d, lexer *l) {
    side result = {.before = l->previous, .text = l->current.text};
    bool after_comparison = is_comparison(l->previous.kind);
    lexer start = *l;
    if (!read_infinity(d, l, &result.value))
        result.value = expression_read(d, l);
    if (after_comparison && l->previous.kind == TOKEN_NAME)
        note_unit(d, start, l->previous);
    result.text = span_between(result.text.start, span_end(l->previous.text));
    return result;
}

/* Narrows the constraint's sides by "its body `comparison` the number". */
static void narrow(const draft *d, ratiod_constraint *row, token_kind comparison, double number,
                   span place) {
    if (comparison != TOKEN_AT_MOST)
        row->lower = fmax(row->lower, draft_side(d, number, -1, place));
    if (comparison != TOKEN_AT_LEAST)
        row->upper = fmin(row->upper, draft_side(d, number, +1, place));
}

static token_kind mirrored(token_kind comparison) {
    return comparison == TOKEN_AT_MOST    ? TOKEN_AT_LEAST
           : comparison == TOKEN_AT_LEAST ? TOKEN_AT_MOST
                                          : comparison;
}

static void add_bounds(draft *d, int index, const ratiod_constraint *row) {
    draft_variable *entry = &d->variables.items[index];
    entry->variable.lower = fmax(entry->variable.lower, row->lower);
    entry->variable.upper = fmin(entry->variable.upper, row->upper);
    entry->bounded = true;
}

static void add_row(draft *d, const chain *c, ratiod_constraint row, sum *body, span text) {
    ratio_list ratios = {0};
    sum_finish(d->reader, body, text, false, &ratios, &row.linear);
    const ratiod_affine *f = &row.linear;
    if (ratios.count == 0 && f->count == 1 && f->value[0] == 1 && f->constant == 0) {
        add_bounds(d, f->index[0], &row);
        return;
    }
    row.ratios = ratios.items;
    row.ratio_count = ratios.count;
    row.label = label_of_text(d->reader, "", c->label.start ? c->label : text);
    draft_add_constraint(d, &row, text);
}

static const ratiod_constraint unbounded_row = {.lower = -HUGE_VAL, .upper = HUGE_VAL};

static void add_pair(draft *d, const chain *c, side *left, const side *right) {
    ratiod_constraint row = unbounded_row;
    span text = span_between(left->text.start, span_end(right->text));
    sum *body = &left->value, copy;
    if (is_number(right)) {
        narrow(d, &row, right->before.kind, sum_constant_value(&right->value), right->text);
    } else if (is_number(left)) {
        narrow(d, &row, mirrored(right->before.kind), sum_constant_value(body), left->text);
        copy = sum_copy(d->reader, &right->value, text);
        body = &copy;
    } else {
        narrow(d, &row, right->before.kind, 0, text);
        sum_add(d->reader, body, &right->value, -1, text);
    }
    add_row(d, c, row, body, text);
}

static void add_chain(draft *d, chain *c) {
    side *sides = c->sides.items;
    if (c->sides.count == 3 && is_number(&sides[0]) && is_number(&sides[2])) {
        ratiod_constraint row = unbounded_row;
        narrow(d, &row, mirrored(sides[1].before.kind), sum_constant_value(&sides[0].value),
               sides[0].text);
        narrow(d, &row, sides[2].before.kind, sum_constant_value(&sides[2].value), sides[2].text);
        add_row(d, c, row, &sides[1].value, c->text);
        return;
    }
    for (int k = 1; k < c->sides.count; k++)
        add_pair(d, c, &sides[k - 1], &sides[k]);
}

static void read_chain(draft *d, lexer *l, chain *c) {
    bool rises = false, falls = false;
    do {
        side next = read_side(d, l);
        PUSH(d->reader, c->sides, next);
        rises |= l->current.kind == TOKEN_AT_MOST;
        falls |= l->current.kind == TOKEN_AT_LEAST;
        if (rises && falls)
            REJECT(d->reader, l->current.text,
                   "A chain must run one way, as in 1 <= x <= 3. Write this as two constraints.");
    } while (is_comparison(l->current.kind) && lexer_accept(l, l->current.kind));
    c->text = span_between(c->sides.items[0].text.start, span_end(l->previous.text));
    if (!ends_side(l->current.kind) || (c->sides.count == 1 && l->current.kind == TOKEN_COMMA))
        expression_expect_end(l);
    if (c->sides.count > 2 && d->request->format == API_FORMAT_JSON && has_line_end(c->text))
        REJECT(d->reader, c->text,
               "These lines may be one chain or several constraints. Give each constraint a string "
               "of its own.");
    if (c->sides.count == 1)
        REJECT(d->reader, c->text, "This constraint compares nothing: it needs <=, >= or ==.");
}

/* Reads "x, y, z >= 0" if that is what comes. */
static bool read_shared_bound(draft *d, lexer *l) {
    if (l->current.kind != TOKEN_NAME || lexer_peek(l).kind != TOKEN_COMMA)
        return false;
    LIST(int) listed = {0};
    do {
        if (!lexer_accept(l, TOKEN_NAME))
            REJECT(d->reader, l->current.text, "A list such as x, y >= 0 has only names.");
        int index = expression_variable(d, l->previous);
        PUSH(d->reader, listed, index);
    } while (lexer_accept(l, TOKEN_COMMA));
    token comparison = l->current;
    if (!is_comparison(comparison.kind))
        REJECT(d->reader, l->previous.text, "A list of names needs a bound, as in x, y >= 0.");
    lexer_advance(l);
    side limit = read_side(d, l);
    if (!is_number(&limit))
        REJECT(d->reader, limit.text, "A list of names can be compared only with a number.");
    ratiod_constraint row = unbounded_row;
    narrow(d, &row, comparison.kind, sum_constant_value(&limit.value), limit.text);
    for (int k = 0; k < listed.count; k++)
        add_bounds(d, listed.items[k], &row);
    return true;
}

static void check_shared_range(const lexer *l, const chain *c) {
    if (l->current.kind != TOKEN_COMMA || c->sides.count != 2 || !is_number(c->sides.items) ||
        l->previous.kind != TOKEN_NAME)
        return;
    lexer ahead = *l;
    lexer_advance(&ahead);
    if (lexer_accept(&ahead, TOKEN_NAME) && ends_side(ahead.current.kind))
        REJECT(l->reader, l->current.text,
               "0 <= x, y <= 1 may bound each variable on one side or on both. Write x, y >= 0 and "
               "x, y <= 1 for both, or part them with a semicolon.");
}

static void read_constraint(draft *d, lexer *l, chain *c) {
    c->sides.count = 0;
    c->label = NOWHERE;
    if (l->current.kind == TOKEN_NAME && lexer_peek(l).kind == TOKEN_COLON) {
        c->label = l->current.text;
        lexer_advance(l);
        lexer_advance(l);
    }
    if (read_shared_bound(d, l))
        return;
    read_chain(d, l, c);
    check_shared_range(l, c);
    add_chain(d, c);
}

void constraints_read(draft *d, span text) {
    lexer l = lexer_open(d->reader, text);
    chain c = {0};
    do
        read_constraint(d, &l, &c);
    while ((lexer_accept(&l, TOKEN_COMMA) || lexer_accept(&l, TOKEN_SEMICOLON)) &&
           l.current.kind != TOKEN_END);
    if (is_comparison(l.current.kind))
        REJECT(d->reader, l.current.text, "A list of names takes one bound, as in x, y >= 0.");
    expression_expect_end(&l);
}
