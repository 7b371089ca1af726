#include "text/chain.h"

#include "algebra/finish.h"
#include "algebra/function.h"
#include "draft/constraint_label.h"
#include "text/expression.h"
#include "text/reference.h"

static bool is_number(const side *s) {
    return sum_is_constant(&s->value) && s->value.poles.count == 0;
}

static double number_of(const draft *d, const side *s) {
    return reader_round(d->reader, sum_constant_value(&s->value));
}

static bool ends_side(const lexer *l) {
    token_kind kind = l->current.kind;
    return is_comparison(kind) || kind == TOKEN_END || kind == TOKEN_COMMA ||
           kind == TOKEN_SEMICOLON || lexer_sees_generator(l) ||
           (l->in_logic && (kind == TOKEN_CLOSE || lexer_sees_connective(l)));
}

/* HUGE_VAL or its negative if the token is infinite, as data or a param may be too; otherwise 0. */
static double infinity_in(draft *d, token t) {
    if ((t.kind == TOKEN_NUMBER && isinf(t.value)) || is_infinity(d, t))
        return HUGE_VAL;
    if (t.kind != TOKEN_NAME || !is_known_word(d, t.root))
        return 0;
    meaning m;
    name_resolve(d, &t, &m);
    if (m.kind == MEANS_VALUE && !ball_is_finite(m.value->value.whole.constant)) {
        m.value->used = true;
        return m.value->value.whole.constant.high;
    }
    if (m.kind != MEANS_DATA || data_kind_of(data_scalar(m.data)) != DATA_NUMBER)
        return 0;
    double number = data_number(d->reader, m.data);
    return isinf(number) ? number : 0;
}

static bool read_infinity(draft *d, lexer *l, sum *value) {
    lexer ahead = *l;
    bool negative = ahead.current.kind == TOKEN_MINUS;
    if (is_sign(ahead.current.kind))
        lexer_advance(&ahead);
    if (ahead.current.kind != TOKEN_NAME && !isinf(ahead.current.value))
        return false;
    lexer_advance(&ahead);
    double infinity = ends_side(&ahead) ? infinity_in(d, ahead.previous) : 0;
    if (infinity == 0)
        return false;
    *l = ahead;
    *value = sum_constant(ball_exact(negative ? -infinity : infinity));
    return true;
}

/* Whether the side is just a number and its `last` name, as "5 kg" is. */
static bool ends_in_unit(lexer side_start, token last) {
    if (is_sign(side_start.current.kind))
        lexer_advance(&side_start);
    return lexer_accept(&side_start, TOKEN_NUMBER) &&
           side_start.current.text.start == last.text.start;
}

static void check_comparison(reader *r, token comparison) {
    if (comparison.kind == TOKEN_BELOW)
        REJECT(r, comparison.text,
               "A strict < may leave no best point. Write <=, with a margin if you need one, as in "
               "x <= 0.999.");
    if (comparison.kind == TOKEN_ABOVE)
        REJECT(r, comparison.text,
               "A strict > may leave no best point. Write >=, with a margin if you need one, as in "
               "x >= 0.001.");
}

