/* A point where any definition is undefined is infeasible, but "x == 0 or y/x <= 2" holds at x = 0.
 * So each alternative is rewritten to be defined everywhere, and false where it was undefined.
 *
 *   sqrt(u)          u >= 0 is added, and the root is of max(u, 0)
 *   1/q, log(q)      beside "and q >= c" with c > 0, q becomes max(q, c);
 *                    a whole q is 1 or more from zero, which is added, and then the same
 *   p/q >= 0         where the other parts decide the claim at q = 0, it is p >= 0 and q >= 0, or
 *                    p <= 0 and q <= 0
 *
 * Any other q != 0 is an open set, which no row can state. */
#include "algebra/total.h"

#include "algebra/finish.h"
#include "algebra/function.h"
#include "algebra/multiply.h"
#include "operators.h"

/* The claims that a comparison is part of, from the innermost. */
typedef struct setting setting;
struct setting {
    const claim *whole;
    const setting *outer;
};

typedef struct {
    int index;
    sum value;
} replacement;

/* The rewriting of one comparison. */
typedef struct {
    survey *survey;
    draft *draft;
    const setting *around;
    span place;
    claim *domain; /* what must hold beside it */
    LIST(replacement) replaced;
} guard;

bool comparison_is_defined(survey *s, const claim *c) {
    bool is_defined = facts_of_sum(s, &c->value, c->place).is_defined;
    for (int k = 0; k < c->met.count; k++)
        is_defined &= facts_of_index(s, c->met.items[k]).is_defined;
    return is_defined;
}

/* ---- What the other parts of the claim say of q ---- */

static bool is_about(const guard *g, const claim *c, const sum *q, ball *slope, ball *offset) {
    reader_spend(g->draft->reader, 1, g->place);
    return c->is_defined && sums_are_in_line(&c->value, q, slope, offset);
}

static bool is_at_zero(const guard *g, const claim *c, const sum *q, bool truth) {
    if (claim_is_comparison(c)) {
        ball slope, offset;
        return is_about(g, c, q, &slope, &offset) &&
               truth == (ball_may_be_zero(offset) || (c->kind != CLAIM_EQUAL && offset.high > 0));
    }
    bool one_decides = (c->kind == CLAIM_ANY) == truth;
    for (int k = 0; k < c->parts.count; k++)
        if (is_at_zero(g, c->parts.items[k], q, truth) == one_decides)
            return one_decides;
    return !one_decides;
}

static bool is_moot_at_zero(const guard *g, const sum *q) {
    for (const setting *s = g->around; s; s = s->outer)
        if (is_at_zero(g, s->whole, q, s->whole->kind == CLAIM_ANY))
            return true;
    return false;
}

static void narrow_by(const guard *g, const claim *c, const sum *q, facts *range) {
    ball slope, offset;
    for (int k = 0; c->kind == CLAIM_ALL && k < c->parts.count; k++)
        narrow_by(g, c->parts.items[k], q, range);
    if (!claim_is_comparison(c) || !is_about(g, c, q, &slope, &offset))
        return;
    double end = ball_may_be_zero(offset) ? 0 : -ball_round(ball_divide(offset, slope));
    if (c->kind == CLAIM_EQUAL || slope.high > 0)
        range->lower = fmax(range->lower, end);
    if (c->kind == CLAIM_EQUAL || slope.high < 0)
        range->upper = fmin(range->upper, end);
}

/* Narrows q's range to the points at which the comparison matters. */
static facts narrowed(const guard *g, const sum *q, facts range) {
    for (const setting *s = g->around; s; s = s->outer)
        narrow_by(g, s->whole, q, &range);
    return range;
}

/* ---- Guarded arguments ---- */

static sum guarded_sum(guard *g, const sum *s);

static sum sum_of_factor(const factor *f) {
    return (sum){.scale = ball_exact(1), .whole = f->exact};
}

/* sign * u >= least */
static claim *reaches(const guard *g, const sum *u, double sign, double least) {
    claim *c = claim_within(g->draft->reader, u, sign > 0 ? least : -HUGE_VAL,
                            sign > 0 ? HUGE_VAL : -least, g->place);
    c->side.direction = 0;
    return c;
}

