/* Truncated series in powers of s. Orders are whole numbers of billionths, so that their sums are
 * exact, and a true power's is a multiple of a thousand. The order -1 stands for log(1 / s), which
 * it matches in how it multiplies, and in being slower than every true power. */
#include "solve/series.h"

static const double log_order = -1, least_true_order = 1e3, most_logs = 10, largest_order = 1e14;

static double logs_in(double order) {
    return fabs(remainder(order, least_true_order));
}

/* Appends a term of a higher order. One whose sign is in doubt joins the rest. */
static void append(series *a, ball coefficient, double order) {
    if (coefficient.high == 0 || order >= a->rest)
        return;
    if (a->count == SERIES_TERMS || ball_may_be_zero(coefficient) || !ball_is_finite(coefficient)) {
        a->rest = order;
        return;
    }
    a->terms[a->count].coefficient = coefficient;
    a->terms[a->count++].order = order;
}

series series_term(ball coefficient, double order) {
    series made = {.rest = HUGE_VAL};
    append(&made, coefficient, order);
    return isnan(coefficient.high) ? UNKNOWN_SERIES : made;
}

static double order_at(series a, int k) {
    return k < a.count ? a.terms[k].order : a.rest;
}

series series_add(series a, series b) {
    series sum = {.rest = lesser(a.rest, b.rest)};
    for (int i = 0, j = 0; lesser(order_at(a, i), order_at(b, j)) < sum.rest;) {
        double order = lesser(order_at(a, i), order_at(b, j));
        ball left = order_at(a, i) == order ? a.terms[i++].coefficient : (ball){0};
        ball right = order_at(b, j) == order ? b.terms[j++].coefficient : (ball){0};
        append(&sum, ball_add(left, right), order);
    }
    return sum;
}

series series_multiply(series a, series b) {
    bool too_high =
        (a.count > 0 && b.count > 0) && (fabs(a.terms->order + b.terms->order) > largest_order ||
                                         logs_in(a.terms->order + b.terms->order) > most_logs);
    if (a.rest == -HUGE_VAL || b.rest == -HUGE_VAL || too_high)
        return UNKNOWN_SERIES;
    series total = {.rest = lesser(a.rest + order_at(b, 0), b.rest + order_at(a, 0))};
    for (int i = 0; i < a.count; i++) {
        series row = {.rest = HUGE_VAL};
        for (int j = 0; j < b.count; j++)
            append(&row, ball_multiply(a.terms[i].coefficient, b.terms[j].coefficient),
                   a.terms[i].order + b.terms[j].order);
        total = series_add(total, row);
    }
    return total;
}

/* coefficient * s^order * (1 + what is as small as u's later terms are beside its first). */
static series like_first_term(series u, ball coefficient, double order) {
    series made = {.rest = order + (order_at(u, 1) - u.terms->order)};
    append(&made, coefficient, order);
    return ball_is_finite(coefficient) && coefficient.high != 0 ? made : UNKNOWN_SERIES;
}

series series_divide(series a, series b) {
    if (b.count == 0)
        return UNKNOWN_SERIES;
    return series_multiply(
        a, like_first_term(b, ball_divide(ball_exact(1), b.terms->coefficient), -b.terms->order));
}

/* log(c s^p) = log c - p log(1 / s). */
static series logarithm(series u) {
    double order = u.terms->order;
    if (logs_in(order) > 0)
        return UNKNOWN_SERIES;
    ball power = ball_divide(ball_exact(-order), ball_exact(SERIES_UNIT));
    series total =
        series_add(series_term(power, log_order), series_term(ball_log(u.terms->coefficient), 0));
    return series_add(total, (series){.rest = order_at(u, 1) - order});
}

static series power(unary f, ball exponent, series u) {
    ball degree = f.kind == RATIOD_POWER ? exponent : ball_exact(unary_degree(f));
    ball made = ball_multiply(degree, ball_exact(order_at(u, 0)));
    double order = rint(made.high), logs = logs_in(order_at(u, 0)) * fabs(degree.high);
    if (u.count == 0 || !(fabs(order) < largest_order) || logs > most_logs ||
        logs_in(order) != logs || !ball_is(ball_subtract(made, ball_exact(order)), 0))
        return UNKNOWN_SERIES;
    return like_first_term(u, unary_precise_value(f, u.terms->coefficient, exponent), order);
}

/* For where a function is not smooth, or its argument has no limit. */
static series bounded_about_drift(unary f, series u) {
    bool bounded = unary_period(f) > 0 ? !unary_has_pole(f)
                                       : interval_is_finite(unary_enclose(f, 0, WHOLE_LINE));
    if (!bounded)
        return UNKNOWN_SERIES;
    return series_add(series_multiply(u, series_term(ball_exact(unary_drift(f)), 0)),
                      (series){.rest = 0});
}

series series_function(unary f, ball exponent, series u) {
    if (f.kind == RATIOD_IDENTITY || u.rest == -HUGE_VAL)
        return u;
    if (series_is_zero(u))
        return series_term(unary_has_pole_at_zero(f) ? ball_exact(NAN)
                                                     : unary_precise_value(f, (ball){0}, exponent),
                           0);
    if (unary_needs_nonnegative(f) && series_sign(u) <= 0)
        return UNKNOWN_SERIES;
    if (f.kind == RATIOD_ABS && u.count > 0)
        return series_multiply(u, series_term(ball_exact(series_sign(u)), 0));
    if (f.kind == RATIOD_LOG)
        return logarithm(u);
    if (!isnan(unary_degree(f)))
        return power(f, exponent, u);
    bool has_limit = u.count > 0 && u.terms->order == 0;
    double rest = order_at(u, has_limit);
    ball limit = has_limit ? u.terms->coefficient : (ball){0};
    interval around = interval_outward(ball_lower(limit) - DBL_MIN, ball_upper(limit) + DBL_MIN);
    if (rest > 0 && interval_is_finite(unary_enclose(f, 1, around)))
        return series_add(series_term(unary_precise_value(f, limit, exponent), 0),
                          (series){.rest = rest});
    return bounded_about_drift(f, u);
}
