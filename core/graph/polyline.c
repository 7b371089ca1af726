/* Over a range, f(u) - s u is least at a kink or at an end, which proves a line of any slope s. The
 * hull at a point is a chord between two such corners. Starting from the ends, the corner farthest
 * below the chord replaces the one on its side, until none is below. */
#include "graph/polyline.h"

static int piece_at(const polyline *f, double u) {
    int first = 0;
    for (int last = f->count - 1; first < last;) {
        int middle = (first + last + 1) / 2;
        if (f->pieces[middle].from <= u)
            first = middle;
        else
            last = middle - 1;
    }
    return first;
}

static double line_at(curve_line line, double u) {
    return line.slope * u + line.intercept;
}

double polyline_value(const polyline *f, double u) {
    return line_at(f->pieces[piece_at(f, u)].line, u);
}

double polyline_derivative(const polyline *f, double u) {
    return f->pieces[piece_at(f, u)].line.slope;
}

double polyline_doubt(const polyline *f, interval u) {
    return 3 * line_at(f->doubt, interval_size(u));
}

/* The pieces that meet a range. Corner k is where piece k begins within it, and corner last + 1 is
 * its upper end. */
typedef struct {
    const polyline *f;
    interval u;
    int first, last;
    double doubt;
} stretch;

typedef struct {
    double u, value;
} corner;

static stretch stretch_of(const polyline *f, interval u) {
    return (stretch){f, u, piece_at(f, u.lower), piece_at(f, u.upper), polyline_doubt(f, u)};
}

static corner corner_of(const stretch *s, int k) {
    double u = k > s->last ? s->u.upper : greater(s->f->pieces[k].from, s->u.lower);
    return (corner){u, line_at(s->f->pieces[k > s->last ? s->last : k].line, u)};
}

interval polyline_range(const polyline *f, interval u) {
    if (interval_is_empty(u) || !interval_is_finite(u))
        return interval_is_empty(u) ? NO_NUMBER : WHOLE_LINE;
    stretch s = stretch_of(f, u);
    interval range = {HUGE_VAL, -HUGE_VAL};
    for (int k = s.first; k <= s.last + 1; k++) {
        double value = corner_of(&s, k).value;
        range = interval_hull(range, (interval){value, value});
    }
    return interval_outward(range.lower - s.doubt, range.upper + s.doubt);
}

/* The part of piece k whose own line has such a value. */
static interval part_within(const stretch *s, int k, interval value) {
    curve_line line = s->f->pieces[k].line;
    interval part = {corner_of(s, k).u, corner_of(s, k + 1).u};
    double from = line_at(line, part.lower), to = line_at(line, part.upper);
    if (greater(from, to) < value.lower || lesser(from, to) > value.upper)
        return NO_NUMBER;
    if (!isfinite(1 / line.slope))
        return part;
    interval rise = interval_plus(value, (interval){-line.intercept, -line.intercept});
    return interval_meet(interval_scale(rise, 1 / line.slope), part);
}

interval polyline_preimage(const polyline *f, interval value, interval u) {
    if (interval_is_empty(u) || !interval_is_finite(u))
        return u;
    stretch s = stretch_of(f, u);
    value = interval_outward(value.lower - s.doubt, value.upper + s.doubt);
    interval first = NO_NUMBER, last = NO_NUMBER;
    for (int k = s.first; k <= s.last && interval_is_empty(first); k++)
        first = part_within(&s, k, value);
    for (int k = s.last; k >= s.first && interval_is_empty(last); k--)
        last = part_within(&s, k, value);
    return (interval){first.lower, last.upper};
}

/* The sign that all the slopes have, or all their changes. Nothing is proven from these. Even a
 * sliver of the range counts: every kink may lie in one, where the last point is far out. */
static int common_sign(const polyline *f, interval u, bool of_changes) {
    bool rises = false, falls = false;
    for (int k = piece_at(f, u.lower) + of_changes, last = piece_at(f, u.upper); k <= last; k++) {
        double rate = f->pieces[k].line.slope - (of_changes ? f->pieces[k - 1].line.slope : 0);
        rises |= rate > f->doubt.slope;
        falls |= rate < -f->doubt.slope;
    }
    return !falls ? 1 : !rises ? -1 : 0;
}

int polyline_curvature(const polyline *f, interval u) {
    return common_sign(f, u, true);
}

int polyline_direction(const polyline *f, interval u) {
    return common_sign(f, u, false);
}

double polyline_kink(const polyline *f, interval u, double near) {
    int k = piece_at(f, clamp(near, u.lower, u.upper));
    k -= k > 0 && f->pieces[k].from >= u.upper;
    double before = f->pieces[k].from, after = k + 1 < f->count ? f->pieces[k + 1].from : HUGE_VAL;
    if (after < u.upper && (before <= u.lower || after - near < near - before))
        return after;
    return before > u.lower ? before : NAN;
}

/* The corner, from `first` to `last`, at which side * f(u) - slope * u is least. */
static int first_contact(const stretch *s, int side, double slope, int first, int last,
                         double *least) {
    int found = first;
    *least = HUGE_VAL;
    for (int k = first; k <= last; k++) {
        corner own = corner_of(s, k);
        double intercept = side * own.value - slope * own.u;
        found = intercept < *least ? k : found;
        *least = lesser(intercept, *least);
    }
    return found;
}

static double hull_slope(const stretch *s, int side, double at) {
    for (int ends[2] = {s->first, s->last + 1};;) {
        corner left = corner_of(s, ends[0]), right = corner_of(s, ends[1]);
        if (ends[1] - ends[0] == 1 || left.u == right.u)
            return side * s->f->pieces[ends[0]].line.slope;
        double slope = side * (right.value - left.value) / (right.u - left.u), least = 0;
        int k = first_contact(s, side, slope, ends[0] + 1, ends[1] - 1, &least);
        if (!(least < side * left.value - slope * left.u - s->doubt))
            return slope;
        ends[corner_of(s, k).u > at] = k;
    }
}

bool polyline_support(const polyline *f, interval u, int side, double at, curve_line *found) {
    if (!interval_is_finite(u))
        return false;
    stretch s = stretch_of(f, u);
    double slope = hull_slope(&s, side, at), least = 0;
    first_contact(&s, side, slope, s.first, s.last + 1, &least);
    double doubt = s.doubt + rounding_share(2) * fabs(slope) * interval_size(u);
    *found = (curve_line){slope, nudge_down(least - doubt)};
    return true;
}
