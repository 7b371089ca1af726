#include "lp/read.h"

#include "algebra/ordered_set.h"
#include "draft/warnings.h"
#include "lp/parser.h"

#include <math.h>

typedef struct {
    double lower, upper;
    bool has_lower, has_upper;
} sides;

static span take_label(lp_parser *p) {
    if (!lp_at_label(&p->lexer) || lp_section_ahead(p, NULL) != SECTION_NONE)
        return NOWHERE;
    span label = p->lexer.token.text;
    lp_advance(&p->lexer);
    lp_advance(&p->lexer);
    return label;
}

static void read_objective(lp_parser *p) {
    lp_token sense = p->lexer.token;
    if (lp_section_ahead(p, NULL) == SECTION_CONSTRAINTS) {
        row_to_objective(p->draft, &(polynomial){0});
        return;
    }
    if (!lp_is_sense(sense))
        lp_fail_expected(p, "Minimize or Maximize");
    p->draft->sense = (sense.text.start[1] | 0x20) == 'a' ? RATIOD_MAXIMIZE : RATIOD_MINIMIZE;
    lp_advance(&p->lexer);
    if (lp_is_word(p->lexer.token, "multi") && !p->lexer.token.starts_line &&
        lp_peek(&p->lexer).kind == LP_SIGN && span_end(p->lexer.token.text)[0] == '-')
        refuse_feature(p->draft->reader, UNREAD_OBJECTIVES, p->lexer.token.text);
    take_label(p);
    polynomial row = {0};
    lp_read_terms(p, &row, true);
    if (lp_section_ahead(p, NULL) == SECTION_NONE)
        lp_fail_expected(p, "+, - or a new line with Subject To");
    row_to_objective(p->draft, &row);
}

/* `direction` is that of the comparison, with the number on its right. */
static void set_side(const lp_parser *p, sides *s, lp_token comparison, double direction,
                     double value) {
    if ((direction >= 0 && s->has_lower) || (direction <= 0 && s->has_upper))
        REJECT(p->draft->reader, comparison.text,
               "The two comparisons of a range must point the same way, as in 1 <= x <= 2.");
    if (direction >= 0) {
        s->lower = draft_side(p->draft, value, -1, comparison.text);
        s->has_lower = true;
    }
    if (direction <= 0) {
        s->upper = draft_side(p->draft, value, 1, comparison.text);
        s->has_upper = true;
    }
}

static bool take_left_side(lp_parser *p, sides *s) {
    lp_parser ahead = *p;
    double value;
    if (!lp_take_number(&ahead, &value) || ahead.lexer.token.kind != LP_COMPARISON)
        return false;
    lp_token comparison = ahead.lexer.token;
    lp_advance(&ahead.lexer);
    /* "0 <= 5" is a row with no terms. */
    lp_parser further = ahead;
    if (lp_take_number(&further, &(double){0}) &&
        (further.lexer.token.starts_line || further.lexer.token.kind == LP_END_OF_FILE))
        return false;
    set_side(p, s, comparison, -comparison.value, value);
    *p = ahead;
    return true;
}

static void read_right_side(lp_parser *p, sides *s, bool optional) {
    lp_token comparison = p->lexer.token;
    if (comparison.kind != LP_COMPARISON) {
        if (!optional)
            lp_fail_expected(p, "+, -, <=, >= or =");
        return;
    }
    lp_advance(&p->lexer);
    double value;
    if (!lp_take_number(p, &value))
        lp_fail_expected(p, "a number");
    set_side(p, s, comparison, comparison.value, value);
}

/* Otherwise "x >= 2 y + z <= 3" would pass for two rows. */
static void expect_line_end(lp_parser *p) {
    lp_token next = p->lexer.token;
    if (!next.starts_line && next.kind != LP_END_OF_FILE && !lp_at_label(&p->lexer))
        REJECT(p->draft->reader, next.text,
               "In an LP file, a line ends with the number after its comparison. Move \"%s\" to "
               "the left side, or to a new line.",
               shown(next.text).text);
}

