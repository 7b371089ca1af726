/* Powers and the absolute value. Each is monotone on either side of zero, as are its derivatives,
 * so an enclosure needs only the interval's ends. The library's pow is within an ulp, which
 * interval_outward covers. A typed exponent is itself rounded, and that costs u^p a further
 * |p ln u| ulps. */
#include "model/functions/entry.h"

static bool is_whole(double p) {
    return p == floor(p);
}

static bool is_even(double p) {
    return is_whole(p / 2);
}

static double falling_factor(double p, int order) {
    double factor = 1;
    for (int k = 0; k < order; k++)
        factor *= p - k;
    return factor;
}

static double plain_power(double u, double p) {
    if (p == 0.5 || p == -0.5)
        return p > 0 ? sqrt(u) : 1 / sqrt(u);
    if (p == 1 || p == 2 || p == 3)
        return p == 1 ? u : p == 2 ? u * u : u * u * u;
    return pow(u, p);
}

static ball power_precise(ball u, ball p) {
    return ball_power(u, p);
}

static double power_derivative(int order, double u, double p) {
    double factor = falling_factor(p, order);
    return factor == 0 ? 0 : factor * plain_power(u, p - order);
}

/* Of u^p at one u >= 0. */
static interval power_at(double u, double p, bool exact_exponent) {
    double value = plain_power(fabs(u), p);
    if (u == 0 || isinf(u))
        return (interval){lesser(value, DBL_MAX), value};
    double share = exact_exponent ? 0 : DBL_EPSILON * (fabs(p) + 3) * (fabs(logb(u)) + 1);
    return positive_outward(value * (1 - share), value * (1 + share));
}

static interval power_of_sizes(interval size, double p, bool exact_exponent) {
    if (interval_is_empty(size))
        return NO_NUMBER;
    return interval_hull(power_at(size.lower, p, exact_exponent),
                         power_at(size.upper, p, exact_exponent));
}

static interval power_enclose(int order, interval u, double p) {
    double factor = falling_factor(p, order), left = p - order;
    interval above = interval_meet(u, NONNEGATIVE);
    interval below =
        is_whole(p) && u.lower < 0 ? interval_meet(interval_negated(u), NONNEGATIVE) : NO_NUMBER;
    if (p < 0 && u.upper <= 0)
        above = NO_NUMBER;
    if (interval_is_empty(above) && interval_is_empty(below))
        return NO_NUMBER;
    if (factor == 0)
        return (interval){0, 0};
    above = power_of_sizes(above, left, is_whole(1024 * p));
    below = power_of_sizes(below, left, true);
    interval both = interval_hull(above, is_even(left) ? below : interval_negated(below));
    if (order == 0)
        return both;
    /* p - k magnifies the rounding of a p that is close to k. */
    double doubt = is_whole(1024 * p) ? 0 : DBL_EPSILON * order * pow(fabs(p) + 2, order);
    return interval_product(both, (interval){factor - doubt, factor + doubt});
}

/* The numbers of u that are `above`, or whose negatives are `below`. */
static interval either_side(interval above, interval below, interval u) {
    return interval_hull(interval_meet(above, u), interval_meet(interval_negated(below), u));
}

static interval power_preimage(interval value, interval u, double p) {
    if (p == 0 || p == 1)
        return p == 0 ? u : interval_meet(value, u);
    bool exact = is_whole(1024 * p) && fabs(p) == power_of_two_above(fabs(p)) / 2;
    interval above = power_of_sizes(interval_meet(value, NONNEGATIVE), 1 / p, exact);
    if (!is_whole(p) || is_even(p))
        return either_side(above, is_whole(p) ? above : NO_NUMBER, u);
    return either_side(
        above, power_of_sizes(interval_meet(interval_negated(value), NONNEGATIVE), 1 / p, exact),
        u);
}

static ball abs_precise(ball u, ball p) {
    (void)p;
    return ball_abs(u);
}

static double abs_derivative(int order, double u, double p) {
    (void)p;
    return order == 0 ? fabs(u) : order == 1 ? (u < 0 ? -1 : 1) : 0;
}

static interval abs_enclose(int order, interval u, double p) {
    (void)p;
    bool kinked = u.lower < 0 && u.upper > 0;
    if (order == 0)
        return (interval){fabs(clamp(0, u.lower, u.upper)), interval_size(u)};
    if (order == 1)
        return (interval){u.lower < 0 ? -1 : 1, u.upper > 0 || u.lower == 0 ? 1 : -1};
    return !kinked ? (interval){0, 0} : order == 2 ? NONNEGATIVE : WHOLE_LINE;
}

static interval abs_preimage(interval value, interval u, double p) {
    (void)p;
    value = interval_meet(value, NONNEGATIVE);
    return either_side(value, value, u);
}

const function_entry identity_entry = {"identity", OPERATIONS(power), .power = 1, .degree = 1};
const function_entry sqrt_entry = {"sqrt", OPERATIONS(power), .needs_nonnegative = true,
                                   .power = 0.5, .degree = 0.5};
/* Its domain, break and degree depend on the exponent: see model/function.c. */
const function_entry power_entry = {"power", OPERATIONS(power)};
const function_entry abs_entry = {"abs", OPERATIONS(abs), .breaks = {BREAK_KINK}, .degree = 1};
