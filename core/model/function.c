/* A function is a power u^p, or has an entry of its own. Each is monotone on either side of zero,
 * as are its derivatives, so an enclosure needs only the interval's ends. The library's exp, log
 * and pow are within an ulp, which interval_outward covers. A typed exponent is itself rounded, and
 * that costs u^p a further |p ln u| ulps. */
#include "model/function.h"

typedef struct {
    const char *name;
    double power; /* the p of a plain power; NAN for other functions */
    bool needs_nonnegative, has_pole;
    double degree;
    ball (*precise)(ball u, ball p);
    double (*derivative)(int order, double u, double p);
    interval (*enclose)(int order, interval u, double p);
    interval (*preimage)(interval value, interval u, double p);
} function_entry;

static const interval nonnegative = {0, HUGE_VAL};
/* An end that underflowed must not claim that the true value is zero. */
static const double least_positive = 1e-300;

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
    return interval_outward(value < least_positive ? 0 : value * (1 - share),
                            greater(value * (1 + share), least_positive));
}

static interval power_of_sizes(interval size, double p, bool exact_exponent) {
    if (interval_is_empty(size))
        return NO_NUMBER;
    return interval_hull(power_at(size.lower, p, exact_exponent),
                         power_at(size.upper, p, exact_exponent));
}

static interval power_enclose(int order, interval u, double p) {
    double factor = falling_factor(p, order), left = p - order;
    interval above = interval_meet(u, nonnegative);
    interval below =
        is_whole(p) && u.lower < 0 ? interval_meet(interval_negated(u), nonnegative) : NO_NUMBER;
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
    interval above = power_of_sizes(interval_meet(value, nonnegative), 1 / p, exact);
    if (!is_whole(p) || is_even(p))
        return either_side(above, is_whole(p) ? above : NO_NUMBER, u);
    return either_side(
        above, power_of_sizes(interval_meet(interval_negated(value), nonnegative), 1 / p, exact),
        u);
}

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
    double least = exp(u.lower);
    return interval_outward(least < least_positive ? 0 : least,
                            greater(exp(u.upper), least_positive));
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
    u = interval_meet(u, nonnegative);
    if (p == LOG_OF_ENTROPY && u.upper == 0)
        u.upper = 1e-180;
    if (!(u.upper > 0))
        return NO_NUMBER;
    return order == 0 ? interval_outward(log(u.lower), log(u.upper))
                      : power_enclose(order - 1, u, -1);
}

static interval exp_preimage(interval value, interval u, double p) {
    (void)p;
    return interval_meet(log_enclose(0, value, 0), u);
}

static interval log_preimage(interval value, interval u, double p) {
    return interval_meet(exp_enclose(0, value, p), u);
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
    return !kinked ? (interval){0, 0} : order == 2 ? nonnegative : WHOLE_LINE;
}

static interval abs_preimage(interval value, interval u, double p) {
    (void)p;
    value = interval_meet(value, nonnegative);
    return either_side(value, value, u);
}

#define OPERATIONS(name) name##_precise, name##_derivative, name##_enclose, name##_preimage

static const function_entry table[] = {
    [RATIOD_IDENTITY] = {"identity", 1, false, false, 1, OPERATIONS(power)},
    [RATIOD_SQRT] = {"sqrt", 0.5, true, false, 0.5, OPERATIONS(power)},
    [RATIOD_EXP] = {"exp", NAN, false, false, NAN, OPERATIONS(exp)},
    [RATIOD_LOG] = {"log", NAN, true, true, NAN, OPERATIONS(log)},
    [RATIOD_POWER] = {"power", NAN, false, false, NAN, OPERATIONS(power)},
    [RATIOD_ABS] = {"abs", NAN, false, false, 1, OPERATIONS(abs)},
    [RATIOD_MIN] = {.name = "min"},
    [RATIOD_MAX] = {.name = "max"}};

static double exponent_of(unary f) {
    return isnan(table[f.kind].power) ? f.exponent : table[f.kind].power;
}

const char *ratiod_function_name(ratiod_function function) {
    return (unsigned)function < sizeof table / sizeof *table ? table[function].name : NULL;
}

double unary_value(unary f, double u) {
    return table[f.kind].derivative(0, u, exponent_of(f));
}

ball unary_precise_value(unary f, ball u, ball exponent) {
    double power = table[f.kind].power;
    return table[f.kind].precise(u, isnan(power) ? exponent : ball_exact(power));
}

double unary_derivative(unary f, int order, double u) {
    return table[f.kind].derivative(order, u, exponent_of(f));
}

interval unary_enclose(unary f, int order, interval u) {
    return interval_is_empty(u) ? NO_NUMBER : table[f.kind].enclose(order, u, exponent_of(f));
}

interval unary_preimage(unary f, interval value, interval u) {
    return interval_is_empty(value) ? NO_NUMBER : table[f.kind].preimage(value, u, exponent_of(f));
}

int unary_curvature(unary f, interval u) {
    if (unary_has_pole(f) && !unary_needs_nonnegative(f) && u.lower < 0 && u.upper > 0)
        return 0;
    interval bend = unary_enclose(f, 2, u);
    return bend.lower >= 0 ? 1 : bend.upper <= 0 ? -1 : 0;
}

bool unary_needs_nonnegative(unary f) {
    return f.kind == RATIOD_POWER ? !is_whole(f.exponent) : table[f.kind].needs_nonnegative;
}

bool unary_has_pole(unary f) {
    return f.kind == RATIOD_POWER ? f.exponent < 0
                                  : table[f.kind].has_pole && !unary_is_log_of_entropy(f);
}

double unary_degree(unary f) {
    return f.kind == RATIOD_POWER ? f.exponent : table[f.kind].degree;
}
