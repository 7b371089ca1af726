/* A choice is the one row max(g1, g2, ...) >= 0, where g >= 0 says that an alternative holds. "And"
 * is a min, and so is an equation: min(g, -g). The core knows this shape, so it is kept plain. */
#include "algebra/choice.h"

#include "algebra/finish.h"
#include "algebra/total.h"

enum { NO_ROW = -1 };

struct choice {
    claim *claim;
    int row, written_row;
    struct choice *earlier;
};

static void note(draft *d, claim *c, int row, int written_row) {
    d->last_choice = reader_copy(d->reader, &(struct choice){c, row, written_row, d->last_choice},
                                 1, sizeof(struct choice));
}

void choice_add_part(draft *d, claim *c, int written_row, const char *label, span place) {
    note(d, c, d->constraints.count, written_row);
    draft_add_constraint(d, &(ratiod_constraint){.upper = HUGE_VAL, .label = label}, place);
}

void choice_add(draft *d, claim *c, const char *label, span place) {
    choice_add_part(d, c, d->constraints.count, label, place);
}

void choice_expect_defined(draft *d, const sum *value, index_list met, span place) {
    note(d, claim_compare(d->reader, CLAIM_AT_LEAST, value, met, place), NO_ROW, NO_ROW);
}

/* As half of z != 0 is for a binary z. Other bounds are left out of this, so that a conflict can
 * name them. */
static bool is_beyond_a_binary(const draft *d, const sum *value) {
    const monomial *only = value->whole.monomials.items;
    return value->fractions.count + value->whole.products.count == 0 &&
           value->whole.monomials.count == 1 && only->first == NO_VARIABLE &&
           only->second < FIRST_DEFINED &&
           d->variables.items[only->second].variable.type == RATIOD_BINARY &&
           value->whole.constant.high + fmax(only->value.high, 0) < 0;
}

/* For a whole w, w + c > 0 is w + ceil(c) - 1 >= 0. */
static claim *closed(survey *s, claim *c) {
    reader *r = s->draft->reader;
    if (!claim_is_comparison(c)) {
        claim *all = claim_truth(r, c->kind == CLAIM_ALL);
        for (int k = 0; k < c->parts.count; k++)
            all = claim_join(r, c->kind, all, closed(s, c->parts.items[k]));
        return all;
    }
    if (c->kind != CLAIM_ABOVE && !c->must_be_whole)
        return c;
    sum w = c->value;
    w.whole.constant = ball_exact(0);
    if (!facts_of_sum(s, &w, c->place).is_whole)
        REJECT(r, c->place,
               c->must_be_whole
                   ? "A condition must be whole-valued: integer variables, with whole "
                     "coefficients. Otherwise write the choice with \"or\", which says what holds "
                     "at the edge: x <= 0 or y >= 1, for \"if x > 0 then y >= 1\"."
                   : "The sides of <, > and != must be whole-valued: integer variables, with whole "
                     "coefficients. Otherwise write <= or >=, with a margin if you need one.");
    if (c->kind != CLAIM_ABOVE)
        return c;
    w.whole.constant =
        ball_add(ball_exact(ceil(ball_round(c->value.whole.constant))), ball_exact(-1));
    if (is_beyond_a_binary(s->draft, &w))
        return claim_truth(r, false);
    claim *made = claim_compare(r, CLAIM_AT_LEAST, &w, c->met, c->place);
    made->side = c->side;
    return made;
}

/* The arguments of one min or max, while they are gathered. */
typedef struct {
    draft *draft;
    span place;
    int part, written_row;
    LIST(sum) arguments;
} group;

static choice_part *note_part(const group *g, int position) {
    draft *d = g->draft;
    PUSH(d->reader, d->choice_parts,
         (choice_part){g->part, position, NO_PART, g->written_row, NO_PART, 0, NO_PART});
    return &d->choice_parts.items[d->choice_parts.count - 1];
}