static void require(guard *g, claim *c) {
    g->domain = claim_join(g->draft->reader, CLAIM_ALL, g->domain, c);
}

static sum clamped(const guard *g, ratiod_function function, sum u, double limit) {
    sum arguments[2] = {u, sum_constant(ball_of(limit))};
    sum_define(g->draft, function, 0, arguments, 2, NOWHERE, g->place);
    return arguments[0];
}

static _Noreturn void fail_open_domain(const guard *g, const char *name) {
    REJECT(g->draft->reader, g->place,
           "This may be undefined at points that another alternative allows, since %s may reach 0. "
           "Keep that from 0 by a bound, or within the alternative, as in "
           "x == 0 or x >= 0.001 and log(x) <= 2.",
           name);
}

typedef enum { NEEDS_NONZERO, NEEDS_POSITIVE, NEEDS_POSITIVE_OR_ENTROPY } need;

/* q where it meets the need, and elsewhere a number that does. */
static sum kept_from_zero(guard *g, const sum *q, need wanted) {
    reader *r = g->draft->reader;
    sum u = guarded_sum(g, q);
    facts own = facts_of_sum(g->survey, &u, g->place), range = narrowed(g, q, own);
    if (own.lower > 0 || (own.upper < 0 && wanted == NEEDS_NONZERO))
        return u;
    if (range.lower > 0)
        return clamped(g, RATIOD_MAX, u, range.lower);
    if (range.upper < 0 && wanted == NEEDS_NONZERO)
        return clamped(g, RATIOD_MIN, u, range.upper);
    if (!own.is_whole || (wanted == NEEDS_POSITIVE_OR_ENTROPY && !is_moot_at_zero(g, q)))
        fail_open_domain(g, wanted == NEEDS_NONZERO ? "a divisor"
                                                    : "the argument of a logarithm or a power");
    if (wanted != NEEDS_NONZERO || range.lower == 0) {
        require(g, reaches(g, &u, 1, 1));
        return clamped(g, RATIOD_MAX, u, 1);
    }
    require(g, claim_join(r, CLAIM_ANY, reaches(g, &u, 1, 1), reaches(g, &u, -1, 1)));
    /* u + max(1 - |u|, 0) is 1 at 0, and u at every other whole number. */
    sum size = sum_copy(r, &u, g->place), rest = sum_constant(ball_exact(1));
    sum_define(g->draft, RATIOD_ABS, 0, &size, 1, NOWHERE, g->place);
    sum_add(r, &rest, &size, ball_exact(-1), g->place);
    rest = clamped(g, RATIOD_MAX, rest, 0);
    sum_add(r, &u, &rest, ball_exact(1), g->place);
    return u;
}

static sum guarded_argument(guard *g, const ratiod_definition *f, const sum *argument) {
    bool is_power = f->function == RATIOD_POWER, is_root = f->exponent != floor(f->exponent);
    if (f->function == RATIOD_LOG)
        return kept_from_zero(g, argument,
                              may_be_entropy(f) ? NEEDS_POSITIVE_OR_ENTROPY : NEEDS_POSITIVE);
    if (is_power && f->exponent < 0)
        return kept_from_zero(g, argument, is_root ? NEEDS_POSITIVE : NEEDS_NONZERO);
    sum u = guarded_sum(g, argument);
    if (!function_may_be_undefined(f->function, f->exponent))
        return u;
    facts range = facts_of_sum(g->survey, &u, g->place);
    if (function_enclose(f->function, f->exponent, &range.lower, &range.upper))
        return u;
    if (!is_power && f->function != RATIOD_SQRT)
        REJECT(g->draft->reader, g->place,
               "This may be undefined at points that another alternative allows. Keep the "
               "argument of %s from its poles by bounds.",
               ratiod_function_name(f->function));
    require(g, reaches(g, &u, 1, 0));
    return clamped(g, RATIOD_MAX, u, 0);
}

