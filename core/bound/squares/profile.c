/* Values run off to zero or infinity with the shapes, but ratios of neighbours often do not, as
 * what the places share cancels. With s(u) = (exp(u) - 1) / u, and ' for the next place:
 *
 *     exp(u)   ratio = exp(change of u)       pace = pace of u * s(change') / s(-change)
 *     a * b    ratio = the product of theirs
 *     a + b    ratio = a mean of theirs, weighted by their shares, if they have one sign
 *
 * A logarithm undoes the first line, and a power is the exponential of one. */
#include "bound/squares/profile.h"

enum { MOST_INPUTS = MOST_ADDENDS + 1, MANY_PLACES = 100 };

static const interval unit = {1, 1}, positive = {0, HUGE_VAL};
static const unary exponential = {RATIOD_EXP, 0}, logarithm = {RATIOD_LOG, LOG_WITH_POLE};

static interval minus(interval a, interval b) {
    return wide_plus(a, interval_negated(b));
}

static interval joined(interval a, interval b) {
    return is_known(a) && is_known(b) ? wide_times(a, b) : WHOLE_LINE;
}

static interval inverse(interval factor) {
    return is_known(factor) ? wide_over(unit, factor) : WHOLE_LINE;
}

static interval image(unary f, int order, interval u) {
    interval found = unary_enclose(f, order, u);
    return interval_is_empty(found) ? WHOLE_LINE : wide(found);
}

static bool share_a_strict_sign(interval a, interval b) {
    return (a.lower > 0 && b.lower > 0) || (a.upper < 0 && b.upper < 0);
}

static trend trend_at(interval value) {
    return (trend){value, WHOLE_LINE, WHOLE_LINE, WHOLE_LINE, value, WHOLE_LINE};
}

/* Each of the four says something of the others. */
static void reconcile(trend *t, int length) {
    for (int at = 0; at + 1 < length; at++) {
        tighten(&t[at].change, minus(t[at + 1].value, t[at].value));
        if (share_a_strict_sign(t[at].value, t[at + 1].value)) {
            tighten(&t[at].ratio, wide_over(t[at + 1].value, t[at].value));
            tighten(&t[at].ratio, wide_plus(unit, wide_over(t[at].change, t[at].value)));
        }
        if (is_known(t[at].ratio))
            tighten(&t[at].change, wide_times(t[at].value, minus(t[at].ratio, unit)));
        if (at > 0 && share_a_strict_sign(t[at - 1].change, t[at].change))
            tighten(&t[at - 1].pace, wide_over(t[at].change, t[at - 1].change));
    }
}

/* Carries what is known of one entry to its neighbours, both ways. */
static void carry(interval *here, interval *next, interval factor, bool forward) {
    if (is_known(factor))
        tighten(forward ? next : here,
                forward ? wide_times(*here, factor) : wide_over(*next, factor));
}

static bool meets_gauge(interval *own, interval *found) {
    *own = interval_meet(*own, *found);
    *found = wide(*own);
    return !interval_is_empty(*own);
}

/* ---- Curves ---- */

static double slope_at(double u) {
    return u == 0 ? 1 : u > 700 ? HUGE_VAL : expm1(u) / u;
}

static interval slope(interval u) {
    return wide(interval_outward(slope_at(u.lower), slope_at(u.upper)));
}

/* What an exponential does to the pace of these changes. */
static interval bend(interval change, interval next) {
    return wide_over(slope(next), slope(interval_negated(change)));
}

/* The derivative of log s, to within 1e-9. It rises from 0 to 1. */
static double growth_at(double u) {
    return fabs(u) < 1e-3 ? 0.5 + u / 12 : -1 / expm1(-u) - 1 / u;
}

static void follow_exp(const trend *in, bool less_one, bool has_next, trend *out) {
    out->pace = has_next ? joined(in->pace, bend(in->change, in[1].change)) : WHOLE_LINE;
    interval u = interval_hull(in->value, in[1].value), power = in->change;
    if (less_one)
        power = wide_times(power, wide((interval){greater(growth_at(u.lower) - 1e-9, 0),
                                                  growth_at(u.upper) + 1e-9}));
    out->ratio = joined(less_one ? in->ratio : unit, image(exponential, 0, power));
}

