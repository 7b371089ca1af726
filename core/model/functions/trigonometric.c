/* sin, cos and tan. The library reduces an argument of any size exactly, so their values are within
 * an ulp and their signs are right. Turns and poles are found by those signs, and so need no
 * multiple of pi. Preimages do, and leave an end alone if it is too large for that. */
#include "model/functions/entry.h"

/* Less than pi: an interval this narrow has at most one zero of sin, and one of cos. */
static const double under_half_turn = 3.1415;
static const double largest_reduced = 1e12;

/* Derivative number `order` of sin. */
static double wave(int order, double u) {
    double value = order % 2 ? cos(u) : sin(u);
    return order % 4 < 2 ? value : -value;
}

static interval wave_within_half_turn(int order, interval u) {
    if (!(u.upper - u.lower < under_half_turn))
        return (interval){-1, 1};
    double first = wave(order, u.lower), last = u.lower < u.upper ? wave(order, u.upper) : first;
    interval range = interval_outward(lesser(first, last), greater(first, last));
    if (u.lower < u.upper) {
        double before = wave(order + 1, u.lower), after = wave(order + 1, u.upper);
        range.lower = before < 0 && after > 0 ? -1 : range.lower;
        range.upper = before > 0 && after < 0 ? 1 : range.upper;
    }
    return interval_meet(range, (interval){-1, 1});
}

static interval wave_enclose(int order, interval u) {
    double width = u.upper - u.lower, middle = u.lower + width / 2;
    if (width < under_half_turn || !(width < 2 * under_half_turn))
        return wave_within_half_turn(order, u);
    return interval_hull(wave_within_half_turn(order, (interval){u.lower, middle}),
                         wave_within_half_turn(order, (interval){middle, u.upper}));
}

/* At most the first number from `start` on that is in `base` but for whole periods. */
static double first_repeat(interval base, double period, double start) {
    if (!(fabs(start) < largest_reduced))
        return start;
    double margin = 8 * DBL_EPSILON * (fabs(start) + 2 * period);
    double shift = period * ceil((start - base.upper - margin) / period);
    return greater(base.lower + shift - (shift == 0 ? 0 : margin), start);
}

static interval repeats_within(interval base, double period, interval u) {
    return (interval){first_repeat(base, period, u.lower),
                      -first_repeat(interval_negated(base), period, -u.upper)};
}

/* The wave has the value on `base`, and on its mirror image in a crest. */
static interval wave_preimage(interval base, double crest, interval u) {
    interval mirrored = interval_plus((interval){2 * crest, 2 * crest}, interval_negated(base));
    return interval_hull(repeats_within(base, 2 * M_PI, u), repeats_within(mirrored, 2 * M_PI, u));
}

static ball sin_precise(ball u, ball p) {
    (void)p;
    return ball_sin(u);
}

static double sin_derivative(int order, double u, double p) {
    (void)p;
    return wave(order, u);
}

static interval sin_enclose(int order, interval u, double p) {
    (void)p;
    return wave_enclose(order, u);
}

static interval sin_preimage(interval value, interval u, double p) {
    (void)p;
    value = interval_meet(value, (interval){-1, 1});
    if (interval_is_empty(value))
        return NO_NUMBER;
    return wave_preimage(interval_outward(asin(value.lower), asin(value.upper)), M_PI_2, u);
}

static ball cos_precise(ball u, ball p) {
    (void)p;
    return ball_cos(u);
}

static double cos_derivative(int order, double u, double p) {
    return sin_derivative(order + 1, u, p);
}

static interval cos_enclose(int order, interval u, double p) {
    return sin_enclose(order + 1, u, p);
}

static interval cos_preimage(interval value, interval u, double p) {
    (void)p;
    value = interval_meet(value, (interval){-1, 1});
    if (interval_is_empty(value))
        return NO_NUMBER;
    return wave_preimage(interval_outward(acos(value.upper), acos(value.lower)), 0, u);
}

static ball tan_precise(ball u, ball p) {
    (void)p;
    ball bottom = ball_cos(u);
    return ball_may_be_zero(bottom) ? ball_exact(NAN) : ball_divide(ball_sin(u), bottom);
}

/* Derivative number `order` of tan, from its value t. The even ones rise with t, and the odd ones
 * with its size. */
static double from_tangent(int order, double t) {
    double slope = 1 + t * t;
    return order == 0   ? t
           : order == 1 ? slope
           : order == 2 ? 2 * t * slope
                        : slope * (2 + 6 * t * t);
}

static double tan_derivative(int order, double u, double p) {
    (void)p;
    return from_tangent(order, tan(u));
}

static interval tan_enclose(int order, interval u, double p) {
    (void)p;
    if (!(u.upper - u.lower < under_half_turn) || (cos(u.lower) > 0) != (cos(u.upper) > 0))
        return WHOLE_LINE;
    interval t = {tan(u.lower), tan(u.upper)};
    if (order % 2)
        t = (interval){fabs(clamp(0, t.lower, t.upper)), interval_size(t)};
    return interval_outward(from_tangent(order, t.lower), from_tangent(order, t.upper));
}

static interval tan_preimage(interval value, interval u, double p) {
    (void)p;
    return repeats_within(interval_outward(atan(value.lower), atan(value.upper)), M_PI, u);
}

const function_entry sin_entry = {"sin", OPERATIONS(sin),
                                  .breaks = {BREAK_INFLECTION, BREAK_INFLECTION}, .spacing = M_PI};
const function_entry cos_entry = {"cos", OPERATIONS(cos),
                                  .breaks = {BREAK_INFLECTION, BREAK_INFLECTION}, .phase = 0.5,
                                  .spacing = M_PI};
const function_entry tan_entry = {"tan", OPERATIONS(tan), .clearance = ball_cos,
                                  .breaks = {BREAK_INFLECTION, BREAK_POLE}, .spacing = M_PI_2};