static int take_column(lp_parser *p) {
    if (p->lexer.token.kind != LP_NAME)
        lp_fail_expected(p, "a variable");
    int index = column_named(p->draft, p->lexer.token.text);
    lp_advance(&p->lexer);
    return index;
}

static draft_variable *take_entry(lp_parser *p) {
    int index = take_column(p);
    return &p->draft->variables.items[index];
}

/* Whether "S1::" or "S2::" comes. */
static bool at_set_type(lp_lexer ahead) {
    if (!lp_is_word(ahead.token, "S1 S2") || !lp_at_label(&ahead))
        return false;
    lp_advance(&ahead);
    return lp_is_mark(lp_peek(&ahead), ':');
}

/* Takes "x:1", unless that is the start of a row such as "c: 1 x <= 2". */
static bool take_member(lp_parser *p, ordered_set *set) {
    if (p->lexer.token.kind != LP_NAME || !lp_at_label(&p->lexer))
        return false;
    lp_parser ahead = *p;
    lp_advance(&ahead.lexer);
    lp_advance(&ahead.lexer);
    set_member member;
    if (!lp_take_number(&ahead, &member.weight))
        return false;
    lp_token next = ahead.lexer.token;
    if (!next.starts_line && next.kind != LP_END_OF_FILE && !lp_at_label(&ahead.lexer))
        return false;
    member.variable = take_column(p);
    PUSH(p->draft->reader, set->members, member);
    *p = ahead;
    return true;
}

static void read_set(lp_parser *p, span label, span place) {
    span type = p->lexer.token.text;
    if (!at_set_type(p->lexer))
        lp_fail_expected(p, "S1:: or S2::, and members such as x:1,");
    ordered_set set = {.type = type.start[1] - '0',
                       .label = row_label(p->draft->reader, label.start ? label : type),
                       .place = place};
    for (int k = 0; k < 3; k++)
        lp_advance(&p->lexer);
    while (take_member(p, &set))
        continue;
    ordered_set_add(p->draft, &set);
}

/* Takes "z = 1 ->", if that is what comes. */
static claim *take_indicator(lp_parser *p) {
    lp_parser ahead = *p;
    lp_advance(&ahead.lexer);
    if (p->lexer.token.kind != LP_NAME || ahead.lexer.token.kind != LP_COMPARISON ||
        ahead.lexer.token.value != 0)
        return NULL;
    lp_advance(&ahead.lexer);
    double value;
    if (!lp_take_number(&ahead, &value) || ahead.lexer.token.kind != LP_ARROW)
        return NULL;
    span place = span_between(p->lexer.token.text.start, span_end(ahead.lexer.token.text));
    claim *condition = indicator_condition(p->draft->reader, take_column(p), value, place);
    *p = ahead;
    lp_advance(&p->lexer);
    return condition;
}

/* Some programs list their sets among the rows. */
static void read_constraint(lp_parser *p, bool is_set) {
    span place = p->lexer.token.text, label = at_set_type(p->lexer) ? NOWHERE : take_label(p);
    if (is_set || at_set_type(p->lexer)) {
        read_set(p, label, place);
        return;
    }
    claim *condition = take_indicator(p);
    sides s = {.lower = -HUGE_VAL, .upper = HUGE_VAL};
    bool has_left = take_left_side(p, &s);
    polynomial row = {0};
    lp_read_terms(p, &row, false);
    read_right_side(p, &s, has_left && !p->lexer.plain_names);
    if (p->lexer.token.kind == LP_ARROW)
        REJECT(p->draft->reader, p->lexer.token.text,
               "An indicator constraint is written as in z = 1 -> x + y <= 2.");
    expect_line_end(p);
    if (condition)
        row_to_indicator(p->draft, condition, &row, s.lower, s.upper, label, place);
    else
        row_to_constraint(p->draft, &row, s.lower, s.upper, label, place);
}