static sum sum_of_ratios(reader *r, const ratiod_sum *ratios, span place) {
    sum total = sum_constant(ball_exact(0));
    for (int i = 0; i < ratios->ratio_count; i++) {
        const ratiod_ratio *ratio = &ratios->ratios[i];
        reader_spend(r, quadratic_size(&ratio->numerator), place);
        polynomial above = polynomial_of_quadratic(r, &ratio->numerator);
        polynomial below = polynomial_of_quadratic(r, &ratio->denominator);
        fraction term = fraction_of(r, &above, place), divisor = fraction_of(r, &below, place);
        term.weight = ball_divide(ball_times(term.weight, ball_of(ratio->weight)), divisor.weight);
        term.below = divisor.above;
        sum_add_fraction(r, &total, &term, place);
    }
    sum_collect(r, &total, place);
    return total;
}

static sum guarded_index(guard *g, int index) {
    reader *r = g->draft->reader;
    if (facts_of_index(g->survey, index).is_defined)
        return sum_variable(r, index);
    reader_spend(r, (size_t)g->replaced.count / 16, g->place);
    for (int k = 0; k < g->replaced.count; k++)
        if (g->replaced.items[k].index == index)
            return sum_copy(r, &g->replaced.items[k].value, g->place);
    const ratiod_definition f = g->draft->definitions.items[index - FIRST_DEFINED];
    sum *arguments = NEW(r, sum, f.argument_count);
    reader_enter(r, g->place);
    for (int a = 0; a < f.argument_count; a++) {
        sum argument = sum_of_ratios(r, &f.arguments[a], g->place);
        arguments[a] = guarded_argument(g, &f, &argument);
    }
    reader_leave(r);
    sum_define(g->draft, f.function, f.exponent, arguments, f.argument_count, NOWHERE, g->place);
    PUSH(r, g->replaced, (replacement){index, *arguments});
    return sum_copy(r, arguments, g->place);
}

static void multiply_by(guard *g, sum *term, sum other) {
    sum_multiply(g->draft, term, &other, g->place);
}

static sum guarded_factor(guard *g, const factor *f) {
    sum own = sum_of_factor(f);
    return guarded_sum(g, &own);
}

static sum guarded_fraction(guard *g, const fraction *f) {
    sum term = sum_constant(f->weight);
    for (int k = 0; k < f->above.count; k++)
        multiply_by(g, &term, guarded_factor(g, f->above.items[k]));
    for (int k = 0; k < f->below.count; k++) {
        sum q = sum_of_factor(f->below.items[k]), divisor = kept_from_zero(g, &q, NEEDS_NONZERO);
        sum_divide(g->draft, &term, &divisor, g->place);
    }
    return term;
}

static sum guarded_sum(guard *g, const sum *s) {
    reader *r = g->draft->reader;
    sum total = sum_constant(ball_times(s->scale, s->whole.constant));
    for (int k = 0; k < s->whole.monomials.count; k++) {
        monomial m = s->whole.monomials.items[k];
        sum term = guarded_index(g, m.second);
        if (m.first != NO_VARIABLE)
            multiply_by(g, &term, guarded_index(g, m.first));
        sum_add(r, &total, &term, ball_times(s->scale, m.value), g->place);
    }
    for (int k = 0; k < s->whole.products.count; k++) {
        product p = s->whole.products.items[k];
        sum term = guarded_fraction(g, &(fraction){p.weight, .above = {2, {p.left, p.right}}});
        sum_add(r, &total, &term, s->scale, g->place);
    }
    for (int k = 0; k < s->fractions.count; k++) {
        sum term = guarded_fraction(g, &s->fractions.items[k]);
        sum_add(r, &total, &term, s->scale, g->place);
    }
    for (int k = 0; k < s->poles.count; k++) {
        sum q = sum_of_factor(s->poles.items[k].divisor);
        if (!is_moot_at_zero(g, &q))
            kept_from_zero(g, &q, NEEDS_NONZERO);
    }
    sum_collect(r, &total, g->place);
    return total;
}

/* ---- Cleared denominators ---- */