/* The pace is that of u, times u over u''. Each other way to write that cancels a large end. */
static interval reciprocal_pace(const trend *in) {
    interval pace = joined(in->pace, inverse(joined(in->ratio, in[1].ratio)));
    if (is_known(pace)) {
        tighten(&pace,
                wide_over(minus(wide_times(in->pace, in[1].value), in[1].change), in[2].value));
        tighten(&pace,
                wide_over(in->value, wide_plus(wide_over(in[1].value, in->pace), in->change)));
    }
    return pace;
}

/* The exponent is NAN for a logarithm. */
static void follow_power(const trend *in, double exponent, bool has_next, trend *out) {
    if (!is_known(in->ratio))
        return;
    has_next = has_next && is_known(in[1].ratio);
    if (exponent == -1) {
        out->ratio = inverse(in->ratio);
        out->pace = has_next ? reciprocal_pace(in) : WHOLE_LINE;
        return;
    }
    interval change = image(logarithm, 0, in->ratio);
    interval next = has_next ? image(logarithm, 0, in[1].ratio) : WHOLE_LINE;
    out->pace = has_next ? joined(in->pace, inverse(bend(change, next))) : WHOLE_LINE;
    if (isnan(exponent)) {
        tighten(&out->change, change);
        return;
    }
    change = wide(interval_scale(change, exponent));
    out->ratio = image(exponential, 0, change);
    out->pace = joined(out->pace, bend(change, wide(interval_scale(next, exponent))));
}

/* The function's slope between two arguments. */
static interval mean_slope(const tape_curve *f, interval from, interval to) {
    interval u = interval_hull(from, to);
    bool is_unbroken = !f->has_gaps || (f->pole_at_zero && !f->varies && sign_of(u) != 0);
    return is_unbroken ? image(f->function, 1, u) : WHOLE_LINE;
}

static bool enclose_curve(const part *item, const trend *in, int length, trend *out) {
    const tape_curve *f = item->function;
    double exponent = unary_exponent(f->function);
    for (int at = 0; at < length; at++) {
        interval u = in[at].value;
        interval value = item->kind == PART_EXPM1 ? interval_outward(expm1(u.lower), expm1(u.upper))
                                                  : unary_enclose(f->function, 0, u);
        if (interval_is_empty(value))
            return false;
        out[at] = trend_at(wide(value));
        if (item->kind == PART_EXPM1)
            out[at].bare_value = wide_times(in[at].bare_value, slope(u));
        else if (exponent > 0)
            out[at].bare_value = image(f->function, 0, in[at].bare_value);
        if (at + 1 == length)
            break;
        interval steep = mean_slope(f, u, in[at + 1].value);
        out[at].change = wide_times(steep, in[at].change);
        out[at].bare_change = wide_times(
            exponent >= 1 ? mean_slope(f, in[at].bare_value, in[at + 1].bare_value) : steep,
            in[at].bare_change);
        if (f->function.kind == RATIOD_EXP)
            follow_exp(in + at, item->kind == PART_EXPM1, at + 2 < length, out + at);
        else if ((!isnan(exponent) && exponent != 0) ||
                 (f->function.kind == RATIOD_LOG && !unary_is_log_of_entropy(f->function)))
            follow_power(in + at, exponent, at + 2 < length, out + at);
    }
    return true;
}

/* ---- Products ---- */

/* A steady factor comes first. */
static void enclose_product(const trend *a, const trend *b, bool is_multiple, int length,
                            trend *out) {
    for (int at = 0; at < length; at++) {
        out[at] = b[at];
        out[at].value = wide_times(a[at].value, b[at].value);
        out[at].bare_value = wide_times(a[at].bare_value, b[at].bare_value);
        if (at + 1 == length)
            break;
        out[at].change = wide_times(a[at].value, b[at].change);
        out[at].bare_change = wide_times(a[at].bare_value, b[at].bare_change);
        if (is_multiple)
            continue;
        out[at].change = wide_plus(out[at].change, wide_times(a[at].change, b[at + 1].value));
        out[at].bare_change = out[at].change;
        out[at].ratio = joined(a[at].ratio, b[at].ratio);
        out[at].pace = WHOLE_LINE;
    }
}

/* ---- Sums ---- */

static interval *balance_of(const profile *p, int first, int second) {
    return p->balances + (second * (second - 1) / 2 + first) * p->all->of[p->term].length;
}

/* The size of input j over that of input i. */
static interval relative_size(const profile *p, int i, int j, int at) {
    return j < i ? balance_of(p, j, i)[at]
                 : interval_meet(wide_over(unit, balance_of(p, i, j)[at]), positive);
}

