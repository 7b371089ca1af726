/* atan, tanh and erf: odd, rising and bounded. Each derivative is a bell-shaped slope f' times a
 * factor that is monotone for u >= 0, which gives its enclosure. The library's values are within
 * three ulps. */
#include "model/functions/entry.h"

typedef struct {
    double (*value)(double u);
    double (*slope)(double u);
    double (*inverse)(double value); /* roughly */
    /* The second derivative is -f' * lean(u), and the third is f' * (square * lean(u)^2 + rest). */
    double (*lean)(double u);
    double square;
    interval (*rest)(interval slope);
    double limit; /* above every value */
} sigmoid;

static double sigmoid_derivative(const sigmoid *f, int order, double u) {
    return order == 0   ? f->value(u)
           : order == 1 ? f->slope(u)
                        : -end_product(f->slope(u), f->lean(u));
}

/* atan's lean rises only as far as u = 1, and the others' all the way. */
static interval lean_over(const sigmoid *f, interval u) {
    interval range = NO_NUMBER;
    double places[] = {u.lower, u.upper, clamp(-1, u.lower, u.upper), clamp(1, u.lower, u.upper)};
    for (int k = 0; k < (interval_size(u) > 1 ? 4 : 2); k++) {
        double lean = f->lean(places[k]);
        range = interval_hull(range, interval_outward(lean, lean));
    }
    return range;
}

static interval sigmoid_enclose(const sigmoid *f, int order, interval u) {
    if (order == 0)
        return interval_meet(interval_outward(f->value(u.lower), f->value(u.upper)),
                             (interval){-f->limit, f->limit});
    interval slope =
        positive_outward(f->slope(interval_size(u)), f->slope(clamp(0, u.lower, u.upper)));
    if (order == 1)
        return slope;
    interval lean = lean_over(f, u);
    if (order == 2)
        return interval_product(slope, interval_negated(lean));
    return interval_product(
        slope, interval_plus(interval_scale(interval_square(lean), f->square), f->rest(slope)));
}

/* At most the least u at which f reaches the level. The inverse is only a guess, and is checked. */
static double first_reach(const sigmoid *f, double level) {
    if (fabs(level) >= f->limit)
        return level < 0 ? -HUGE_VAL : HUGE_VAL;
    double lowered = level - 64 * DBL_EPSILON * fabs(level);
    double u = lowered > nudge_up(-f->limit) ? f->inverse(lowered) : -HUGE_VAL;
    return isfinite(u) && nudge_up(f->value(u)) <= level ? u : -HUGE_VAL;
}

static interval sigmoid_preimage(const sigmoid *f, interval value, interval u) {
    interval all = {first_reach(f, value.lower), -first_reach(f, -value.upper)};
    return all.lower == HUGE_VAL || all.upper == -HUGE_VAL ? NO_NUMBER : interval_meet(all, u);
}

static double atan_slope(double u) {
    return 1 / (1 + u * u);
}

static double atan_lean(double u) {
    return fabs(u) > 1 ? 2 / (u + 1 / u) : 2 * u / (1 + u * u);
}

static double tanh_slope(double u) {
    double fall = exp(-2 * fabs(u));
    return 4 * fall / ((1 + fall) * (1 + fall));
}

static double tanh_lean(double u) {
    return 2 * tanh(u);
}

static interval less_twice_the_slope(interval slope) {
    return interval_scale(slope, -2);
}

/* The last factor makes up for the rounding of the square. */
static double erf_slope(double u) {
    double square = u * u;
    return square < 1000 ? M_2_SQRTPI * exp(-square) * (1 - fma(u, u, -square)) : 0;
}

static double erf_lean(double u) {
    return 2 * u;
}

static interval less_two(interval slope) {
    (void)slope;
    return (interval){-2, -2};
}

/* Newton's method; in the tails on log erfc, which is nearly a parabola. */
static double erf_inverse(double value) {
    enum { STEPS = 6 };
    double size = fabs(value), u = size < 0.5 ? size / M_2_SQRTPI : sqrt(-log(1 - size));
    for (int step = 0; step < STEPS; step++)
        u += (size < 0.5 ? size - erf(u) : erfc(u) * log(erfc(u) / (1 - size))) / erf_slope(u);
    return copysign(u, value);
}

static const sigmoid atan_shape = {
    atan, atan_slope, tan, atan_lean, 2, less_twice_the_slope, M_PI_2 *(1 + 2 * DBL_EPSILON)};
static const sigmoid tanh_shape = {tanh, tanh_slope, atanh, tanh_lean, 1, less_twice_the_slope, 1};
static const sigmoid erf_shape = {erf, erf_slope, erf_inverse, erf_lean, 1, less_two, 1};

#define SIGMOID_ENTRY(name)                                                                        \
    static ball name##_precise(ball u, ball p) {                                                   \
        (void)p;                                                                                   \
        return ball_##name(u);                                                                     \
    }                                                                                              \
    static double name##_derivative(int order, double u, double p) {                               \
        (void)p;                                                                                   \
        return sigmoid_derivative(&name##_shape, order, u);                                        \
    }                                                                                              \
    static interval name##_enclose(int order, interval u, double p) {                              \
        (void)p;                                                                                   \
        return sigmoid_enclose(&name##_shape, order, u);                                           \
    }                                                                                              \
    static interval name##_preimage(interval value, interval u, double p) {                        \
        (void)p;                                                                                   \
        return sigmoid_preimage(&name##_shape, value, u);                                          \
    }                                                                                              \
    const function_entry name##_entry = {#name, OPERATIONS(name), .breaks = {BREAK_INFLECTION}}

SIGMOID_ENTRY(atan);
SIGMOID_ENTRY(tanh);
SIGMOID_ENTRY(erf);
