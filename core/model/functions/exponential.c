/* exp, log and u log u. The library's exp and log are within an ulp. */
#include "model/functions/entry.h"

static ball exp_precise(ball u, ball p) {
    (void)p;
    return ball_exp(u);
}

static double exp_derivative(int order, double u, double p) {
    (void)order;
    (void)p;
    return exp(u);
}

static interval exp_enclose(int order, interval u, double p) {
    (void)order;
    (void)p;
    return positive_outward(exp(u.lower), exp(u.upper));
}

static ball log_precise(ball u, ball p) {
    return p.high == LOG_OF_ENTROPY && ball_may_be_zero(u) ? ball_exact(log(DBL_TRUE_MIN))
                                                           : ball_log(u);
}

static double log_derivative(int order, double u, double p) {
    (void)p;
    return order == 0 ? log(u) : order == 1 ? 1 / u : -1 / (u * u);
}

static interval log_enclose(int order, interval u, double p) {
    u = interval_meet(u, NONNEGATIVE);
    if (p == LOG_OF_ENTROPY && u.upper == 0)
        u.upper = 1e-180;
    if (!(u.upper > 0))
        return NO_NUMBER;
    return order == 0 ? interval_outward(log(u.lower), log(u.upper))
                      : power_entry.enclose(order - 1, u, -1);
}

static interval exp_preimage(interval value, interval u, double p) {
    (void)p;
    return interval_meet(log_enclose(0, value, 0), u);
}

static interval log_preimage(interval value, interval u, double p) {
    return interval_meet(exp_enclose(0, value, p), u);
}

static ball entropy_precise(ball u, ball p) {
    (void)p;
    if (!ball_may_be_zero(u))
        return ball_multiply(u, ball_log(u));
    return (ball){.doubt = -log(DBL_TRUE_MIN) * 2 * ball_radius(u) * (1 + ball_radius(u))};
}

static double entropy_derivative(int order, double u, double p) {
    (void)p;
    if (order != 1)
        return order == 0 ? end_product(u, log(u)) : 1 / u;
    double slope = log(u) + 1;
    return fabs(slope) < 0.25 ? (double)(logl(u) + 1) : slope;
}

static interval entropy_enclose(int order, interval u, double p) {
    (void)p;
    u = interval_meet(u, NONNEGATIVE);
    if (interval_is_empty(u))
        return NO_NUMBER;
    if (order > 0 && u.upper == 0)
        return WHOLE_LINE;
    if (order > 0)
        return order == 1 ? interval_plus(log_enclose(0, u, 0), (interval){1, 1})
                          : log_enclose(order - 1, u, 0);
    double first = entropy_derivative(0, u.lower, 0);
    double last = u.lower == u.upper ? first : entropy_derivative(0, u.upper, 0);
    bool turns = u.lower <= nudge_up(1 / M_E) && u.upper >= nudge_down(1 / M_E);
    return interval_outward(turns ? -1 / M_E : lesser(first, last), greater(first, last));
}

/* u log u >= u - 1. */
static interval entropy_preimage(interval value, interval u, double p) {
    (void)p;
    return interval_meet((interval){0, interval_plus(value, (interval){1, 1}).upper}, u);
}

const function_entry exp_entry = {"exp", OPERATIONS(exp)};
const function_entry log_entry = {"log", OPERATIONS(log), .breaks = {BREAK_POLE},
                                  .needs_nonnegative = true};
const function_entry entropy_entry = {"entropy", OPERATIONS(entropy), .needs_nonnegative = true};