/* A balance is zero wherever its first input is, and else infinite where its second is zero. */
static interval balance_between(interval first, interval second) {
    if (interval_size(second) == 0 && !interval_holds(first, 0))
        return wide((interval){HUGE_VAL, HUGE_VAL});
    return interval_meet(wide_over(sizes_of(first), sizes_of(second)), positive);
}

static bool weigh_inputs(profile *p, int number, const trend *const *in, int length,
                         interval *gauges) {
    for (int j = 1; j < p->all->of[p->term].parts[number].count; j++)
        for (int i = 0; i < j; i++)
            for (int at = 0; at < length; at++)
                balance_of(p, i, j)[at] = balance_between(in[i][at].value, in[j][at].value);
    for (int k = 0; k < p->all->gauge_count; k++) {
        const gauge *g = &p->all->gauges[k];
        if (g->term != p->term || g->part != number || g->kind != GAUGE_BALANCE)
            continue;
        interval *own = balance_of(p, g->first, g->second);
        int middle = (length - 1) / 2;
        if (!meets_gauge(&gauges[k], &own[middle]))
            return false;
        for (int turn = 0; turn + 1 < length; turn++) {
            int at = turn < middle ? middle - 1 - turn : turn;
            carry(own + at, own + at + 1,
                  joined(in[g->first][at].ratio, inverse(in[g->second][at].ratio)), at >= middle);
        }
    }
    return true;
}

/* The sum is also each input times the sum of the others' multiples of it. */
static void add_values(const profile *p, const trend *const *in, int count, int at, trend *out) {
    interval mean = unit, hull = NO_NUMBER;
    bool is_mean = true;
    for (int i = 0; i < count; i++) {
        const trend *own = &in[i][at];
        interval total = unit;
        for (int j = 0; j < count; j++) {
            int sign = sign_of(own->value) * sign_of(in[j][at].value);
            if (j == i)
                continue;
            total = wide_plus(total, with_sign(relative_size(p, i, j, at), sign));
            is_mean &= sign > 0;
        }
        if (!interval_holds(own->value, 0))
            tighten(&out->value, wide_times(own->value, total));
        is_mean &= is_known(own->ratio);
        if (is_mean) {
            hull = interval_hull(hull, own->ratio);
            mean = wide_plus(mean, wide_over(minus(own->ratio, unit), total));
        }
    }
    if (is_mean) {
        out->ratio = hull;
        tighten(&out->ratio, mean);
    }
}

static bool enclose_sum(profile *p, int number, int length, interval *gauges) {
    const part *parts = p->all->of[p->term].parts, *item = &parts[number];
    const trend *in[MOST_INPUTS] = {0};
    trend *out = p->of[number];
    for (int i = 0; i < item->count; i++)
        in[i] = p->of[item->inputs[i]];
    if (!weigh_inputs(p, number, in, length, gauges))
        return false;
    for (int at = 0; at < length; at++) {
        interval_sum value = {0}, change = {0};
        interval pace = NO_NUMBER, bare = WHOLE_LINE;
        int signs = 0;
        for (int i = 0; i < item->count; i++) {
            interval_add(&value, in[i][at].value);
            if (parts[item->inputs[i]].is_steady)
                continue;
            interval_add(&change, in[i][at].change);
            pace = interval_hull(pace, in[i][at].pace);
            bare = in[i][at].bare_change;
            signs += sign_of(in[i][at].change);
        }
        bool is_mean = change.count == 1 || signs == change.count || -signs == change.count;
        out[at] = trend_at(wide(interval_total(&value)));
        out[at].change = wide(interval_total(&change));
        out[at].bare_change = change.count == 1 ? bare : out[at].change;
        out[at].pace = is_mean ? pace : WHOLE_LINE;
        add_values(p, in, item->count, at, out + at);
    }
    return true;
}

/* ---- Gauges of one part ---- */

static bool apply_slope(trend *t, int length, interval *own) {
    int middle = (length - 2) / 2;
    if (!meets_gauge(own, &t[middle].change))
        return false;
    for (int turn = 0; turn + 2 < length; turn++) {
        int at = turn < middle ? middle - 1 - turn : turn;
        carry(&t[at].change, &t[at + 1].change, t[at].pace, at >= middle);
    }
    return true;
}

