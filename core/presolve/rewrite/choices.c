/* Each alternative k of a choice gets an indicator z_k, and these add up to 1. If f is at least L
 * everywhere, and alternative k asks for f >= l_k, then
 *
 *     f >= L + the sum of (l_k - L) z_k
 *
 * All the sides on one variable share a row, which makes it their convex hull: l z <= w <= u z for
 * "zero or at least l". Of two indicators one is what the other leaves. An alternative that only
 * names a binary's value is its own indicator, and what such ones leave may be negative, which
 * only loosens a row. A choice within an alternative shares out that one's indicator. */
#include "presolve/rewrite/choices.h"

#include "model/sizes.h"
#include "presolve/rewrite/ends.h"
#include "presolve/rewrite/rewrite.h"

#include <stdlib.h>

/* A computed end is moved out to this many digits. With fewer, an indicator that should be 1 would
 * look fractional. */
enum { END_DIGITS = 13 };

/* Of sides times constraints, for which those are searched for each side's range. */
static const double most_comparisons = 3e7;
/* Of a level: a miss that is put down to rounding. */
static const double slight_miss = 1e-12;

/* A side of the alternative with that number, among those that are not literals. */
typedef struct {
    const claim *side;
    int alternative;
} member;

/* The sides of one choice, sorted so that those of one row are together. */
typedef struct {
    int alternatives, count;
    member *members;
    ball *least;       /* by the first member of each row: its L */
    bool is_exclusive; /* just one indicator is 1 */
    int first_binary;  /* or 0 if the choice stays */
} layout;

typedef struct {
    const claim_list *list;
    layout *layouts; /* by number of choice */
} encoding;

typedef struct {
    rewriter w;
    encoding *made;
    choice_scope scope;
    ends *known;
} encoder;

/* ---- Ranges ---- */

static ball lower_end(const ratiod_problem *problem, double end, double stated, double size) {
    if (end == stated || !isfinite(end) || !(size > 1e-100 && size < 1e100))
        return end == stated ? problem_number(problem, end) : ball_exact(nudge_down(end));
    int shift = END_DIGITS - (int)ceil(log10(size));
    double digits = floor(ball_lower(ball_times_power_of_ten(ball_exact(nudge_down(end)), shift)));
    return ball_times_power_of_ten(ball_exact(digits), -shift);
}

static ends *ends_of_box(const ratiod_problem *problem, choice_scope scope, arena *memory) {
    ends *known = ARENA_NEW(memory, ends, problem_width(problem));
    for (int j = 0; known && j < problem_width(problem); j++) {
        const ratiod_variable *v = ratiod_get_variable(problem, j);
        interval own = {scope.lower[j], scope.upper[j]};
        interval stated = !v ? WHOLE_LINE : v->type == RATIOD_CONTINUOUS ? variable_range(v) : own;
        double size = greater(isfinite(own.lower) ? fabs(own.lower) : 1,
                              isfinite(own.upper) ? fabs(own.upper) : 1);
        known[j] = (ends){lower_end(problem, own.lower, stated.lower, size),
                          ball_negate(lower_end(problem, -own.upper, -stated.upper, size))};
    }
    return known;
}

static ball least_value(encoder *e, const claim *c) {
    const ratiod_problem *problem = e->w.from;
    ends range = ends_of_terms(problem, e->known, c->term_count, c->terms, &c->rest);
    bool by_rows = c->term_count > 1 && c->rest.ratio_count == 0 &&
                   (double)problem->definition_count * problem->constraint_count < most_comparisons;
    if (by_rows)
        range = ends_within_rows(
            &(term_sum){.problem = problem, .terms = c->terms, .count = c->term_count},
            SIDES_IN_DOUBT, range);
    e->w.failed |= interrupted_after_terms(&e->w.pace,
                                           c->term_count + by_rows * problem->constraint_count / 8);
    return end_below_doubt(c->sign > 0 ? range.lower : ball_negate(range.upper));
}

static bool is_modest(const encoder *e, const claim *c, ball least) {
    double coefficient = c->rest.ratio_count > 0;
    for (const monomial *t = c->terms; t < c->terms + c->term_count; t++)
        coefficient = greater(fabs(t->value.high), coefficient);
    return ball_is_finite(least) &&
           c->level.high - least.high <=
               e->scope.most * greater(coefficient * e->scope.unit, fabs(c->level.high));
}

/* ---- Laying out ---- */

