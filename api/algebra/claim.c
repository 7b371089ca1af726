#include "algebra/claim.h"

static claim *claim_new(reader *r, claim c) {
    return reader_copy(r, &c, 1, sizeof c);
}

claim *claim_truth(reader *r, bool holds) {
    return claim_new(r, (claim){.kind = holds ? CLAIM_ALL : CLAIM_ANY});
}

claim *claim_compare(reader *r, claim_kind kind, const sum *value, index_list met, span place) {
    sum own = sum_copy(r, value, place);
    sum_apply_scale(r, &own, place);
    sum_collect(r, &own, place);
    if (!sum_is_constant(&own) || own.poles.count > 0 || met.count > 0)
        return claim_new(r, (claim){.kind = kind, .value = own, .met = met, .place = place});
    ball number = own.whole.constant;
    return claim_truth(r, ball_may_be_zero(number) ? kind != CLAIM_ABOVE
                                                   : kind != CLAIM_EQUAL && number.high > 0);
}

claim *claim_of_sides(reader *r, claim_kind kind, sum *difference, bool is_at_most,
                      bool side_is_left, index_list met, span place) {
    if (is_at_most)
        sum_negate(difference);
    claim *c = claim_compare(r, kind, difference, met, place);
    sum_release(r, difference);
    c->side.direction = is_at_most == side_is_left ? 1 : -1;
    return c;
}

static claim *against(reader *r, claim_kind kind, const sum *value, double sign, double side,
                      span place) {
    if (isinf(side))
        return claim_truth(r, sign * side < 0);
    sum excess = sum_constant(ball_of(-side + 0.0));
    sum_add(r, &excess, value, ball_exact(1), place);
    return claim_of_sides(r, kind, &excess, sign < 0, false, (index_list){0}, place);
}

claim *claim_within(reader *r, const sum *value, double lower, double upper, span place) {
    if (lower == upper && isfinite(lower))
        return against(r, CLAIM_EQUAL, value, 1, lower, place);
    return claim_join(r, CLAIM_ALL, against(r, CLAIM_AT_LEAST, value, 1, lower, place),
                      against(r, CLAIM_AT_LEAST, value, -1, upper, place));
}

claim *claim_on_variable(reader *r, int index, double lower, double upper, span place) {
    sum x = sum_variable(r, index);
    claim *c = claim_within(r, &x, lower, upper, place);
    sum_release(r, &x);
    return c;
}

static void add_part(reader *r, claim *whole, claim *part) {
    PUSH(r, whole->parts, part); // NOLINT(bugprone-sizeof-expression): it is a list of pointers
}

claim *claim_join(reader *r, claim_kind kind, claim *a, claim *b) {
    bool decisive = kind == CLAIM_ANY;
    if (claim_is(a, decisive) || claim_is(b, !decisive))
        return a;
    if (claim_is(b, decisive) || claim_is(a, !decisive))
        return b;
    claim *joined = a;
    if (a->kind != kind || a->origin) {
        joined = claim_new(r, (claim){.kind = kind});
        add_part(r, joined, a);
    }
    add_part(r, joined, b);
    return joined;
}

void claim_count_case(reader *r, claim *made, const claim *of) {
    enum { MOST_DOUBLINGS = 10 };
    made->doublings = of->doublings + 1;
    if (made->doublings > MOST_DOUBLINGS)
        reader_fail(r, API_OVER_LIMIT, of->place,
                    "This may take over 1000 cases, since each condition within a condition "
                    "doubles them, as does each divisor of either sign. Give the inner conditions "
                    "binaries of their own, or the divisors bounds.");
}

static claim *with_sign(reader *r, const claim *c, claim_kind kind, double sign) {
    claim *made = claim_new(r, *c);
    made->kind = kind;
    made->origin = NULL;
    made->side.direction *= (int)sign;
    claim_count_case(r, made, c);
    made->value = sum_constant(ball_exact(0));
    sum_add(r, &made->value, &c->value, ball_exact(sign), c->place);
    return made;
}

claim *claim_not(reader *r, const claim *c) {
    if (c->kind == CLAIM_EQUAL)
        return claim_join(r, CLAIM_ANY, with_sign(r, c, CLAIM_ABOVE, 1),
                          with_sign(r, c, CLAIM_ABOVE, -1));
    if (claim_is_comparison(c))
        return with_sign(r, c, c->kind == CLAIM_ABOVE ? CLAIM_AT_LEAST : CLAIM_ABOVE, -1);
    claim_kind other = c->kind == CLAIM_ALL ? CLAIM_ANY : CLAIM_ALL;
    claim *opposite = claim_truth(r, other == CLAIM_ALL);
    for (int k = 0; k < c->parts.count; k++)
        opposite = claim_join(r, other, opposite, claim_not(r, c->parts.items[k]));
    return opposite;
}

/* In a condition, a strict comparison only says which case holds, and is no limit. */
static void drop_strict_sides(claim *c) {
    if (c->kind == CLAIM_ABOVE)
        c->side.direction = 0;
    for (int k = 0; k < c->parts.count; k++)
        drop_strict_sides(c->parts.items[k]);
}

claim *claim_if(reader *r, claim *condition, claim *then, claim *otherwise) {
    claim *opposite = claim_not(r, condition);
    drop_strict_sides(opposite);
    drop_strict_sides(condition);
    if (!otherwise)
        return claim_join(r, CLAIM_ANY, opposite, then);
    return claim_join(r, CLAIM_ANY, claim_join(r, CLAIM_ALL, condition, then),
                      claim_join(r, CLAIM_ALL, opposite, otherwise));
}

static bool keeps_slope(ball a, ball b, ball *slope) {
    if (slope->high == 0)
        *slope = ball_divide(a, b);
    return ball_is_finite(*slope) && ball_may_be_zero(ball_subtract(a, ball_multiply(*slope, b)));
}

static bool factors_equal(const factors *a, const factors *b) {
    bool same = a->count == b->count;
    for (int k = 0; k < a->count && same; k++)
        same = factor_equal(a->items[k], b->items[k]);
    return same;
}

bool sums_are_in_line(const sum *a, const sum *b, ball *slope, ball *offset) {
    const polynomial *p = &a->whole, *q = &b->whole;
    bool same = p->monomials.count == q->monomials.count &&
                p->products.count == q->products.count && a->fractions.count == b->fractions.count;
    *slope = ball_exact(0);
    for (int k = 0; k < p->monomials.count && same; k++) {
        const monomial *s = &p->monomials.items[k], *t = &q->monomials.items[k];
        same = monomial_rank(s) == monomial_rank(t) && keeps_slope(s->value, t->value, slope);
    }
    for (int k = 0; k < p->products.count && same; k++) {
        const product *s = &p->products.items[k], *t = &q->products.items[k];
        same = factor_equal(s->left, t->left) && factor_equal(s->right, t->right) &&
               keeps_slope(s->weight, t->weight, slope);
    }
    for (int k = 0; k < a->fractions.count && same; k++) {
        const fraction *s = &a->fractions.items[k], *t = &b->fractions.items[k];
        same = factors_equal(&s->above, &t->above) && factors_equal(&s->below, &t->below) &&
               keeps_slope(s->weight, t->weight, slope);
    }
    if (!same || slope->high == 0)
        return false;
    *offset = ball_times(a->scale, ball_subtract(p->constant, ball_multiply(*slope, q->constant)));
    *slope = ball_divide(ball_times(a->scale, *slope), b->scale);
    return true;
}
