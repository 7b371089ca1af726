/* An amplitude can take up any positive factor of its term, and a baseline any constant. So a term
 * is divided by its largest value, or by its largest change after its middle value is taken away.
 * What is left follows from the ratios of neighbours. It stays within bounds as K and V grow
 * together in V t / (K + t), or as a and -c do in a exp(-k t) + c while k nears zero. */
#include "bound/squares/outline.h"

#include <string.h>

static const interval unit = {1, 1};

void outline_init(outline *o, const basis *b, const patterns *all, interrupt stop, arena *memory) {
    *o = (outline){.b = b, .all = all, .spare = ARENA_NEW(memory, interval, b->count + 1)};
    for (int k = 0; k < b->term_count; k++) {
        profile_init(&o->profiles[k], all, k, stop, memory);
        o->by_value[k].values = ARENA_NEW(memory, interval, all->of[k].length + 1);
        o->by_change[k].values = ARENA_NEW(memory, interval, all->of[k].length + 1);
    }
}

static interval at_most_one(interval a) {
    return (interval){lesser(a.lower, 1), lesser(a.upper, 1)};
}

/* A run of values, or of changes. */
typedef struct {
    const trend *of;
    int count;
    bool is_changes;
} sequence;

static interval entry(sequence s, int at, bool is_bare) {
    const trend *t = &s.of[at];
    return s.is_changes ? (is_bare ? t->bare_change : t->change)
                        : (is_bare ? t->bare_value : t->value);
}

static interval next_ratio(sequence s, int at) {
    return s.is_changes ? s.of[at].pace : s.of[at].ratio;
}

/* Narrows the shares by the entries' own sizes, and gives the largest of those. */
static interval meet_sizes(sequence s, bool is_bare, interval *shares) {
    interval largest = {0, 0};
    for (int at = 0; at < s.count; at++) {
        interval size = sizes_of(entry(s, at, is_bare));
        largest =
            (interval){greater(size.lower, largest.lower), greater(size.upper, largest.upper)};
    }
    for (int at = 0; at < s.count && largest.lower > 0; at++)
        tighten(&shares[at], wide_over(sizes_of(entry(s, at, is_bare)), largest));
    return largest;
}

/* Each entry over the largest size, which it gives. */
static interval over_largest(sequence s, interval *shares) {
    interval running = unit, any = {0, 1};
    for (int at = 0; at < s.count; at++) {
        shares[at] = running;
        running =
            is_known(next_ratio(s, at)) ? at_most_one(wide_times(running, next_ratio(s, at))) : any;
    }
    running = unit;
    for (int at = s.count - 2; at >= 0; at--) {
        running =
            is_known(next_ratio(s, at)) ? at_most_one(wide_over(running, next_ratio(s, at))) : any;
        shares[at] = (interval){lesser(shares[at].lower, running.lower),
                                lesser(shares[at].upper, running.upper)};
    }
    meet_sizes(s, true, shares);
    return meet_sizes(s, false, shares);
}

/* Gives the shares their signs. Where they have one sign between them, it may go to the scale. */
static void give_signs(sequence s, interval *shares, interval *scale) {
    bool has_one_sign = scale != NULL;
    for (int at = 0; at + 1 < s.count; at++)
        has_one_sign &= is_known(next_ratio(s, at));
    int common = 0;
    for (int at = 0; at < s.count; at++) {
        int sign = sign_of(entry(s, at, false));
        sign = sign != 0 ? sign : sign_of(entry(s, at, true));
        common = common != 0 ? common : sign;
        shares[at] = has_one_sign ? shares[at] : with_sign(shares[at], sign);
    }
    if (has_one_sign)
        *scale = with_sign(*scale, common);
}

/* The widths beside a spread. Above a baseline, only a spread that is certain tells much. */
static double blur_of(const interval *values, int count, double spread) {
    interval inner = NO_NUMBER, outer = NO_NUMBER;
    double total = 0;
    for (int at = 0; at < count && spread == 0; at++) {
        outer = interval_hull(outer, values[at]);
        inner = (interval){lesser(values[at].upper, inner.lower),
                           greater(values[at].lower, inner.upper)};
    }
    bool is_flat = spread == 0 && !(inner.lower < inner.upper);
    if (spread == 0)
        spread =
            greater(inner.upper - inner.lower, 0) + 0.05 * (outer.upper - outer.lower) + 1e-150;
    for (int at = 0; at < count; at++)
        total += 1 - spread / (values[at].upper - values[at].lower + spread);
    return is_flat ? 0.5 + total / count / 2 : total / count;
}