/* An alternative is a side, or all of some sides and choices. */
static const claim *first_within(const claim *alternative) {
    return alternative->kind == CLAIM_ALL ? alternative->parts : alternative;
}

static const claim *next_within(const claim *alternative, const claim *c) {
    return alternative->kind == CLAIM_ALL ? c->next : NULL;
}

static int row_key(const member *m) {
    return claim_coordinate(m->side) < 0 ? -1 : 2 * claim_coordinate(m->side) + (m->side->sign > 0);
}

/* The strongest side of each alternative comes first. */
static int by_row(const void *left, const void *right) {
    const member *a = left, *b = right;
    if (row_key(a) != row_key(b))
        return row_key(a) - row_key(b);
    if (a->alternative != b->alternative)
        return a->alternative - b->alternative;
    return (a->side->level.high < b->side->level.high) -
           (a->side->level.high > b->side->level.high);
}

static int end_of_row(const layout *l, int first) {
    int end = first + 1, key = row_key(&l->members[first]);
    while (key >= 0 && end < l->count && row_key(&l->members[end]) == key)
        end++;
    return end;
}

static void gather_members(rewriter *w, const claim *choice, layout *l) {
    int room = 0;
    for (const claim *a = choice->parts; a; a = a->next) {
        for (const claim *c = first_within(a); c && !a->is_literal; c = next_within(a, c))
            if (c->kind == CLAIM_SIDE && ARENA_RESERVE(w->memory, l->members, room, l->count + 1))
                l->members[l->count++] = (member){c, l->alternatives};
        l->alternatives += !a->is_literal;
    }
    if (l->count == 0)
        return;
    qsort(l->members, (size_t)l->count, sizeof *l->members, by_row);
    int kept = 1;
    for (const member *m = l->members + 1; m < l->members + l->count; m++)
        if (row_key(m) < 0 || row_key(m) != row_key(m - 1) || m->alternative != m[-1].alternative)
            l->members[kept++] = *m;
    l->count = kept;
}

/* False unless every row, at any depth, has a modest M. */
static bool lay_out(encoder *e, const claim *choice, bool must_hold) {
    layout *l = &e->made->layouts[choice->number];
    gather_members(&e->w, choice, l);
    l->is_exclusive = must_hold && l->alternatives == choice->count;
    l->least = ARENA_NEW(e->w.memory, ball, l->count + 1);
    if (!l->least)
        return false;
    for (int first = 0, end; first < l->count; first = end) {
        end = end_of_row(l, first);
        const claim *weakest = l->members[first].side;
        for (int k = first; k < end; k++)
            if (ball_subtract(l->members[k].side->level, weakest->level).high < 0)
                weakest = l->members[k].side;
        bool is_covered = l->is_exclusive && end - first == l->alternatives;
        ball least = is_covered ? weakest->level : least_value(e, weakest);
        if (!is_modest(e, weakest, least) || e->w.failed)
            return false;
        l->least[first] = ball_subtract(least, weakest->level).high < 0 ? least : weakest->level;
    }
    for (const claim *a = choice->parts; a; a = a->next)
        for (const claim *c = first_within(a); c; c = next_within(a, c))
            if (c->kind == CLAIM_ANY && !lay_out(e, c, false))
                return false;
    return true;
}

/* Of one or two alternatives, the first takes what is left. */
static bool first_is_implied(const layout *l) {
    return l->alternatives <= 2;
}

static int binary_of(const layout *l, int alternative) {
    return l->first_binary + alternative - first_is_implied(l);
}

static void add_binaries(encoder *e, const claim *choice) {
    layout *l = &e->made->layouts[choice->number];
    l->first_binary = e->w.to->variable_count;
    for (int k = first_is_implied(l); k < l->alternatives; k++)
        rewriter_add_variable(&e->w, (ratiod_variable){"a choice", 0, 1, RATIOD_BINARY});
    for (const claim *a = choice->parts; a; a = a->next)
        for (const claim *c = first_within(a); c; c = next_within(a, c))
            if (c->kind == CLAIM_ANY)
                add_binaries(e, c);
}

/* ---- Rows ---- */

/* An alternative of a choice, which may lie within another. */
typedef struct place {
    const struct place *outer;
    const claim *choice;
    int alternative;
} place;

static void add_indicator(encoder *e, const place *at, ball weight);

