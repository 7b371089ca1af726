/* Double-double arithmetic (Dekker): the rounding error of a sum or a product of doubles is itself
 * a double, and is carried along as the low part. What an operation still drops is added to the
 * noise, and the operands' radii are passed on by the mean value theorem.
 *
 * This file is compiled without fused multiply-adds of the compiler's own choosing. */
#include "ball.h"

#include <float.h>
#include <string.h>

#if LDBL_MANT_DIG >= 113
typedef long double quad;
#define QUAD(function) function##l
#else
typedef __float128 quad;
#define QUAD(function) function##f128
#if !__HAVE_FLOAT128 /* libm has these, but its header hides them from clang */
quad expf128(quad a);
quad logf128(quad a);
quad sinf128(quad a);
quad cosf128(quad a);
quad atanf128(quad a);
quad tanhf128(quad a);
quad erff128(quad a);
quad powf128(quad base, quad exponent);
#endif
#endif

enum { EXACT_TENS = 22, MOST_MULTIPLIED = 64 };

static const double tens[EXACT_TENS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                            1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                            1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* Of one inexact step, as a share of its result. */
static const double step_noise = 0x1p-102;

/* Outside this range a low part, or a power of ten, would not fit a double. */
static bool has_room(double value) {
    return fabs(value) > 1e-280 && fabs(value) < 1e290;
}

static bool is_unit(ball a) {
    return fabs(a.high) == 1 && a.low == 0 && ball_radius(a) == 0;
}

/* An infinite radius stands for finite numbers, so zero times it is zero. */
static double radius_times(double radius, double factor) {
    return radius == 0 || factor == 0 ? 0 : radius * factor;
}

ball ball_multiply(ball a, ball b) {
    if (is_unit(a))
        return a.high > 0 ? b : ball_negate(b);
    if (is_unit(b))
        return b.high > 0 ? a : ball_negate(a);
    double product = a.high * b.high;
    if (!isfinite(product))
        return ball_exact(product);
    double doubt =
        radius_times(a.doubt, fabs(b.high) + b.doubt) + radius_times(b.doubt, fabs(a.high));
    if (product == 0)
        return (ball){.doubt = doubt};
    double cross = a.high * b.low + a.low * b.high;
    ball result = ball_of_sum(product, fma(a.high, b.high, -product) + cross);
    result.noise = a.noise * fabs(b.high) + b.noise * fabs(a.high) +
                   (a.low == 0 && b.low == 0 ? 0 : step_noise * fabs(product));
    result.doubt = doubt;
    return result;
}

ball ball_divide(ball a, ball b) {
    if (is_unit(b))
        return ball_multiply(a, b);
    double quotient = a.high / b.high, size = fabs(quotient), least = fabs(b.high) - b.doubt;
    if (!isfinite(quotient))
        return ball_exact(quotient);
    double doubt = least > 0 ? (a.doubt + size * b.doubt) / least : HUGE_VAL;
    if (quotient == 0)
        return (ball){.doubt = doubt};
    double left_over = fma(-quotient, b.high, a.high);
    ball result = ball_of_sum(quotient, (left_over + a.low - quotient * b.low) / b.high);
    bool exact = left_over == 0 && a.low == 0 && b.low == 0;
    result.noise = (a.noise + size * b.noise) / fabs(b.high) + (exact ? 0 : step_noise * size);
    result.doubt = doubt;
    return result;
}

int ball_compare(ball a, ball b) {
    double difference = ball_subtract(a, b).high;
    return (difference > 0) - (difference < 0);
}

double ball_lower(ball a) {
    double below = a.low - ball_radius(a);
    return below >= 0 ? a.high : nextafter(a.high + below, -HUGE_VAL);
}

double ball_upper(ball a) {
    return -ball_lower(ball_negate(a));
}

ball ball_times_power_of_ten(ball a, int power) {
    for (; power > EXACT_TENS; power -= EXACT_TENS)
        a = ball_multiply(a, ball_exact(tens[EXACT_TENS]));
    for (; power < -EXACT_TENS; power += EXACT_TENS)
        a = ball_divide(a, ball_exact(tens[EXACT_TENS]));
    return power < 0 ? ball_divide(a, ball_exact(tens[-power]))
                     : ball_multiply(a, ball_exact(tens[power]));
}

static bool is_held_whole(double value) {
    return fabs(value) < 0x1p53 && value == (double)(int64_t)value;
}

/* The power of ten that gives a normal number 15 digits before the point, or 16. */
static int rough_shift(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    int binary = (int)(bits >> 52 & 0x7ff) - 1023;
    enum { LOG10_OF_2 = 78913, UNIT = 1 << 18, OFFSET = 400 }; /* keeps the dividend positive */
    return DBL_DIG - 1 - ((binary * LOG10_OF_2 + OFFSET * UNIT) / UNIT - OFFSET);
}

/* For a size below 2^51; rint is a call on most processors. */
static double nearest_whole(double value) {
    return (value + 0x1.8p52) - 0x1.8p52;
}

static ball far_decimal(ball a, double *digits, int *shift) {
    double scaled = ball_times_power_of_ten(a, *shift).high;
    if (fabs(scaled) >= 1e15)
        scaled = ball_times_power_of_ten(a, --*shift).high;
    *digits = nearest_whole(scaled);
    return ball_times_power_of_ten(ball_exact(*digits), -*shift);
}

/* The decimal of 15 digits nearest to a centre that has room, which is *digits / 10^*shift. Each
 * cell of a table comes here several times, so its parts are kept in registers. */
__attribute__((always_inline)) static inline ball nearest_decimal(double high, double low,
                                                                  double *digits, int *shift) {
    int places = rough_shift(high);
    if (places <= 0 || places > EXACT_TENS) {
        *shift = places;
        ball far = far_decimal((ball){.high = high, .low = low}, digits, shift);
        return (ball){far.high, far.low, far.noise, 0};
    }
    *shift = places -= fabs(high) * tens[places] >= 1e15;
    double power = tens[places], whole = *digits = nearest_whole(high * power);
    double nearest = whole / power, rest = fma(-nearest, power, whole) / power;
    return (ball){nearest, rest, DBL_EPSILON * fabs(rest), 0};
}

ball ball_of(double value) {
    double low = 0, noise = 0, doubt = 0, digits = 0;
    int shift = 0;
    if (!is_held_whole(value) && isfinite(value)) {
        ball decimal = has_room(value) ? nearest_decimal(value, 0, &digits, &shift) : (ball){0};
        bool is_decimal = decimal.high == value;
        low = is_decimal ? decimal.low : 0;
        noise = is_decimal ? decimal.noise : 0;
        doubt = is_decimal ? 0 : DBL_EPSILON * fabs(value);
    }
    return (ball){value, low, noise, doubt};
}

bool double_as_decimal(double value, int64_t *digits, int *exponent) {
    double whole = value;
    int shift = 0;
    if (!is_held_whole(value) &&
        !(has_room(value) && nearest_decimal(value, 0, &whole, &shift).high == value))
        return false;
    *exponent = -shift;
    for (*digits = (int64_t)whole; *digits != 0 && *digits % 10 == 0; ++*exponent)
        *digits /= 10;
    return true;
}

static bool agrees_with(ball a, ball exact) {
    double distance = fabs((a.high - exact.high) + (a.low - exact.low));
    return distance <= 2 * (a.noise + exact.noise);
}

double ball_round_telling(ball a, bool *is_decimal) {
    bool is_whole = is_held_whole(a.high) && agrees_with(a, ball_exact(a.high));
    *is_decimal = a.doubt == 0 && (is_whole || !isfinite(a.high));
    if (is_whole || !has_room(a.high))
        return a.high;
    double digits = 0;
    int shift = 0;
    ball decimal = nearest_decimal(a.high, a.low, &digits, &shift);
    if (agrees_with(a, decimal)) {
        *is_decimal = a.doubt == 0;
        return decimal.high;
    }
    bool misleads = decimal.high == a.high || (is_held_whole(a.high) && fabs(a.high) < 0x1p52);
    return misleads ? nextafter(a.high, copysign(HUGE_VAL, a.low)) : a.high;
}

double ball_round(ball a) {
    return ball_round_telling(a, &(bool){false});
}

bool ball_fits_double(ball a) {
    return ball_radius(a) <= 4 * DBL_EPSILON * fabs(a.high);
}

bool ball_is_decimal(ball a) {
    bool is_decimal;
    ball_round_telling(a, &is_decimal);
    return is_decimal;
}

static quad to_quad(ball a) {
    return (quad)a.high + a.low;
}

/* `noise` and `doubt` are what the arguments' own can change the value by. */
static ball from_quad(quad value, double noise, double doubt) {
    double high = (double)value;
    if (!isfinite(high))
        return ball_exact(high);
    return ball_with_radius((ball){.high = high, .low = (double)(value - high)},
                            noise + step_noise * fabs(high), doubt);
}

/* The most by which log|u| changes within that distance of the centre. */
static double log_change(ball a, double distance) {
    return distance < fabs(a.high) ? -log1p(-distance / fabs(a.high)) : HUGE_VAL;
}

ball ball_power(ball base, ball exponent) {
    double power = ball_round(exponent);
    bool whole = power == floor(power);
    if (whole && power >= 0 && power <= MOST_MULTIPLIED) {
        ball result = ball_exact(1);
        for (int k = 0; k < (int)power; k++)
            result = ball_multiply(result, base);
        return result;
    }
    quad value = QUAD(pow)(to_quad(base), whole ? power : to_quad(exponent));
    double size = fabs((double)value);
    if (power > 0 && ball_may_be_zero(base))
        return from_quad(value, 0, pow(fabs(base.high) + ball_radius(base), power));
    if (size == 0)
        return ball_exact(0);
    double by_exponent = fabs(log(fabs(base.high)));
    double noise = fabs(power) * log_change(base, base.noise) + by_exponent * exponent.noise;
    double doubt = fabs(power) * log_change(base, base.doubt) + by_exponent * exponent.doubt;
    return from_quad(value, size * noise, size * expm1(doubt));
}

ball ball_exp(ball a) {
    quad value = QUAD(exp)(to_quad(a));
    return from_quad(value, (double)value * a.noise, radius_times((double)value, expm1(a.doubt)));
}

ball ball_log(ball a) {
    return from_quad(QUAD(log)(to_quad(a)), log_change(a, a.noise), log_change(a, a.doubt));
}

/* Of a function whose slope within the ball is at most `steepest`, and whose size is below 2. A
 * quad may not hold the centre, if its two parts are far apart. */
static ball from_bounded(quad (*function)(quad), ball a, double steepest) {
    quad centre = to_quad(a);
    double lost = fabs((double)(centre - a.high - a.low));
    return from_quad(function(centre), fmin(steepest * (a.noise + lost), 4),
                     fmin(radius_times(a.doubt, steepest), 4));
}

/* The least size of a number in the ball, or less. */
static double least_size(ball a) {
    return fmax(fabs(a.high) * (1 - DBL_EPSILON) - ball_radius(a), 0);
}

ball ball_sin(ball a) {
    return from_bounded(QUAD(sin), a, 1);
}

ball ball_cos(ball a) {
    return from_bounded(QUAD(cos), a, 1);
}

ball ball_atan(ball a) {
    return from_bounded(QUAD(atan), a, 1 / (1 + least_size(a) * least_size(a)));
}

ball ball_tanh(ball a) {
    return from_bounded(QUAD(tanh), a, fmin(4 * exp(-2 * least_size(a)), 1));
}

ball ball_erf(ball a) {
    return from_bounded(QUAD(erf), a, 1.2 * exp(-least_size(a) * least_size(a)));
}

ball ball_pi(void) {
    return (ball){M_PI, 0x1.1a62633145c07p-53, step_noise, 0};
}

ball ball_nearest_whole(ball a) {
    double high = rint(a.high);
    return high == a.high && isfinite(high) ? ball_add(ball_exact(high), ball_exact(rint(a.low)))
                                            : ball_exact(high);
}
