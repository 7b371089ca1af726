/* With s[k] the slope from x[k] on, the value is
 *
 *   y[0] + s[0] (u - x[0]) + the sum of (s[k] - s[k-1]) max(u - x[k], 0).
 *
 * The roots of u - x[0] and x[n] - u, which nothing uses, leave it undefined outside the points. */
#include "algebra/piecewise.h"

#include "algebra/finish.h"
#include "base/number.h"

static void check_points(reader *r, const ball_list *xs, const ball_list *ys, span place) {
    if (xs->count != ys->count)
        REJECT(r, place, "piecewise needs one y for each x, but has %d of x and %d of y.",
               xs->count, ys->count);
    if (xs->count < 2)
        REJECT(r, place, "piecewise needs at least two points.");
    for (int k = 1; k < xs->count; k++) {
        ball step = ball_subtract(xs->items[k], xs->items[k - 1]);
        if (ball_may_be_zero(step))
            REJECT(r, place, "piecewise has two points at x = %s. For a jump, use \"or\".",
                   number_to_text(ball_round(xs->items[k])).text);
        if (step.high < 0)
            REJECT(r, place, "The x values of piecewise must rise, but %s follows %s. Sort them.",
                   number_to_text(ball_round(xs->items[k])).text,
                   number_to_text(ball_round(xs->items[k - 1])).text);
    }
}

static sum beyond(reader *r, const sum *u, ball x, span place) {
    sum excess = sum_constant(ball_negate(x));
    sum_add(r, &excess, u, ball_exact(1), place);
    return excess;
}

static void keep_within(draft *d, const sum *u, ball end, double sign, span place) {
    sum room = beyond(d->reader, u, end, place);
    room.scale = ball_exact(sign);
    if (!sum_is_constant(u))
        sum_define(d, RATIOD_SQRT, 0, &room, 1, place, place);
    else if (sum_constant_value(&room).high < 0 && !ball_may_be_zero(room.whole.constant))
        REJECT(d->reader, place, "This is undefined, since %s is outside the points.",
               number_to_text(ball_round(sum_constant_value(u))).text);
}

static sum kink(draft *d, const sum *u, ball x, span place) {
    sum arguments[2] = {beyond(d->reader, u, x, place), sum_constant(ball_exact(0))};
    if (sum_is_constant(u))
        return arguments[sum_constant_value(arguments).high < 0];
    sum_define(d, RATIOD_MAX, 0, arguments, 2, NOWHERE, place);
    return arguments[0];
}

void sum_piecewise(draft *d, sum *u, const ball_list *xs, const ball_list *ys, span place) {
    reader *r = d->reader;
    check_points(r, xs, ys, place);
    sum_collect(r, u, place);
    /* A sum is named once, and not repeated in every kink. */
    if (u->fractions.count > 0 || polynomial_degree(&u->whole) > 1 ||
        polynomial_term_count(&u->whole) > 1)
        sum_name(d, u, place);
    const ball *x = xs->items, *y = ys->items;
    sum total = sum_constant(y[0]);
    total.poles = u->poles;
    u->poles = (pole_list){0};
    keep_within(d, u, x[0], 1, place);
    keep_within(d, u, x[xs->count - 1], -1, place);
    ball before = ball_exact(0);
    for (int k = 0; k + 1 < xs->count; k++) {
        ball slope = ball_divide(ball_subtract(y[k + 1], y[k]), ball_subtract(x[k + 1], x[k]));
        ball change = ball_subtract(slope, before);
        if (!ball_is_finite(change))
            fail_overflow(r, place);
        if (ball_may_be_zero(change))
            continue;
        sum term = k == 0 ? beyond(r, u, x[0], place) : kink(d, u, x[k], place);
        sum_add(r, &total, &term, change, place);
        before = slope;
    }
    *u = total;
}