static sum times_divisor(guard *g, const sum *s, const factor *divisor) {
    reader *r = g->draft->reader;
    sum q = sum_of_factor(divisor), total = {.scale = s->scale, .whole = s->whole};
    total = sum_copy(r, &total, g->place);
    multiply_by(g, &total, sum_copy(r, &q, g->place));
    for (int k = 0; k < s->fractions.count; k++) {
        fraction f = s->fractions.items[k];
        int at = factors_find(r, &f.below, divisor, g->place);
        if (at >= 0)
            factors_remove(&f.below, at);
        f.typed = NULL;
        sum term = sum_constant(ball_exact(0));
        sum_add_fraction(r, &term, &f, g->place);
        if (at < 0)
            multiply_by(g, &term, sum_copy(r, &q, g->place));
        sum_add(r, &total, &term, s->scale, g->place);
    }
    sum_take_poles(r, &total, s, g->place);
    return total;
}

/* The comparison with a new value: its own, times q, times the sign. */
static claim *multiplied(guard *g, const claim *c, const sum *value, const sum *q, int sign) {
    reader *r = g->draft->reader;
    claim *made = claim_compare(r, c->kind, value, c->met, g->place);
    sum divisor = sum_copy(r, q, g->place);
    if (c->side.divisor)
        multiply_by(g, &divisor, sum_copy(r, c->side.divisor, g->place));
    made->side.direction = sign * c->side.direction;
    made->side.divisor = reader_copy(r, &divisor, 1, sizeof divisor);
    made->doublings = c->doublings;
    return made;
}

/* The comparison multiplied through by one divisor, or null if none may be. */
static claim *cleared(guard *g, const claim *c) {
    reader *r = g->draft->reader;
    for (int k = 0; k < c->value.fractions.count; k++)
        for (int j = 0; j < c->value.fractions.items[k].below.count; j++) {
            const factor *divisor = c->value.fractions.items[k].below.items[j];
            sum q = sum_of_factor(divisor);
            facts range = narrowed(g, &q, facts_of_sum(g->survey, &q, g->place));
            if (excludes_zero(range) || !is_moot_at_zero(g, &q))
                continue;
            sum value = times_divisor(g, &c->value, divisor);
            claim *above = multiplied(g, c, &value, &q, 1);
            if (c->kind == CLAIM_EQUAL || range.lower == 0)
                return above;
            sum_negate(&value);
            claim *below = multiplied(g, c, &value, &q, -1);
            if (range.upper == 0)
                return below;
            claim_count_case(r, above, c);
            claim_count_case(r, below, c);
            return claim_join(r, CLAIM_ANY, claim_join(r, CLAIM_ALL, reaches(g, &q, 1, 0), above),
                              claim_join(r, CLAIM_ALL, reaches(g, &q, -1, 0), below));
        }
    return NULL;
}

static claim *made_total(survey *s, claim *c, const setting *around) {
    reader *r = s->draft->reader;
    if (!claim_is_comparison(c)) {
        claim *all = claim_truth(r, c->kind == CLAIM_ALL);
        for (int k = 0; k < c->parts.count; k++)
            all = claim_join(r, c->kind, all,
                             made_total(s, c->parts.items[k], &(setting){c, around}));
        return all;
    }
    if (c->is_defined)
        return c;
    guard g = {s, s->draft, around, c->place, .domain = claim_truth(r, true)};
    claim *simpler = cleared(&g, c);
    if (simpler) {
        reader_enter(r, c->place);
        simpler = made_total(s, simpler, around);
        reader_leave(r);
        return simpler;
    }
    for (int k = 0; k < c->met.count; k++)
        guarded_index(&g, c->met.items[k]);
    sum value = guarded_sum(&g, &c->value);
    value.poles.count = 0;
    claim *guarded = claim_compare(r, c->kind, &value, (index_list){0}, c->place);
    guarded->side = c->side;
    require(&g, guarded);
    return g.domain;
}

static void note_defined(survey *s, claim *c) {
    c->is_defined = claim_is_comparison(c) && comparison_is_defined(s, c);
    for (int k = 0; k < c->parts.count; k++)
        note_defined(s, c->parts.items[k]);
}

claim *claim_made_total(survey *s, claim *c) {
    note_defined(s, c);
    return made_total(s, c, NULL);
}
