/* strtod is exact but slow, so two cases that are exact by construction come first. When the digits
 * and the power of ten both fit a floating type, one multiplication or division rounds correctly to
 * that type. That settles up to 15 digits in double, and nearly all up to 19 in long double. */
#include "base/number.h"

#include "ball.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DOUBLE_POWERS = 22, LONG_POWERS = 27, MOST_DIGITS = 19, LONGEST_NUMBER = 1500 };

static bool exact_in_double(uint64_t digits, ptrdiff_t exponent, double *value) {
    static const double tens[DOUBLE_POWERS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (FLT_EVAL_METHOD != 0 || digits > (uint64_t)1 << DBL_MANT_DIG || exponent < -DOUBLE_POWERS ||
        exponent > DOUBLE_POWERS)
        return false;
    double whole = (double)(int64_t)digits;
    *value = exponent < 0 ? whole / tens[-exponent] : whole * tens[exponent];
    return true;
}

static bool exact_in_long_double(uint64_t digits, ptrdiff_t exponent, double *value) {
    static const long double tens[LONG_POWERS + 1] = {
        1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,
        1e10L, 1e11L, 1e12L, 1e13L, 1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L,
        1e20L, 1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    if (LDBL_MANT_DIG != 64 || exponent < -LONG_POWERS || exponent > LONG_POWERS)
        return false;
    long double whole = (long double)digits;
    long double near = exponent < 0 ? whole / tens[-exponent] : whole * tens[exponent];
    *value = (double)near;
    /* Rounding twice can err only from exactly halfway between two doubles. */
    long double mirrored = near + (near - *value);
    return near == *value || (double)mirrored != mirrored;
}

/* Out of line, to keep its buffer off the fast path. */
__attribute__((noinline)) static double by_strtod(span text) {
    char copy[LONGEST_NUMBER + 1];
    if (text.length > LONGEST_NUMBER)
        return NAN;
    memcpy(copy, text.start, text.length);
    copy[text.length] = '\0';
    return strtod(copy, NULL);
}

static const char *scan_digits(const char *at, const char *end, uint64_t *digits) {
    uint64_t value = *digits;
    for (; at < end && is_digit(*at); at++)
        value = 10 * value + (uint64_t)(*at - '0');
    *digits = value;
    return at;
}

/* Eight bytes at a time: the digits among them are summed in pairs, then fours, then as a whole.
 * The last eight may reach back as far as `start`. */
static const char *scan_many_digits(const char *start, const char *at, const char *end,
                                    uint64_t *digits) {
    static const uint64_t tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    const uint64_t each = 0x0101010101010101U;
    while (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && end - start >= 8 && at < end) {
        uint64_t word;
        ptrdiff_t short_by = end - at < 8 ? 8 - (end - at) : 0;
        memcpy(&word, at - short_by, sizeof word);
        word >>= 8 * short_by;
        word ^= '0' * each;
        uint64_t others = (word | (word + (0x80 - 10) * each)) & 0x80 * each;
        int count = others ? __builtin_ctzll(others) / 8 : 8;
        if (count == 0)
            return at;
        word <<= 64 - 8 * count;
        word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FFU;
        word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFFU;
        word = (word * 10000 + (word >> 32)) & 0xFFFFFFFFU;
        *digits = *digits * tens[count] + word;
        at += count;
        if (count < 8)
            return at;
    }
    return scan_digits(at, end, digits);
}

static const char *scan_exponent(const char *at, const char *end, ptrdiff_t *exponent) {
    const char *digit = at + 1;
    bool negative = digit < end && *digit == '-';
    digit += digit < end && (*digit == '-' || *digit == '+');
    if (digit == end || !is_digit(*digit))
        return at;
    ptrdiff_t power = 0;
    for (; digit < end && is_digit(*digit); digit++)
        if (power < 100000)
            power = 10 * power + (*digit - '0');
    *exponent += negative ? -power : power;
    return digit;
}

static ptrdiff_t leading_zeros(const char *at, const char *end) {
    ptrdiff_t count = 0;
    for (; at < end && (*at == '0' || *at == '.'); at++)
        count += *at == '0';
    return count;
}

const char *number_scan(const char *at, const char *end, double *value) {
    uint64_t digits = 0;
    const char *next = scan_digits(at, end, &digits);
    ptrdiff_t count = next - at, exponent = 0;
    if (next < end && *next == '.') {
        const char *fraction = next + 1;
        next = scan_many_digits(at, fraction, end, &digits);
        exponent = fraction - next;
        count -= exponent;
    }
    if (count == 0)
        return at;
    if (count > MOST_DIGITS && count <= LONGEST_NUMBER)
        count -= leading_zeros(at, next);
    if (next < end && (*next == 'e' || *next == 'E'))
        next = scan_exponent(next, end, &exponent);
    if (count > MOST_DIGITS || !(exact_in_double(digits, exponent, value) ||
                                 exact_in_long_double(digits, exponent, value)))
        *value = by_strtod(span_between(at, next));
    return next;
}

static size_t minus_length(span text) {
    if (text.length >= 3 && (!memcmp(text.start, "−", 3) || !memcmp(text.start, "–", 3)))
        return 3;
    return text.length > 0 && *text.start == '-';
}

bool number_from_text(span text, double *value) {
    text = span_trim(text);
    size_t minus = minus_length(text);
    const char *at = text.start + minus, *end = span_end(text);
    at += !minus && at < end && *at == '+';
    if (at < end && !is_digit(*at) && span_is_among(span_between(at, end), "inf infinity ∞"))
        *value = HUGE_VAL;
    else if (at == end || number_scan(at, end, value) != end || isnan(*value))
        return false;
    if (minus)
        *value = -*value;
    return true;
}

bool has_decimal_comma(span text) {
    for (size_t k = 1; k + 1 < text.length; k++)
        if (text.start[k] == ',' && is_digit(text.start[k - 1]) && is_digit(text.start[k + 1]))
            return true;
    return false;
}

/* As %g does with that precision, for that many digits, of which the first is worth 10^exponent. */
static char *write_digits(char *out, int64_t digits, int precision, int exponent) {
    char figures[DBL_DECIMAL_DIG] = {0};
    for (int k = precision - 1; k >= 0; k--, digits /= 10)
        figures[k] = (char)('0' + digits % 10);
    int count = precision;
    while (figures[count - 1] == '0')
        count--;
    bool is_scientific = exponent < -4 || exponent >= precision;
    int units = is_scientific ? 0 : exponent;
    for (int k = units < 0 ? units : 0; k < count || k <= units; k++) {
        if (k == units + 1)
            *out++ = '.';
        *out++ = (char)(k < 0 ? '0' : figures[k]);
    }
    if (is_scientific) {
        *out++ = 'e';
        *out++ = exponent < 0 ? '-' : '+';
        *out++ = (char)('0' + abs(exponent) / 10);
        *out++ = (char)('0' + abs(exponent) % 10);
    }
    *out = '\0';
    return out;
}

/* printf is slow, and a ball has digits to spare. False near a tie or a power of ten. */
static bool spell_by_ball(double size, char *out) {
    const int64_t least = 10000000000000000;
    if (!(size > 1e-90 && size < 1e90))
        return false;
    int exponent = (int)floor(log10(size));
    ball scaled = ball_times_power_of_ten(ball_exact(size), DBL_DECIMAL_DIG - 1 - exponent);
    int64_t whole = (int64_t)scaled.high + (int64_t)floor(scaled.low);
    if (whole < least || whole >= 10 * least - 100)
        return false;
    for (int precision = DBL_DIG, unit = 100; unit > 0; precision++, unit /= 10) {
        double past_half = (double)(whole % unit) + (scaled.low - floor(scaled.low)) - unit / 2.0;
        double read = 0;
        if (fabs(past_half) < 1e-6)
            return false;
        number_scan(out, write_digits(out, whole / unit + (past_half > 0), precision, exponent),
                    &read);
        if (read == size)
            return true;
    }
    return false;
}

number_text number_to_text(double value) {
    number_text result = {"-0"};
    char *unsigned_part = result.text + (signbit(value) != 0);
    if (value == 0)
        memcpy(unsigned_part, "0", 2);
    if (value == 0 || spell_by_ball(fabs(value), unsigned_part))
        return result;
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(result.text, sizeof result.text, "%.*g", digits, value);
        if (strtod(result.text, NULL) == value)
            break;
    }
    return result;
}
