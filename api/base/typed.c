#include "base/typed.h"

#include <float.h>

enum { WORD_DIGITS = 15, KEPT_DIGITS = 45 };

/* The leading significant digits, as a whole number. */
static ball significand_of(span digits, int *digit_count) {
    ball whole = ball_exact(0);
    int64_t word = 0;
    int in_word = 0, count = 0;
    for (const char *at = digits.start; at < span_end(digits) && count < KEPT_DIGITS; at++) {
        if (*at == '.' || (*at == '0' && count == 0))
            continue;
        if (!is_digit(*at))
            break;
        word = 10 * word + (*at - '0');
        count++;
        if (++in_word == WORD_DIGITS) {
            whole = ball_add(ball_times_power_of_ten(whole, in_word), ball_exact((double)word));
            word = in_word = 0;
        }
    }
    *digit_count = count;
    return ball_add(ball_times_power_of_ten(whole, in_word), ball_exact((double)word));
}

ball ball_of_digits(span digits, double nearest) {
    if (digits.length <= DBL_DIG || !(nearest > 1e-280 && nearest < 1e290))
        return ball_of(nearest);
    int count;
    ball whole = significand_of(digits, &count);
    /* The two differ by a power of ten, which their binary exponents are enough to tell. */
    int power = (int)lrint((ilogb(nearest) - ilogb(whole.high)) * (M_LN2 / M_LN10));
    ball typed = ball_times_power_of_ten(whole, power), printed = ball_of(nearest);
    /* Programs print 0.1 as 0.10000000000000001, but more digits, or a long integer, are meant. */
    if (count > DBL_DECIMAL_DIG || (count > DBL_DIG && nearest >= 1e15))
        return typed;
    typed.doubt = printed.doubt;
    return printed.doubt > 0 ? typed : printed;
}
