/* Interval arithmetic in which nothing underflows, as zero times an infinite end would be zero. */
#ifndef RATIOD_SQUARES_WIDE_H
#define RATIOD_SQUARES_WIDE_H

#include "support/interval.h"

static inline double end_below(double end) {
    return end > 0        ? (end < 1e-150 ? 0 : lesser(end, 1e150))
           : end == 0     ? 0
           : end < -1e150 ? -HUGE_VAL
                          : lesser(end, -1e-150);
}

static inline interval wide(interval a) {
    return (interval){end_below(a.lower), -end_below(-a.upper)};
}

static inline interval wide_plus(interval a, interval b) {
    return wide(interval_plus(a, b));
}

static inline interval wide_times(interval a, interval b) {
    return wide(a.lower >= 0 && b.lower >= 0
                    ? interval_outward(a.lower * b.lower, end_product(a.upper, b.upper))
                    : interval_product(a, b));
}

static inline interval wide_over(interval a, interval b) {
    return wide(interval_quotient(a, b));
}

static inline interval sizes_of(interval a) {
    return (interval){fabs(clamp(0, a.lower, a.upper)), interval_size(a)};
}

/* Zero if it may have either. */
static inline int sign_of(interval a) {
    return a.lower >= 0 ? 1 : a.upper <= 0 ? -1 : 0;
}

static inline interval with_sign(interval size, int sign) {
    return (interval){sign > 0 ? size.lower : -size.upper, sign < 0 ? -size.lower : size.upper};
}

#endif
