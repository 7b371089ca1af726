/* With s = sign(g), the truth of g > 0 is max(s, 0), of g >= 0 is min(s, 0) + 1, and of g == 0 is
 * 1 - |s|. */
#include "algebra/truth.h"

#include "algebra/function.h"
#include "algebra/multiply.h"

static sum against_zero(draft *d, ratiod_function function, sum u, span place) {
    return sum_extreme(d, function, (sum[]){u, sum_constant(ball_exact(0))}, 2, place);
}

sum sum_of_truth(draft *d, const claim *c, span place) {
    reader *r = d->reader;
    if (!claim_is_comparison(c)) {
        if (c->parts.count == 0)
            return sum_constant(ball_exact(c->kind == CLAIM_ALL));
        sum *parts = NEW(r, sum, c->parts.count);
        for (int k = 0; k < c->parts.count; k++)
            parts[k] = sum_of_truth(d, c->parts.items[k], place);
        return sum_extreme(d, c->kind == CLAIM_ALL ? RATIOD_MIN : RATIOD_MAX, parts, c->parts.count,
                           place);
    }
    sum sign = sum_copy(r, &c->value, place), truth = sum_constant(ball_exact(1));
    sum_apply(d, RATIOD_SIGN, &sign, place);
    if (c->kind == CLAIM_ABOVE)
        return against_zero(d, RATIOD_MAX, sign, place);
    if (c->kind == CLAIM_EQUAL)
        sum_apply(d, RATIOD_ABS, &sign, place);
    else
        sign = against_zero(d, RATIOD_MIN, sign, place);
    sum_add(r, &truth, &sign, ball_exact(c->kind == CLAIM_EQUAL ? -1 : 1), place);
    return truth;
}

/* Branches that differ by a multiple of g meet where g is 0, in a kink and not a jump. */
sum sum_where(draft *d, const claim *condition, sum *then, sum *otherwise, span place) {
    reader *r = d->reader;
    sum_add(r, then, otherwise, ball_exact(-1), place);
    sum_collect(r, then, place);
    ball slope, offset;
    if (condition->kind <= CLAIM_ABOVE &&
        sums_are_in_line(then, &condition->value, &slope, &offset) && ball_may_be_zero(offset)) {
        sum kink = against_zero(d, RATIOD_MAX, sum_copy(r, &condition->value, place), place);
        sum_add(r, otherwise, &kink, slope, place);
    } else {
        sum truth = sum_of_truth(d, condition, place);
        sum_multiply(d, then, &truth, place);
        sum_add(r, otherwise, then, ball_exact(1), place);
    }
    return *otherwise;
}