/* If a few values may be of any size, it is better to lose them than to divide by them. */
static void scale_by_number(const trend *t, int count, double number, scaled_term *out) {
    double blur = 0;
    for (int at = 0; at < count; at++)
        blur += 1 - number / (t[at].value.upper - t[at].value.lower + number);
    if (!(2 * blur < count * out->blur))
        return;
    *out = (scaled_term){out->values, {number, number}, .blur = blur / count};
    for (int at = 0; at < count; at++)
        out->values[at] = wide_over(t[at].value, out->scale);
}

static void scale_by_value(const pattern *own, const trend *t, scaled_term *out) {
    sequence s = {t, own->length, false};
    interval largest = out->scale = over_largest(s, out->values);
    if (own->has_constant) {
        out->scale = (interval){greater(largest.lower, 1), greater(largest.upper, 1)};
        out->constant = at_most_one(wide_over(unit, out->scale));
        for (int at = 0; at < own->length; at++)
            out->values[at] = wide_times(out->values[at], at_most_one(largest));
    }
    give_signs(s, out->values, own->has_constant ? NULL : &out->scale);
    out->blur = blur_of(out->values, own->length, own->has_baseline ? 0 : 1);
    out->has_peak = true;
    if (!own->has_constant && !own->has_baseline && largest.lower > 0 && largest.upper == HUGE_VAL)
        scale_by_number(t, own->length, largest.lower, out);
}

static void scale_by_change(const pattern *own, const trend *t, interval *changes,
                            scaled_term *out) {
    int count = own->length - 1, middle = count / 2;
    sequence s = {t, count, true};
    out->scale = over_largest(s, changes);
    give_signs(s, changes, &out->scale);
    out->values[middle] = (interval){0, 0};
    for (int at = middle; at < count; at++)
        out->values[at + 1] = wide_plus(out->values[at], changes[at]);
    for (int at = middle - 1; at >= 0; at--)
        out->values[at] = wide_plus(out->values[at + 1], interval_negated(changes[at]));
    out->blur = blur_of(out->values, own->length, 0);
}

/* Term 0 has no amplitude to take up a factor. */
static void leave_unscaled(const outline *o, const trend *t, scaled_term *out) {
    const pattern *own = &o->all->of[0];
    double spread = 1e-150;
    for (int i = 0; i < o->b->count; i++)
        if (own->places[i] >= 0)
            spread =
                greater(interval_size(own->offsets[i]) / interval_size(own->factors[i]), spread);
    for (int at = 0; at < own->length; at++)
        out->values[at] = t[at].value;
    out->blur = blur_of(out->values, own->length, spread > 1e-150 ? spread : 1);
}

static bool enclose_term(outline *o, int k, interval *box) {
    const pattern *own = &o->all->of[k];
    o->by_value[k].scale = o->by_value[k].constant = unit;
    o->by_change[k].blur = HUGE_VAL;
    if (own->length == 0)
        return true;
    o->work += 60 * (int64_t)own->length * (own->part_count + 2);
    const trend *t = profile_enclose(&o->profiles[k], box, box + o->b->shape_count);
    if (t && k == 0)
        leave_unscaled(o, t, &o->by_value[k]);
    else if (t)
        scale_by_value(own, t, &o->by_value[k]);
    if (t && own->has_baseline)
        scale_by_change(own, t, o->spare, &o->by_change[k]);
    return t != NULL;
}

bool outline_enclose(outline *o) {
    for (int k = 0; k < o->b->term_count; k++)
        if (!enclose_term(o, k, o->box))
            return false;
    return true;
}

