/* Double-double arithmetic (Dekker): the rounding error of a sum or a product of doubles is itself
 * a double, and is carried along as the low part. What an operation still drops is added to the
 * noise, and the operands' radii are passed on by the mean value theorem.
 *
 * This file is compiled without fused multiply-adds of the compiler's own choosing. */
#include "ball.h"

#include "ball_block.h"
#include "support/numeric.h"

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

/* For what the loops over blocks call, so that those can be vectorised. */
#define INLINED __attribute__((always_inline)) static inline

enum { EXACT_TENS = 22, MOST_MULTIPLIED = 64 };

static const double tens[EXACT_TENS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                            1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                            1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* Of one inexact step, as a share of its result. */
static const double step_noise = 0x1p-102;

/* Outside this range a low part, or a power of ten, would not fit a double. */
INLINED bool has_room(double value) {
    return fabs(value) > 1e-280 && fabs(value) < 1e290;
}

INLINED bool is_unit(ball a) {
    return ball_is_one(ball_abs(a));
}

/* An infinite radius stands for finite numbers, so zero times it is zero. */
INLINED double radius_times(double radius, double factor) {
    return radius == 0 || factor == 0 ? 0 : radius * factor;
}

INLINED ball product_of(ball a, ball b) {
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

INLINED ball times_unit(ball a, double sign) {
    return (ball){sign * a.high, sign * a.low, a.noise, a.doubt};
}

ball ball_multiply(ball a, ball b) {
    return is_unit(a)   ? times_unit(b, a.high)
           : is_unit(b) ? times_unit(a, b.high)
                        : product_of(a, b);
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

INLINED bool is_held_whole(double value) {
    return fabs(value) < 0x1p53 && value == trunc(value);
}

/* The power of ten that gives a normal number 15 digits before the point, or 16. */
INLINED int rough_shift(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    int binary = (int)(bits >> 52 & 0x7ff) - 1023;
    enum { LOG10_OF_2 = 78913, UNIT = 1 << 18, OFFSET = 400 }; /* keeps the dividend positive */
    return DBL_DIG - 1 - ((binary * LOG10_OF_2 + OFFSET * UNIT) / UNIT - OFFSET);
}

/* For a size below 2^51; rint is a call on most processors. */
INLINED double nearest_whole(double value) {
    return (value + 0x1.8p52) - 0x1.8p52;
}

static ball far_decimal(ball a, double *digits, int *shift) {
    double scaled = ball_times_power_of_ten(a, *shift).high;
    if (fabs(scaled) >= 1e15)
        scaled = ball_times_power_of_ten(a, --*shift).high;
    *digits = nearest_whole(scaled);
    return ball_times_power_of_ten(ball_exact(*digits), -*shift);
}

/* Whether a double holds the power of ten that its decimal needs. */
INLINED bool is_moderate(double high) {
    return fabs(high) >= 0x1p-26 && fabs(high) < 0x1p47;
}

INLINED int moderate_shift(double high) {
    int places = rough_shift(high);
    return places - (fabs(high) * tens[places] >= 1e15);
}

INLINED ball decimal_by(double high, double power, double *digits) {
    double whole = *digits = nearest_whole(high * power);
    double nearest = whole / power, rest = fma(-nearest, power, whole) / power;
    return (ball){nearest, rest, DBL_EPSILON * fabs(rest), 0};
}

/* The decimal of 15 digits nearest to a centre that has room, which is *digits / 10^*shift. */
INLINED ball nearest_decimal(double high, double low, double *digits, int *shift) {
    if (is_moderate(high))
        return decimal_by(high, tens[*shift = moderate_shift(high)], digits);
    *shift = rough_shift(high);
    ball far = far_decimal((ball){.high = high, .low = low}, digits, shift);
    return (ball){far.high, far.low, far.noise, 0};
}

/* Of a finite double, given the decimal nearest to it unless it is whole. */
INLINED ball meaning_of(double value, ball decimal) {
    bool is_decimal = decimal.high == value;
    if (is_held_whole(value))
        return ball_exact(value);
    return (ball){value, is_decimal ? decimal.low : 0, is_decimal ? decimal.noise : 0,
                  is_decimal ? 0 : DBL_EPSILON * fabs(value)};
}

VECTORISED ball ball_of(double value) {
    if (is_held_whole(value) || !isfinite(value))
        return ball_exact(value);
    return meaning_of(value, has_room(value) ? nearest_decimal(value, 0, &(double){0}, &(int){0})
                                             : (ball){0});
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

VECTORISED bool doubles_are_finite(const double *values, int count) {
    int64_t faults = 0; /* with no early way out, it is vectorised */
    for (int k = 0; k < count; k++)
        faults |= !(fabs(values[k]) <= DBL_MAX);
    return faults == 0;
}

INLINED bool agrees_with(ball a, ball exact) {
    double distance = fabs((a.high - exact.high) + (a.low - exact.low));
    return distance <= 2 * (a.noise + exact.noise);
}

INLINED bool is_whole_ball(ball a) {
    return is_held_whole(a.high) && agrees_with(a, ball_exact(a.high));
}

/* The next double on the side of the low part, for a centre that has room. */
INLINED double nudged(ball a) {
    uint64_t bits, low_bits;
    memcpy(&bits, &a.high, sizeof bits);
    memcpy(&low_bits, &a.low, sizeof low_bits);
    bits += 1 - 2 * ((bits ^ low_bits) >> 63);
    double next;
    memcpy(&next, &bits, sizeof next);
    return next;
}

/* Of a ball that has room and is not whole, given the decimal nearest to it. */
INLINED double round_beside(ball a, ball decimal) {
    double moved = nudged(a), own = decimal.high == a.high ? moved : a.high;
    own = a.high == trunc(a.high) && fabs(a.high) < 0x1p52 ? moved : own;
    return agrees_with(a, decimal) ? decimal.high : own;
}

VECTORISED double ball_round_telling(ball a, bool *is_decimal) {
    bool is_whole = is_whole_ball(a);
    *is_decimal = a.doubt == 0 && (is_whole || !isfinite(a.high));
    if (is_whole || !has_room(a.high))
        return a.high;
    ball decimal = nearest_decimal(a.high, a.low, &(double){0}, &(int){0});
    *is_decimal = a.doubt == 0 && agrees_with(a, decimal);
    return round_beside(a, decimal);
}

double ball_round(ball a) {
    return ball_round_telling(a, &(bool){false});
}

bool ball_is_decimal(ball a) {
    bool is_decimal;
    ball_round_telling(a, &is_decimal);
    return is_decimal;
}

/* ---- Blocks. Each takes all for the usual case, and then does the others again. ---- */

INLINED void find_decimals(ball_block *restrict decimals, const double *restrict values,
                           int count) {
    double powers[BLOCK_BALLS];
    for (int k = 0; k < count; k++)
        powers[k] = is_moderate(values[k]) ? tens[moderate_shift(values[k])] : 1;
    for (int k = 0; k < count; k++) {
        double digits;
        block_set(decimals, k, decimal_by(values[k], powers[k], &digits));
    }
}

VECTORISED void block_of(ball_block *restrict block, const double *restrict values, int count) {
    find_decimals(block, values, count);
    for (int k = 0; k < count; k++)
        block_set(block, k, meaning_of(values[k], block_get(block, k)));
    for (int k = 0; k < count; k++)
        if (!is_moderate(values[k]))
            block_set(block, k, ball_of(values[k]));
}

VECTORISED void block_add(ball_block *restrict block, const ball_block *restrict added, int count) {
    for (int k = 0; k < count; k++)
        block_set(block, k, ball_add(block_get(block, k), block_get(added, k)));
}

VECTORISED void block_multiply(ball weight, ball_block *block, int count) {
    if (is_unit(weight)) {
        for (int k = 0; k < count; k++)
            block_set(block, k, times_unit(block_get(block, k), weight.high));
        return;
    }
    for (int k = 0; k < count; k++) {
        ball own = block_get(block, k);
        block_set(block, k, is_unit(own) ? times_unit(weight, own.high) : product_of(weight, own));
    }
}

VECTORISED void block_round_telling(const ball_block *restrict block, int count,
                                    double *restrict rounded, bool *restrict is_decimal) {
    ball_block decimals;
    double told[BLOCK_BALLS];
    find_decimals(&decimals, block->high, count);
    for (int k = 0; k < count; k++) {
        ball own = block_get(block, k), decimal = block_get(&decimals, k);
        double beside = round_beside(own, decimal);
        rounded[k] = is_whole_ball(own) ? own.high : beside;
    }
    for (int k = 0; k < count; k++) {
        ball own = block_get(block, k);
        double short_decimal = agrees_with(own, block_get(&decimals, k)) ? 1 : 0;
        told[k] = own.doubt != 0 ? 0 : is_whole_ball(own) ? 1 : short_decimal;
    }
    for (int k = 0; k < count; k++) {
        is_decimal[k] = told[k] != 0;
        if (!is_moderate(block->high[k]))
            rounded[k] = ball_round_telling(block_get(block, k), &is_decimal[k]);
    }
}

/* ---- Functions ---- */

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
