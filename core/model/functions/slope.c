/* The slopes of log from 1 and of exp from 0: s(u) = (f(u) - f(c)) / (u - c), which is smooth at c.
 * Its k-th derivative is the mean of t^k f^(k+1)(c + t (u - c)) over 0 <= t <= 1, so each is
 * monotone, as those of f are. Near c it is summed as a series. Elsewhere
 * (u - c) s^(k) = f^(k) - k s^(k-1), whose loss of digits extended precision covers. */
#include "model/functions/entry.h"

enum { SERIES_TERMS = 26 };

static const double series_reach = 0.125, largest_exponent = 1000;

static long double near_origin(int order, long double step, bool is_log) {
    long double sum = 0, power = 1, factorial = 1;
    for (int n = 0; n < SERIES_TERMS + order; n++) {
        factorial *= n + 1;
        if (n < order)
            continue;
        long double term = is_log ? (n % 2 ? -1.0L : 1.0L) / (n + 1) : 1 / factorial;
        for (int k = 0; k < order; k++)
            term *= n - k;
        sum += term * power;
        power *= step;
    }
    return sum;
}

static double log_slope_derivative(int order, double u, double p) {
    (void)p;
    long double step = (long double)u - 1;
    if (u == 0 || isinf(u))
        return (order % 2 ? -1 : 1) * (u == 0 ? HUGE_VAL : 0);
    if (fabsl(step) < series_reach)
        return (double)near_origin(order, step, true);
    long double slope = logl(u) / step, of_log = 1 / (long double)u;
    for (int k = 1; k <= order; k++) {
        slope = (of_log - k * slope) / step;
        of_log *= -k / (long double)u;
    }
    return (double)slope;
}

static interval log_slope_enclose(int order, interval u, double p) {
    u = interval_meet(u, NONNEGATIVE);
    if (!(u.upper > 0))
        return NO_NUMBER;
    interval size = positive_outward(fabs(log_slope_derivative(order, u.upper, p)),
                                     fabs(log_slope_derivative(order, u.lower, p)));
    return order % 2 ? interval_negated(size) : size;
}

/* 2 / (1 + u) <= s(u) <= 1 / sqrt(u), as the logarithmic mean lies between the other two. */
static interval log_slope_preimage(interval value, interval u, double p) {
    (void)p;
    if (!(value.upper > 0))
        return NO_NUMBER;
    double least = greater(value.lower, 0);
    interval allowed = {greater(nudge_down(nudge_down(2 / value.upper) - 1), 0),
                        greater(nudge_up(1 / least / least), LEAST_POSITIVE)};
    return interval_meet(allowed, u);
}

static ball log_slope_precise(ball u, ball p) {
    (void)p;
    ball step = ball_subtract(u, ball_exact(1));
    return ball_may_be_zero(step) ? (ball){.high = 1, .doubt = 2 * ball_radius(step)}
                                  : ball_divide(ball_log(u), step);
}

static double exp_slope_derivative(int order, double u, double p) {
    (void)p;
    if (u > largest_exponent || u == -HUGE_VAL)
        return u > 0 ? HUGE_VAL : 0;
    if (fabs(u) < series_reach)
        return (double)near_origin(order, u, false);
    long double of_exp = expl(u), slope = (of_exp - 1) / u;
    for (int k = 1; k <= order; k++)
        slope = (of_exp - k * slope) / u;
    return (double)slope;
}

static interval exp_slope_enclose(int order, interval u, double p) {
    return positive_outward(exp_slope_derivative(order, u.lower, p),
                            exp_slope_derivative(order, u.upper, p));
}

/* s(u) >= exp(u / 2), and s(u) <= -1 / u below zero. */
static interval exp_slope_preimage(interval value, interval u, double p) {
    (void)p;
    if (!(value.upper > 0))
        return NO_NUMBER;
    return interval_meet(interval_outward(value.lower > 0 ? -1 / value.lower : -HUGE_VAL,
                                          2 * log(nudge_up(value.upper))),
                         u);
}

static ball exp_slope_precise(ball u, ball p) {
    (void)p;
    return ball_may_be_zero(u) ? (ball){.high = 1, .doubt = 2 * ball_radius(u)}
                               : ball_divide(ball_subtract(ball_exp(u), ball_exact(1)), u);
}

const function_entry log_slope_entry = {"slope of log", OPERATIONS(log_slope),
                                        .breaks = {BREAK_POLE}, .needs_nonnegative = true};
const function_entry exp_slope_entry = {"slope of exp", OPERATIONS(exp_slope)};