static ratiod_constraint row_of(draft *d, sum *value, ratiod_constraint row, span place) {
    ratio_list ratios = {0};
    sum_finish(d, value, place, false, &ratios, &row.linear);
    row.ratios = ratios.items;
    row.ratio_count = ratios.count;
    return row;
}

static void add_comparison(group *g, const claim *c, int sign) {
    draft *d = g->draft;
    choice_part *part = note_part(g, g->arguments.count);
    part->direction = c->must_be_whole ? 0 : sign * c->side.direction;
    if (c->side.is_bound)
        part->bound = c->value.whole.monomials.items->second;
    if (c->side.divisor) {
        sum divisor = sum_copy(d->reader, c->side.divisor, g->place);
        ratiod_constraint row =
            row_of(d, &divisor, (ratiod_constraint){.label = "a divisor"}, g->place);
        part->divisor = d->divisors.count;
        PUSH(d->reader, d->divisors, row);
    }
    sum value = sum_copy(d->reader, &c->value, g->place);
    value.poles.count = 0;
    if (sign < 0)
        sum_negate(&value);
    PUSH(d->reader, g->arguments, value);
}

static sum margin_of(const group *outer, int position, const claim *c);

static void gather(group *g, const claim *c, claim_kind kind) {
    if (c->kind == kind) {
        for (int k = 0; k < c->parts.count; k++)
            gather(g, c->parts.items[k], kind);
    } else if (c->kind == CLAIM_AT_LEAST || (c->kind == CLAIM_EQUAL && kind == CLAIM_ALL)) {
        add_comparison(g, c, 1);
        if (c->kind == CLAIM_EQUAL)
            add_comparison(g, c, -1);
    } else {
        sum part = margin_of(g, g->arguments.count, c);
        PUSH(g->draft->reader, g->arguments, part);
    }
}

static sum margin_of(const group *outer, int position, const claim *c) {
    draft *d = outer->draft;
    group g = {d, outer->place, d->choice_parts.count, .written_row = outer->written_row};
    note_part(outer, position);
    bool is_any = c->kind == CLAIM_ANY;
    gather(&g, c, is_any ? CLAIM_ANY : CLAIM_ALL);
    if (g.arguments.count == 0)
        return sum_constant(ball_exact(is_any ? -1 : 1));
    sum *arguments = g.arguments.items;
    if (g.arguments.count > 1) {
        sum_define(d, is_any ? RATIOD_MAX : RATIOD_MIN, 0, arguments, g.arguments.count, NOWHERE,
                   g.place);
        d->choice_parts.items[g.part].definition = arguments->whole.monomials.items->second;
    }
    sum value = *arguments;
    reader_release(d->reader, arguments, (size_t)g.arguments.room * sizeof value);
    return value;
}

static void finish(survey *s, const struct choice *choice) {
    draft *d = s->draft;
    claim *c = choice->claim;
    if (choice->row == NO_ROW) {
        if (claim_is_comparison(c) && !comparison_is_defined(s, c))
            REJECT(d->reader, c->place,
                   "A part of this if-then-else may be undefined where it is not needed. Keep it "
                   "defined by the variables' bounds, or guard it, as in log(max(x, 0.001)).");
        return;
    }
    span place = d->constraint_places.items[choice->row];
    group top = {d, place, NO_PART, .written_row = choice->written_row};
    sum value = margin_of(&top, choice->row, claim_made_total(s, closed(s, c)));
    d->constraints.items[choice->row] = row_of(d, &value, d->constraints.items[choice->row], place);
}

void choices_finish(draft *d) {
    LIST(struct choice) all = {0};
    for (const struct choice *choice = d->last_choice; choice; choice = choice->earlier)
        PUSH(d->reader, all, *choice);
    survey s = {.draft = d};
    index_list met = {0};
    d->met = &met;
    d->is_compact = true;
    while (all.count > 0) {
        met.count = 0;
        finish(&s, &all.items[--all.count]);
    }
    d->met = NULL;
}