static side read_side(draft *d, lexer *l) {
    side result = {.before = l->previous, .text = l->current.text};
    if (!l->in_logic)
        check_comparison(d->reader, result.before);
    lexer start = *l;
    size_t uses = d->scope->variable_uses;
    if (!read_infinity(d, l, &result.value))
        result.value = expression_read(d, l);
    result.variable = lone_variable(d, &result.value, uses);
    if (d->scope->variable_uses == uses + 1 && is_comparison(result.before.kind) &&
        l->previous.kind == TOKEN_NAME && ends_in_unit(start, l->previous))
        d->variables.items[d->scope->last_variable].uses_as_unit++;
    result.text = lexer_since(l, result.text.start);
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

static void add_bounds(draft *d, const chain *c, int index, const ratiod_constraint *row,
                       span text) {
    draft_variable *entry = &d->variables.items[index];
    bool tightens[2] = {row->lower > entry->variable.lower, row->upper < entry->variable.upper};
    for (int k = 0; k < 2; k++)
        if (tightens[k]) {
            entry->bound_places[k] = text;
            entry->bound_labels[k] = c->label;
        }
    entry->variable.lower = fmax(entry->variable.lower, row->lower);
    entry->variable.upper = fmin(entry->variable.upper, row->upper);
    entry->bounded = true;
}

static void add_row(draft *d, const chain *c, ratiod_constraint row, sum *body, span text) {
    reader *r = d->reader;
    ratio_list ratios = {0};
    sum_finish(d, body, text, false, &ratios, &row.linear);
    sum_release(r, body);
    const ratiod_affine *f = &row.linear;
    if (ratios.count == 0 && f->count == 1 && f->value[0] == 1 && f->constant == 0 &&
        f->index[0] < FIRST_DEFINED) {
        add_bounds(d, c, f->index[0], &row, text);
        return;
    }
    row.ratios = ratios.items;
    row.ratio_count = ratios.count;
    row.label = c->label ? c->label : constraint_label(r, text);
    draft_add_constraint(d, &row, text);
}

static const ratiod_constraint unbounded_row = {.lower = -HUGE_VAL, .upper = HUGE_VAL};

static void add_pair(draft *d, const chain *c, side *left, const side *right) {
    ratiod_constraint row = unbounded_row;
    span text = span_between(left->text.start, span_end(right->text));
    sum *body = &left->value, copy;
    if (is_number(right)) {
        narrow(d, &row, right->before.kind, number_of(d, right), right->text);
    } else if (is_number(left)) {
        narrow(d, &row, mirrored(right->before.kind), number_of(d, left), left->text);
        copy = sum_copy(d->reader, &right->value, text);
        body = &copy;
    } else {
        narrow(d, &row, right->before.kind, 0, text);
        sum_add(d->reader, body, &right->value, ball_exact(-1), text);
    }
    add_row(d, c, row, body, text);
}

/* Whole numbers differ by 1 or more. That they are whole is checked once the types are known. */
static void add_inequation(draft *d, chain *c) {
    sum *difference = &c->sides.items[0].value;
    sum_add(d->reader, difference, &c->sides.items[1].value, ball_exact(-1), c->text);
    sum_collect(d->reader, difference, c->text);
    if (sum_is_constant(difference)) {
        sum_become_constant(d->reader, difference,
                            ball_exact(sum_constant_value(difference).high != 0), c->text);
    } else {
        sum_define(d, RATIOD_ABS, 0, difference, 1, NOWHERE, c->text);
        int definition = difference->whole.monomials.items->second - FIRST_DEFINED;
        PUSH(d->reader, d->scope->inequations, (inequation){definition, c->text});
    }
    add_row(d, c, (ratiod_constraint){.lower = 1, .upper = HUGE_VAL}, difference, c->text);
}

/* A variable that is a whole side is only bounded, as in 2x <= 4, or else it may be a limit. */
static void note_lone_sides(draft *d, const chain *c) {
    const side *sides = c->sides.items;
    for (int k = 0; k < c->sides.count; k++) {
        if (sides[k].variable < 0)
            continue;
        draft_variable *entry = &d->variables.items[sides[k].variable];
        if ((k == 0 || is_number(&sides[k - 1])) &&
            (k + 1 == c->sides.count || is_number(&sides[k + 1])))
            entry->uses_in_bounds++;
        else
            entry->stands_as_data |= sides[1].before.kind != TOKEN_EQUAL;
    }
}

void chain_add(draft *d, chain *c) {
    side *sides = c->sides.items;
    note_lone_sides(d, c);
    if (sides[1].before.kind == TOKEN_UNEQUAL) {
        add_inequation(d, c);
        return;
    }
    if (c->sides.count == 3 && is_number(&sides[0]) && is_number(&sides[2])) {
        ratiod_constraint row = unbounded_row;
        narrow(d, &row, mirrored(sides[1].before.kind), number_of(d, &sides[0]), sides[0].text);
        narrow(d, &row, sides[2].before.kind, number_of(d, &sides[2]), sides[2].text);
        add_row(d, c, row, &sides[1].value, c->text);
        return;
    }
    for (int k = 1; k < c->sides.count; k++)
        add_pair(d, c, &sides[k - 1], &sides[k]);
    sum_release(d->reader, &sides[c->sides.count - 1].value);
}

/* "=>" is a way to write ">=", but between two comparisons it reads as "implies". */
static void check_arrow(const lexer *l, const chain *c) {
    if (c->sides.count < 3 || !is_comparison(l->current.kind))
        return;
    const side *last = &c->sides.items[c->sides.count - 1];
    if (span_is(last->before.text, "=>") &&
        !(span_is(last[-1].before.text, "=>") && span_is(l->current.text, "=>")))
        REJECT(l->reader, last->before.text,
               "=> may mean >= or \"implies\" here. Write >=, or a condition as in: if open == 0 "
               "then flow <= 0.");
}

void chain_read(draft *d, lexer *l, chain *c) {
    bool rises = false, falls = false, differs = false;
    do {
        side next = read_side(d, l);
        PUSH(d->reader, c->sides, next);
        check_arrow(l, c);
        rises |=
            l->current.kind == TOKEN_AT_MOST || (l->in_logic && l->current.kind == TOKEN_BELOW);
        falls |=
            l->current.kind == TOKEN_AT_LEAST || (l->in_logic && l->current.kind == TOKEN_ABOVE);
        if (rises && falls)
            REJECT(d->reader, l->current.text,
                   "A chain must run one way, as in 1 <= x <= 3. Write this as two constraints.");
        differs |= l->current.kind == TOKEN_UNEQUAL;
        if (differs && c->sides.count > 1 && is_comparison(l->current.kind))
            REJECT(d->reader, l->current.text,
                   "!= cannot be part of a chain. Give each pair a constraint of its own.");
    } while (is_comparison(l->current.kind) && lexer_accept(l, l->current.kind));
    c->text = span_between(c->sides.items[0].text.start, span_end(l->previous.text));
    if (!ends_side(l) || (c->sides.count == 1 && l->current.kind == TOKEN_COMMA))
        expression_expect_end(l);
    if (c->sides.count > 2 && d->request->format == API_FORMAT_JSON && has_line_end(c->text))
        REJECT(d->reader, c->text,
               "These lines may be one chain or several constraints. Give each constraint a string "
               "of its own.");
    if (c->sides.count == 1)
        REJECT(d->reader, c->text, "This constraint compares nothing: it needs <=, >= or ==.");
}

bool shared_bound_read(draft *d, lexer *l, const chain *c) {
    if (l->current.kind != TOKEN_NAME || lexer_peek(l).kind != TOKEN_COMMA)
        return false;
    const char *start = l->current.text.start;
    LIST(int) listed = {0};
    do {
        if (!lexer_accept(l, TOKEN_NAME))
            REJECT(d->reader, l->current.text, "A list such as x, y >= 0 has only names.");
        meaning m;
        name_resolve(d, &l->previous, &m);
        if (m.kind != MEANS_VARIABLE)
            REJECT(d->reader, l->previous.text, "A list such as x, y >= 0 has only variables.");
        int index = variable_of(d, &l->previous, &m);
        PUSH(d->reader, listed, index);
    } while (lexer_accept(l, TOKEN_COMMA));
    token comparison = l->current;
    if (!is_comparison(comparison.kind) || comparison.kind == TOKEN_UNEQUAL)
        REJECT(d->reader, l->previous.text, "A list of names needs a bound, as in x, y >= 0.");
    lexer_advance(l);
    side limit = read_side(d, l);
    if (!is_number(&limit))
        REJECT(d->reader, limit.text, "A list of names can be compared only with a number.");
    ratiod_constraint row = unbounded_row;
    narrow(d, &row, comparison.kind, number_of(d, &limit), limit.text);
    for (int k = 0; k < listed.count; k++)
        add_bounds(d, c, listed.items[k], &row, lexer_since(l, start));
    return true;
}

void check_shared_range(const lexer *l, const chain *c) {
    if (l->current.kind != TOKEN_COMMA || c->sides.count != 2 || !is_number(c->sides.items) ||
        l->previous.kind != TOKEN_NAME)
        return;
    lexer ahead = *l;
    lexer_advance(&ahead);
    if (lexer_accept(&ahead, TOKEN_NAME) && ends_side(&ahead))
        REJECT(l->reader, l->current.text,
               "0 <= x, y <= 1 may bound each variable on one side or on both. Write x, y >= 0 and "
               "x, y <= 1 for both, or part them with a semicolon.");
}