static void read_bound(lp_parser *p) {
    sides s = {0};
    bool has_left = take_left_side(p, &s);
    span name = p->lexer.token.text;
    draft_variable *column = take_entry(p);
    if (!has_left && lp_is_word(p->lexer.token, "free")) {
        s = (sides){-HUGE_VAL, HUGE_VAL, true, true};
        lp_advance(&p->lexer);
    } else if (!has_left && p->lexer.token.kind != LP_COMPARISON) {
        lp_fail_expected(p, "<=, >=, = or \"free\"");
    } else {
        read_right_side(p, &s, has_left);
    }
    if (p->lexer.plain_names)
        expect_line_end(p);
    column->variable.lower = s.has_lower ? s.lower : column->variable.lower;
    column->variable.upper = s.has_upper ? s.upper : column->variable.upper;
    column->bound_places[0] = s.has_lower ? name : column->bound_places[0];
    column->bound_places[1] = s.has_upper ? name : column->bound_places[1];
    column->bounded |= s.has_lower;
}

static void read_type(lp_parser *p, ratiod_variable_type type) {
    ratiod_variable *variable = &take_entry(p)->variable;
    variable->type = variable->type == RATIOD_BINARY ? RATIOD_BINARY : type;
}

/* Some solvers write the heading of a section that is empty, so only an item is refused. */
static void read_item(lp_parser *p, lp_section section) {
    reader *r = p->draft->reader;
    span place = p->lexer.token.text;
    lp_refuse_unknown_heading(p, section >= SECTION_INTEGERS && section <= SECTION_SEMI_CONTINUOUS);
    switch (section) {
    case SECTION_CONSTRAINTS:
    case SECTION_SOS:
        read_constraint(p, section == SECTION_SOS);
        break;
    case SECTION_BOUNDS:
        read_bound(p);
        break;
    case SECTION_INTEGERS:
    case SECTION_BINARIES:
        read_type(p, section == SECTION_BINARIES ? RATIOD_BINARY : RATIOD_INTEGER);
        break;
    case SECTION_SEMI_CONTINUOUS:
        take_entry(p)->may_be_zero = true;
        break;
    case SECTION_GENERAL_CONSTRAINTS:
        refuse_feature(r, UNREAD_GENERAL, place);
    case SECTION_PIECEWISE:
        refuse_feature(r, UNREAD_PIECEWISE, place);
    default:
        refuse_feature(r, UNREAD_OBJECTIVES, place);
    }
}

static void warn_of_empty_bounds(draft *d) {
    for (int j = 0; j < d->variables.count; j++) {
        const draft_variable *column = &d->variables.items[j];
        if (!column->bounded && column->variable.upper < 0)
            draft_warn_at(
                d, column->first_seen, "default_bound",
                "\"%s\" has a negative upper bound, and in an LP file the lower bound is 0 "
                "unless one is given. To let it be negative, give it the lower bound -inf.",
                shown(span_of(column->variable.name)).text);
    }
}

void read_lp(draft *d, bool plain_names) {
    lp_parser p = {d, lp_open(d->reader->body, plain_names)};
    d->declared = true;
    read_objective(&p);
    for (lp_section section = SECTION_OBJECTIVE; section != SECTION_END;) {
        if (p.lexer.token.kind == LP_END_OF_FILE)
            draft_warn(d, "missing_end", "The LP file has no End. Is it cut short?");
        lp_section next = lp_section_ahead(&p, &p.lexer);
        if (next == SECTION_NONE)
            read_item(&p, section);
        else
            section = next;
    }
    if (p.lexer.token.kind != LP_END_OF_FILE)
        REJECT(d->reader, p.lexer.token.text,
               "The LP file goes on after End. Remove one or the other.");
    warn_of_empty_bounds(d);
    warn_of_wide_binaries(d);
    settle_semi_continuous(d);
}