/* If the sizes only rise or only fall, the count says which places are above 1. */
static bool apply_crossing(trend *t, int length, interval *own) {
    interval count = {0, 0};
    bool rises = true, falls = true;
    for (int at = 0; at < length; at++) {
        count.lower += sizes_of(t[at].value).lower > 1;
        count.upper += sizes_of(t[at].value).upper > 1;
        rises &= at + 1 == length || t[at].ratio.lower >= 1;
        falls &= at + 1 == length || (is_known(t[at].ratio) && t[at].ratio.upper <= 1);
    }
    *own = interval_meet(count, (interval){ceil(own->lower), floor(own->upper)});
    if (interval_is_empty(*own) || !(rises || falls))
        return !interval_is_empty(*own);
    for (int rank = 0; rank < length; rank++) {
        interval *value = &t[falls ? rank : length - 1 - rank].value;
        if (rank < own->lower)
            *value = interval_away_from_zero(*value, 1);
        else if (rank >= own->upper)
            *value = interval_meet(*value, (interval){-1, 1});
        if (interval_is_empty(*value))
            return false;
    }
    for (int at = 0; at + 1 < length; at++)
        carry(&t[at].value, &t[at + 1].value, t[at].ratio, true);
    for (int at = length - 2; at >= 0; at--)
        carry(&t[at].value, &t[at + 1].value, t[at].ratio, false);
    return true;
}

static bool apply_gauges(profile *p, int number, int length, interval *gauges) {
    for (int k = 0; k < p->all->gauge_count; k++) {
        const gauge *g = &p->all->gauges[k];
        if (g->term == p->term && g->part == number && g->kind != GAUGE_BALANCE &&
            !(g->kind == GAUGE_SLOPE ? apply_slope : apply_crossing)(p->of[number], length,
                                                                     &gauges[k]))
            return false;
    }
    return true;
}

/* ---- The pattern ---- */

static void hold_steady(trend *t, int length) {
    interval value = t->value, bare = sign_of(value) == 0 ? value : with_sign(unit, sign_of(value));
    for (int at = 0; at < length; at++)
        t[at] = (trend){value, {0, 0}, unit, unit, bare, {0, 0}};
}

void profile_init(profile *p, const patterns *all, int term, interrupt stop, arena *memory) {
    const pattern *own = &all->of[term];
    *p = (profile){.all = all, .term = term, .stop = stop};
    p->balances = ARENA_NEW(memory, interval, MOST_INPUTS * MOST_ADDENDS / 2 * own->length + 1);
    for (int number = 0; number < own->part_count; number++) {
        const part *item = &own->parts[number];
        trend *t = p->of[number] = ARENA_NEW(memory, trend, own->length);
        if (!t || item->kind != PART_DATA)
            continue;
        for (int at = 0; at < own->length; at++)
            t[at] = trend_at(wide(item->data[at]));
        (item->is_steady ? hold_steady : reconcile)(t, own->length);
        for (int at = 0; at < own->length; at++)
            t[at].bare_change = t[at].change;
    }
}

static bool enclose_part(profile *p, int number, const interval *shapes, interval *gauges) {
    const pattern *own = &p->all->of[p->term];
    const part *item = &own->parts[number];
    int length = item->is_steady ? 1 : own->length;
    trend *out = p->of[number];
    bool is_multiple = false;
    if (item->kind == PART_SHAPE) {
        out->value = wide(shapes[item->shape]);
    } else if (item->kind == PART_PRODUCT) {
        int first = own->parts[item->inputs[1]].is_steady;
        is_multiple = own->parts[item->inputs[first]].is_steady;
        enclose_product(p->of[item->inputs[first]], p->of[item->inputs[!first]], is_multiple,
                        length, out);
    } else if (item->kind == PART_SUM ? !enclose_sum(p, number, length, gauges)
                                      : !enclose_curve(item, p->of[item->inputs[0]], length, out)) {
        return false;
    }
    if (item->is_steady) {
        hold_steady(out, own->length);
        return true;
    }
    if (!apply_gauges(p, number, length, gauges))
        return false;
    if (!is_multiple || own->parts[item->inputs[0]].kind != PART_DATA)
        reconcile(out, length);
    return true;
}

const trend *profile_enclose(profile *p, const interval *shapes, interval *gauges) {
    const pattern *own = &p->all->of[p->term];
    for (int number = 0; number < own->part_count; number++)
        if ((own->length > MANY_PLACES && interrupted(&p->stop)) ||
            (own->parts[number].kind != PART_DATA && !enclose_part(p, number, shapes, gauges)))
            return NULL;
    return p->of[own->part_count - 1];
}