/* What the literals leave of the choice's own indicator. */
static void add_remainder(encoder *e, const place *at, ball weight) {
    add_indicator(e, at->outer, weight);
    for (const claim *a = at->choice->parts; a; a = a->next) {
        if (!a->is_literal)
            continue;
        terms_add(&e->w.terms, NO_VARIABLE, claim_coordinate(a),
                  a->sign > 0 ? ball_negate(weight) : weight);
        if (a->sign < 0)
            terms_add(&e->w.terms, NO_VARIABLE, NO_VARIABLE, ball_negate(weight));
    }
}

static void add_indicator(encoder *e, const place *at, ball weight) {
    if (!at) {
        terms_add(&e->w.terms, NO_VARIABLE, NO_VARIABLE, weight);
        return;
    }
    const layout *l = &e->made->layouts[at->choice->number];
    if (at->alternative > 0 || !first_is_implied(l)) {
        terms_add(&e->w.terms, NO_VARIABLE, binary_of(l, at->alternative), weight);
        return;
    }
    add_remainder(e, at, weight);
    if (l->alternatives == 2)
        terms_add(&e->w.terms, NO_VARIABLE, binary_of(l, 1), ball_negate(weight));
}

/* Where the indicators add up to 1, any number may stand for L. The commonest level then keeps the
 * row short, as in a set of which only one may be other than zero. */
static void add_row(encoder *e, place at, int first, int end) {
    const layout *l = &e->made->layouts[at.choice->number];
    const member *m = &l->members[first];
    bool is_dense = l->is_exclusive && 2 * (end - first) > l->alternatives;
    ball base = is_dense ? m->side->level : l->least[first];
    terms_add(&e->w.terms, NO_VARIABLE, NO_VARIABLE, base);
    for (int k = 0; k < (is_dense ? l->alternatives : end - first); k++) {
        at.alternative = is_dense ? k : m->alternative;
        bool has_side = m < l->members + end && m->alternative == at.alternative;
        add_indicator(e, &at, ball_subtract(has_side ? m->side->level : l->least[first], base));
        m += has_side;
    }
    claim_constrain_above_terms(&e->w, l->members[first].side);
}

static void constrain_binaries(encoder *e, const place *at, bool with_remainder, double lower,
                               double upper) {
    const layout *l = &e->made->layouts[at->choice->number];
    for (int k = 0; k < l->alternatives; k++)
        terms_add(&e->w.terms, NO_VARIABLE, binary_of(l, k), ball_exact(1));
    if (with_remainder)
        add_remainder(e, at, ball_exact(-1));
    rewriter_restate_with_terms(&e->w, recast_from(at->choice->constraint), (ratiod_sum){0}, lower,
                                upper);
}

static void add_rows(encoder *e, const place *outer, const claim *choice) {
    const layout *l = &e->made->layouts[choice->number];
    place at = {outer, choice, 0};
    if (!first_is_implied(l))
        constrain_binaries(e, &at, false, l->is_exclusive ? 1 : -HUGE_VAL, 1);
    if (l->alternatives == 0 || (!first_is_implied(l) && !l->is_exclusive))
        constrain_binaries(e, &at, true, 0, HUGE_VAL);
    for (int first = 0, end; first < l->count && !e->w.failed; first = end) {
        end = end_of_row(l, first);
        add_row(e, at, first, end);
    }
    for (const claim *a = choice->parts; a; a = a->next) {
        for (const claim *c = first_within(a); c; c = next_within(a, c))
            if (c->kind == CLAIM_ANY)
                add_rows(e, &at, c);
        at.alternative += !a->is_literal;
    }
}

/* ---- Points ---- */

static bool a_literal_holds(const claim *choice, const double *x) {
    for (const claim *a = choice->parts; a; a = a->next)
        if (a->is_literal && claim_slack(a, x) > -0.5)
            return true;
    return false;
}

/* The alternative that the binaries select puts its variables exactly within their sides. */
static void snap(const ratiod_problem *self, const claim *choice, const double *x, double *before) {
    const layout *l = &((const encoding *)self->edit.context)->layouts[choice->number];
    int selected = first_is_implied(l) ? 0 : -1;
    for (int k = first_is_implied(l); k < l->alternatives; k++)
        selected = x[binary_of(l, k)] > 0.5 ? k : selected;
    if (a_literal_holds(choice, x))
        return;
    for (const member *m = l->members; m < l->members + l->count; m++) {
        int j = claim_coordinate(m->side);
        if (m->alternative == selected && j >= 0 && j < self->edit.before->variable_count &&
            claim_slack(m->side, before) < 0)
            before[j] = m->side->sign * m->side->level.high;
    }
}

