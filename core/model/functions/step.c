/* floor, ceil and sign: they rise by jumps, and are flat between. A preimage is closed, so it also
 * holds the jump that a value only approaches. An argument that cannot be told from a jump is on
 * it. */
#include "model/functions/entry.h"

/* The derivatives, from the range of the values. */
static interval step_enclose(int order, interval values) {
    if (order == 0)
        return values;
    return values.lower == values.upper ? (interval){0, 0} : order == 1 ? NONNEGATIVE : WHOLE_LINE;
}

static ball past_whole(ball u) {
    return ball_subtract(u, ball_nearest_whole(u));
}

static ball floor_precise(ball u, ball p) {
    (void)p;
    ball whole = ball_nearest_whole(u), past = past_whole(u);
    if (past.high < 0 && !ball_may_be_zero(past))
        whole = ball_add(whole, ball_exact(-1));
    whole.doubt = ball_radius(u) < 0.25 ? 0 : ball_radius(u) + 1;
    return whole;
}

static double floor_derivative(int order, double u, double p) {
    (void)p;
    return order == 0 ? floor(u) : 0;
}

static interval floor_enclose(int order, interval u, double p) {
    (void)p;
    return step_enclose(order, (interval){floor(u.lower), floor(u.upper)});
}

static interval floor_preimage(interval value, interval u, double p) {
    (void)p;
    interval whole = {ceil(value.lower), floor(value.upper)};
    if (interval_is_empty(whole) || floor(u.lower) > whole.upper)
        return NO_NUMBER;
    double past = fabs(whole.upper) < 0x1p53 ? whole.upper + 1 : nudge_up(whole.upper);
    return interval_meet((interval){whole.lower, past}, u);
}

static ball ceil_precise(ball u, ball p) {
    return ball_negate(floor_precise(ball_negate(u), p));
}

static double ceil_derivative(int order, double u, double p) {
    return -floor_derivative(order, -u, p);
}

static interval ceil_enclose(int order, interval u, double p) {
    (void)p;
    return step_enclose(order, (interval){ceil(u.lower), ceil(u.upper)});
}

static interval ceil_preimage(interval value, interval u, double p) {
    return interval_negated(floor_preimage(interval_negated(value), interval_negated(u), p));
}

static double sign_derivative(int order, double u, double p) {
    (void)p;
    return order > 0 ? 0 : isnan(u) ? u : (u > 0) - (u < 0);
}

static ball sign_precise(ball u, ball p) {
    return ball_exact(ball_may_be_zero(u) ? 0 : sign_derivative(0, u.high, p.high));
}

static interval sign_enclose(int order, interval u, double p) {
    return step_enclose(order,
                        (interval){sign_derivative(0, u.lower, p), sign_derivative(0, u.upper, p)});
}

static interval sign_preimage(interval value, interval u, double p) {
    value = interval_meet((interval){ceil(value.lower), floor(value.upper)}, sign_enclose(0, u, p));
    if (interval_is_empty(value))
        return NO_NUMBER;
    return interval_meet(
        (interval){value.lower < 0 ? -HUGE_VAL : 0, value.upper > 0 ? HUGE_VAL : 0}, u);
}

#define STAIRS .clearance = past_whole, .breaks = {BREAK_JUMP, BREAK_JUMP}, .spacing = 1, .drift = 1

const function_entry floor_entry = {"floor", OPERATIONS(floor), STAIRS, .is_whole = true};
const function_entry ceil_entry = {"ceil", OPERATIONS(ceil), STAIRS, .is_whole = true};
const function_entry sign_entry = {"sign", OPERATIONS(sign), .breaks = {BREAK_JUMP},
                                   .is_whole = true};