bool outline_fill(const outline *o, bool by_changes, design *d) {
    const patterns *all = o->all;
    int terms = o->b->term_count;
    bool gains = false;
    if (all->sheared)
        d->amplitudes[all->sheared] = interval_plus(
            d->amplitudes[all->sheared],
            wide_times(wide(d->amplitudes[all->baseline]),
                       interval_scale((interval){1 - plain_doubt, 1 + plain_doubt}, all->shear)));
    for (int k = 0; k < terms; k++) {
        const pattern *own = &all->of[k];
        bool is_moved = by_changes && o->by_change[k].blur < o->by_value[k].blur;
        const scaled_term *term = is_moved ? &o->by_change[k] : &o->by_value[k];
        gains |= is_moved;
        if (k > 0)
            d->amplitudes[k] = wide_times(wide(d->amplitudes[k]), term->scale);
        for (int i = 0; i < o->b->count; i++) {
            int place = own->places[i];
            bool is_lost = place == PLACE_LOST || (place == PLACE_CONSTANT && is_moved);
            interval value = place >= 0 ? term->values[place] : term->constant;
            d->ranges[i * terms + k] =
                is_lost ? WHOLE_LINE
                        : wide_plus(own->offsets[i], wide_times(wide(own->factors[i]), value));
            bool may_peak = term->has_peak && !is_lost && interval_size(value) >= 1 &&
                            interval_size(own->factors[i]) > 0;
            d->peaks[i * terms + k] = may_peak ? sizes_of(own->factors[i]) : NO_NUMBER;
        }
    }
    if (gains)
        d->amplitudes[all->baseline] = WHOLE_LINE;
    design_flatten(d);
    return gains || !by_changes;
}

/* ---- Splitting ---- */

double middle_by_size(interval a) {
    if (a.lower < 0)
        return a.upper > 0 ? 0 : -middle_by_size(interval_negated(a));
    if (a.upper == HUGE_VAL)
        return greater(1, a.lower * greater(a.lower, 4));
    return a.lower == 0 ? lesser(1, a.upper * lesser(a.upper, 0.25))
                        : sqrt(a.lower) * sqrt(a.upper);
}

static double squashed(double size) {
    double power = log(clamp(size, 1e-300, 1e300));
    return power / (8 + fabs(power));
}

/* It fades towards zero and infinity, so that no side is split for ever. */
static double extent_of(interval a) {
    return sign_of(a) == 0 ? 2 : squashed(sizes_of(a).upper) - squashed(sizes_of(a).lower);
}

/* A gauge does what splitting the shapes cannot while two of them are loose, or one is far out. */
static bool is_needed(const outline *o, const gauge *g) {
    int loose = 0;
    for (int j = 0; j < o->b->shape_count; j++) {
        interval size = sizes_of(o->box[j]);
        if (g->uses >> j & 1 && size.upper > 16 * size.lower)
            loose += size.lower > 1e12 || size.upper < 1e-12 ? 2 : 1;
    }
    return loose > 1 || g->kind == GAUGE_CROSSING;
}

static double term_blur(const outline *o, int k) {
    return lesser(o->by_value[k].blur, o->by_change[k].blur);
}

/* How much less blurred the terms are on that part of one side. */
static double gain_within(outline *o, int side, interval narrowed, const double *blurs) {
    interval box[MOST_SHAPES + MOST_GAUGES];
    int shapes = o->b->shape_count;
    double gain = 0;
    memcpy(box, o->box, sizeof box);
    box[side] = narrowed;
    for (int k = 0; k < o->b->term_count; k++)
        if (side < shapes ? o->b->term_uses[k] >> side & 1
                          : o->all->gauges[side - shapes].term == k)
            gain += greater(1.02 * blurs[k] - (enclose_term(o, k, box) ? term_blur(o, k) : 0), 0);
    return gain;
}

int outline_choose_split(outline *o, double *at) {
    int shapes = o->b->shape_count, chosen = -1;
    double blurs[MOST_TERMS], best = 0;
    for (int k = 0; k < o->b->term_count; k++)
        blurs[k] = term_blur(o, k);
    for (int side = 0; side < shapes + o->all->gauge_count; side++) {
        const gauge *g = side < shapes ? NULL : &o->all->gauges[side - shapes];
        interval a = o->box[side];
        bool counts = g && g->kind == GAUGE_CROSSING;
        double middle = counts ? floor(a.lower / 2 + a.upper / 2) + 0.5 : middle_by_size(a);
        double extent = counts ? (a.upper - a.lower) / o->all->of[g->term].length : extent_of(a);
        if (!(extent > 1e-10 && (middle == 0 || fabs(log10(fabs(middle))) < 100)) ||
            (g && !is_needed(o, g)))
            continue;
        double below = gain_within(o, side, (interval){a.lower, middle}, blurs);
        double above = gain_within(o, side, (interval){middle, a.upper}, blurs);
        double score = (lesser(below, above) + 0.2 * greater(below, above)) * sqrt(extent);
        if (score > best * (g ? 1.2 : 1)) {
            best = score;
            chosen = side;
            *at = middle;
        }
    }
    return chosen;
}
