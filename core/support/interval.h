/* Interval arithmetic that rounds outward and takes infinite ends. */
#ifndef RATIOD_INTERVAL_H
#define RATIOD_INTERVAL_H

#include "support/numeric.h"

#include <stdbool.h>

typedef struct {
    double lower, upper;
} interval;

#define WHOLE_LINE ((interval){-HUGE_VAL, HUGE_VAL})
#define NO_NUMBER ((interval){HUGE_VAL, -HUGE_VAL})

static inline bool interval_is_empty(interval a) {
    return a.lower > a.upper;
}

static inline bool interval_holds(interval a, double value) {
    return a.lower <= value && value <= a.upper;
}

static inline interval interval_negated(interval a) {
    return (interval){-a.upper, -a.lower};
}

static inline interval interval_hull(interval a, interval b) {
    if (interval_is_empty(a) || interval_is_empty(b))
        return interval_is_empty(a) ? b : a;
    return (interval){lesser(a.lower, b.lower), greater(a.upper, b.upper)};
}

static inline double interval_size(interval a) {
    return greater(-a.lower, a.upper);
}

static inline bool interval_is_finite(interval a) {
    return isfinite(a.lower) && isfinite(a.upper);
}

static inline interval interval_meet(interval a, interval b) {
    return (interval){greater(a.lower, b.lower), lesser(a.upper, b.upper)};
}

/* Whether meeting a with `limit` narrows it. */
static inline bool interval_cuts(interval limit, interval a) {
    return limit.lower > a.lower || limit.upper < a.upper;
}

/* Without the values whose size is under `least`, as far as one interval can show that. */
static inline interval interval_away_from_zero(interval a, double least) {
    if (a.lower > -least)
        a.lower = greater(a.lower, least);
    else if (a.upper < least)
        a.upper = lesser(a.upper, -least);
    return a;
}

/* An end that overflowed must not claim that the true value is infinite. */
static inline interval interval_outward(double lower, double upper) {
    return (interval){nudge_down(lesser(lower, DBL_MAX)), nudge_up(greater(upper, -DBL_MAX))};
}

/* An infinite end stands for finite numbers, so zero times it is zero. */
static inline double end_product(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
}

static inline interval interval_scale(interval a, double factor) {
    double first = end_product(a.lower, factor), second = end_product(a.upper, factor);
    return interval_outward(lesser(first, second), greater(first, second));
}

static inline interval interval_product(interval a, interval b) {
    interval first = interval_scale(a, b.lower), second = interval_scale(a, b.upper);
    return (interval){lesser(first.lower, second.lower), greater(first.upper, second.upper)};
}

static inline interval interval_square(interval a) {
    double nearest = clamp(0, a.lower, a.upper), farthest = interval_size(a);
    return interval_outward(nearest * nearest, farthest * farthest);
}

/* Every a / b with b not zero. */
static inline interval interval_quotient(interval a, interval b) {
    if (b.lower >= 0 && b.upper > 0)
        return interval_product(a, (interval){1 / b.upper, 1 / fabs(b.lower)});
    if (b.upper <= 0 && b.lower < 0)
        return interval_product(a, (interval){-1 / fabs(b.upper), 1 / b.lower});
    return WHOLE_LINE;
}

/* A sum of intervals whose rounding is settled once, at the end. */
typedef struct {
    double lower, upper, lower_size, upper_size;
    int count;
} interval_sum;

static inline void interval_add(interval_sum *sum, interval a) {
    sum->lower += a.lower;
    sum->upper += a.upper;
    sum->lower_size += fabs(a.lower);
    sum->upper_size += fabs(a.upper);
    sum->count++;
}

static inline interval interval_total(const interval_sum *sum) {
    double share = rounding_share(sum->count);
    return (interval){greater(sum->lower - share * sum->lower_size, -HUGE_VAL),
                      lesser(sum->upper + share * sum->upper_size, HUGE_VAL)};
}

static inline interval interval_plus(interval a, interval b) {
    interval_sum sum = {0};
    interval_add(&sum, a);
    interval_add(&sum, b);
    return interval_total(&sum);
}

#endif
