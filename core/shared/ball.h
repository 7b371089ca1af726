/* Numbers that carry their own doubt, for the readers and the solver alike.
 *
 * A ball holds about 30 digits, so constants are rounded once, after all folding: 9.78*100 is 978,
 * and 0.1 + 0.2 - 0.3 is 0. The number meant is within noise + doubt of the centre. No step may
 * discard a point that any number of the ball allows.
 *
 * A problem stores each ball as one double. If a decimal of up to 15 digits rounds to that double,
 * it means that decimal exactly. Any other is in doubt by a unit or two in its last place, unless
 * the problem's roundings (roundings.h) say what it was rounded from. */
#ifndef RATIOD_BALL_H
#define RATIOD_BALL_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    double high, low; /* the centre is their sum, and `high` the double nearest to it */
    double noise;     /* the rounding of this arithmetic; a sum within it has cancelled exactly */
    double doubt;     /* what was already lost in the numbers that it was made from */
} ball;

/* For a double that is exactly the number meant, such as a whole one. */
static inline ball ball_exact(double value) {
    return (ball){.high = value};
}

/* What a double means by itself. */
ball ball_of(double value);
/* The double that stands for the ball: ball_of gives a ball that holds its centre. So a number that
 * is not a short decimal is moved off one, by a unit in the last place. */
double ball_round(ball a);
/* Whether it is a decimal of up to 15 digits, or a whole number that a double holds. */
bool ball_is_decimal(ball a);
/* ball_round and ball_is_decimal, for the price of one. */
double ball_round_telling(ball a, bool *is_decimal);
/* Whether the double means digits * 10^exponent. The digits do not end in a zero. */
bool double_as_decimal(double value, int64_t *digits, int *exponent);

bool doubles_are_finite(const double *values, int count);

static inline double ball_radius(ball a) {
    return a.noise + a.doubt;
}

/* Whether a double's own doubt, or the solver's margins, cover the ball. Not so where doubtful
 * terms have cancelled. */
static inline bool ball_fits_double(ball a) {
    return ball_radius(a) <= 4 * DBL_EPSILON * fabs(a.high);
}

static inline bool ball_is(ball a, double value) {
    return a.high == value && a.low == 0 && a.doubt == 0;
}

static inline bool ball_is_finite(ball a) {
    return isfinite(a.high);
}

static inline bool ball_may_be_zero(ball a) {
    return fabs(a.high) <= ball_radius(a);
}

/* Doubles on either side of the ball. */
double ball_lower(ball a);
double ball_upper(ball a);

static inline ball ball_negate(ball a) {
    return (ball){-a.high, -a.low, a.noise, a.doubt};
}

static inline ball ball_abs(ball a) {
    return a.high < 0 ? ball_negate(a) : a;
}

static inline ball ball_of_sum(double a, double b) {
    double sum = a + b, from_b = sum - a;
    return (ball){.high = sum, .low = (a - (sum - from_b)) + (b - from_b)};
}

static inline ball ball_with_radius(ball a, double noise, double doubt) {
    /* Terms so large that their noise passes this are not known to have cancelled. */
    const double largest_forgotten_noise = 1e-6;
    if (fabs(a.high) <= 2 * noise)
        return (ball){.doubt = doubt + (noise > largest_forgotten_noise ? 3 * noise : 0)};
    return (ball){a.high, a.low, noise, doubt};
}

/* It rounds no product, so it is the same whether or not a compiler fuses them. */
static inline ball ball_add(ball a, ball b) {
    if (a.high == 0 || b.high == 0)
        return (ball){a.high + b.high, a.low + b.low, a.noise + b.noise, a.doubt + b.doubt};
    if (!isfinite(a.high + b.high))
        return ball_exact(a.high + b.high);
    ball highs = ball_of_sum(a.high, b.high), lows = ball_of_sum(a.low, b.low);
    ball middle = ball_of_sum(highs.low, lows.high), rest = ball_of_sum(middle.low, lows.low);
    ball top = ball_of_sum(highs.high, middle.high), tail = ball_of_sum(top.low, rest.high);
    double dropped = fabs(tail.low) + fabs(rest.low);
    return ball_with_radius(ball_of_sum(top.high, tail.high), a.noise + b.noise + dropped,
                            a.doubt + b.doubt);
}

ball ball_multiply(ball a, ball b);
/* The doubt is infinite if b may be zero. */
ball ball_divide(ball a, ball b);
ball ball_times_power_of_ten(ball a, int power);

static inline bool ball_is_one(ball a) {
    return a.high == 1 && a.low == 0 && ball_radius(a) == 0;
}

/* ball_multiply, without the call where a factor is 1 or -1, as most are. */
static inline ball ball_times(ball a, ball b) {
    if (ball_is_one(ball_abs(a)))
        return a.high > 0 ? b : ball_negate(b);
    return ball_is_one(b) ? a : ball_multiply(a, b);
}

static inline ball ball_subtract(ball a, ball b) {
    return ball_add(a, ball_negate(b));
}

/* Negative, zero or positive, as a's centre is less than, equal to or more than b's. */
int ball_compare(ball a, ball b);

/* Each is not finite where its centre is undefined or overflows. */
ball ball_power(ball base, ball exponent);
ball ball_exp(ball a);
ball ball_log(ball a);
ball ball_sin(ball a);
ball ball_cos(ball a);
ball ball_atan(ball a);
ball ball_tanh(ball a);
ball ball_erf(ball a);

ball ball_pi(void);
/* To the centre, and exact. */
ball ball_nearest_whole(ball a);

#endif