static void restore(const ratiod_problem *self, const double *x, double *before) {
    const encoding *made = self->edit.context;
    edit_restore_variables(self, x, before);
    for (int i = 0; i < made->list->choice_count; i++)
        if (made->layouts[made->list->choices[i]->number].first_binary > 0)
            snap(self, made->list->choices[i], x, before);
}

static void select_alternative(const encoding *made, const claim *choice, bool must_hold,
                               const double *extended, double *x) {
    const layout *l = &made->layouts[choice->number];
    must_hold = must_hold && !a_literal_holds(choice, extended);
    const claim *best = must_hold ? claim_best_part(choice, extended, false) : NULL;
    int k = 0;
    for (const claim *a = choice->parts; a; a = a->next) {
        if (!a->is_literal && k >= first_is_implied(l))
            x[binary_of(l, k)] = must_hold && !best ? (double)NAN : (double)(a == best);
        k += !a->is_literal;
        for (const claim *c = first_within(a); c; c = next_within(a, c))
            if (c->kind == CLAIM_ANY)
                select_alternative(made, c, a == best, extended, x);
    }
}

static bool carry(const ratiod_problem *self, const double *before, double *x) {
    const encoding *made = self->edit.context;
    double *extended = edit_carry_variables(self, before, x);
    if (!extended)
        return false;
    for (int i = 0; i < made->list->choice_count; i++)
        if (made->layouts[made->list->choices[i]->number].first_binary > 0)
            select_alternative(made, made->list->choices[i], true, extended, x);
    free(extended);
    return true;
}

/* The spent min and max go, unless they are needed to say where the problem is defined. */
static const ratiod_problem *without_idle(const ratiod_problem *made, interrupt stop) {
    const ratiod_problem *lean = made ? rewrite_unused(made, false, stop) : NULL;
    return lean ? lean : made;
}

const ratiod_problem *rewrite_choices(const claim_list *list, choice_scope scope, interrupt stop) {
    encoder e = {.scope = scope};
    rewriter *w = &e.w;
    if (!rewriter_start(w, list->problem, stop))
        return NULL;
    encoding own = {list, ARENA_NEW(w->memory, layout, list->numbered + 1)};
    e.made = ARENA_COPY(w->memory, encoding, &own, 1);
    e.known = ends_of_box(list->problem, scope, w->memory);
    w->failed = !own.layouts || !e.made || !e.known;
    rewriter_keep_variables(w);
    bool any = list->choice_count == 0;
    for (int i = 0; i < list->choice_count && !w->failed; i++)
        if (lay_out(&e, list->choices[i], true)) {
            add_binaries(&e, list->choices[i]);
            any = true;
        }
    w->failed |= !any;
    if (!w->failed)
        claims_keep_plain(w, list);
    for (int i = 0; i < list->choice_count && !w->failed; i++)
        if (own.layouts[list->choices[i]->number].first_binary > 0)
            add_rows(&e, NULL, list->choices[i]);
        else
            claim_impose(w, list->choices[i]);
    ratiod_problem *made = rewriter_finish(w);
    if (made)
        made->edit = (problem_edit){list->problem, restore, carry, e.made, made->edit.sources};
    return without_idle(made, stop);
}

/* ---- Picks ---- */

typedef struct {
    int count;
    const claim *const *picks;
} picking;

static bool carry_picked(const ratiod_problem *self, const double *before, double *x) {
    const picking *p = self->edit.context;
    double *extended = edit_carry_variables(self, before, x);
    bool holds = extended != NULL;
    for (int i = 0; i < p->count && holds; i++)
        holds = !p->picks[i] || !(claim_slack(p->picks[i], extended) <
                                  -slight_miss * (1 + fabs(p->picks[i]->level.high)));
    free(extended);
    return holds;
}

const ratiod_problem *rewrite_picks(const claim_list *list, const claim *const *picks,
                                    interrupt stop) {
    rewriter w;
    if (!rewriter_start(&w, list->problem, stop))
        return NULL;
    picking own = {list->choice_count, picks};
    const picking *context = ARENA_COPY(w.memory, picking, &own, 1);
    rewriter_keep_variables(&w);
    claims_keep_plain(&w, list);
    for (int i = 0; i < list->choice_count; i++)
        if (picks[i])
            claim_impose(&w, picks[i]);
    ratiod_problem *made = rewriter_finish(&w);
    if (made)
        made->edit = (problem_edit){list->problem, edit_restore_variables, carry_picked, context,
                                    made->edit.sources};
    return without_idle(made, stop);
}
