/* A line of any slope s is proven by the least value of f(u) - s u. Between two breaks f is convex
 * or concave. Where it is convex, f(u) - s u >= f(t) - s t + (f'(t) - s)(u - t) for any t. Where it
 * is concave, the least value is at an end. So enclosures of f and f' at a few points give a true
 * intercept, however roughly s and t were chosen. */
#include "graph/curve.h"

enum { MOST_BREAKS = 6, MOST_PIECES = 4 * MOST_BREAKS + 6, MOST_PIVOTS = 8, NEWTON_STEPS = 24 };

static const interval nonnegative = {0, HUGE_VAL};

static interval single(double value) {
    return (interval){value, value};
}

static interval arguments_of(const curve *c, interval x) {
    interval u = interval_scale(x, c->slope);
    if (c->offset != 0)
        u = interval_plus(u, single(c->offset));
    return unary_needs_nonnegative(c->f) ? interval_meet(u, nonnegative) : u;
}

static double argument_at(const curve *c, double x) {
    double u = c->slope * x + c->offset;
    return unary_needs_nonnegative(c->f) ? greater(u, 0) : u;
}

double curve_value(const curve *c, double x) {
    double u = argument_at(c, x);
    return c->pieces ? polyline_value(c->pieces, u) : unary_value(c->f, u);
}

double curve_derivative(const curve *c, double x) {
    double u = argument_at(c, x);
    return c->slope *
           (c->pieces ? polyline_derivative(c->pieces, u) : unary_derivative(c->f, 1, u));
}

interval curve_range(const curve *c, interval x) {
    interval u = arguments_of(c, x);
    return c->pieces ? polyline_range(c->pieces, u) : unary_enclose(c->f, 0, u);
}

interval curve_preimage(const curve *c, interval value, interval x) {
    interval u = arguments_of(c, x);
    u = c->pieces ? polyline_preimage(c->pieces, value, u) : unary_preimage(c->f, value, u);
    if (interval_is_empty(u))
        return NO_NUMBER;
    if (c->offset != 0)
        u = interval_plus(u, single(-c->offset));
    return interval_scale(u, 1 / c->slope);
}

int curve_curvature(const curve *c, interval x) {
    interval u = arguments_of(c, x);
    return c->pieces ? polyline_curvature(c->pieces, u) : unary_curvature(c->f, u);
}

int curve_direction(const curve *c, interval x) {
    interval u = arguments_of(c, x);
    int direction = c->pieces ? polyline_direction(c->pieces, u) : unary_direction(c->f, u);
    return c->slope < 0 ? -direction : direction;
}

static double jump_near(unary f, interval u, double near) {
    function_break worst = unary_worst_break(f, u, near);
    return worst.kind >= BREAK_JUMP ? (worst.at.lower + worst.at.upper) / 2 : NAN;
}

double curve_gap(const curve *c, interval x, double near) {
    double margin = 0.01 * lesser(x.upper - x.lower, 1 / fabs(c->slope));
    interval inner = arguments_of(c, (interval){x.lower + margin, x.upper - margin});
    near = argument_at(c, near);
    double u = c->pieces ? polyline_kink(c->pieces, inner, near) : jump_near(c->f, inner, near);
    double at = (u - c->offset) / c->slope;
    return at > x.lower && at < x.upper ? at : NAN;
}

/* In what follows g is side * f, and the line lies below g. */

static interval sided(const curve *c, int side, int order, double u) {
    interval value = unary_enclose(c->f, order, single(u));
    return interval_is_empty(value) ? WHOLE_LINE : side > 0 ? value : interval_negated(value);
}

/* At most g(u) - slope * u. */
static double intercept_at(const curve *c, int side, double slope, double u) {
    return interval_plus(sided(c, side, 0, u), interval_scale(single(u), -slope)).lower;
}

/* For g convex over `part`, which holds t. */
static double least_intercept(const curve *c, int side, double slope, double t, interval part) {
    /* Beyond a place where it is already steeper than the line, it only draws away. */
    double step = 1e-6 * (1 + fabs(t));
    if (part.upper - t > 1e9 * step && sided(c, side, 1, t + step).lower >= slope)
        part.upper = t + step;
    if (t - part.lower > 1e9 * step && sided(c, side, 1, t - step).upper <= slope)
        part.lower = t - step;
    interval excess = sided(c, side, 1, t);
    excess = interval_outward(excess.lower - slope, excess.upper - slope);
    interval loss = interval_product(excess, interval_outward(part.lower - t, part.upper - t));
    return interval_plus(single(intercept_at(c, side, slope, t)), loss).lower;
}

/* Its slope errs the way that costs nothing on the longer side of t. */
static curve_line tangent_of(const curve *c, int side, double t, interval part) {
    interval rate = sided(c, side, 1, t);
    double slope = part.upper - t > t - part.lower ? rate.lower : rate.upper;
    return (curve_line){slope, least_intercept(c, side, slope, t, part)};
}

static double chord_slope(const curve *c, int side, interval u) {
    return (sided(c, side, 0, u.upper).lower - sided(c, side, 0, u.lower).lower) /
           (u.upper - u.lower);
}

static curve_line secant_of(const curve *c, int side, interval u) {
    double slope = chord_slope(c, side, u);
    return (curve_line){slope, lesser(intercept_at(c, side, slope, u.lower),
                                      intercept_at(c, side, slope, u.upper))};
}

/* The places where g(u) - s u may be least: convex parts, and points or slivers between them. */
typedef struct {
    const curve *c;
    int side, count;
    struct piece {
        interval over;
        bool is_convex;
        double least; /* of g, over a sliver */
        double touch; /* where a convex part last had the slope that was sought */
    } pieces[MOST_PIECES];
} outline;

static void add_sliver(outline *g, interval over) {
    interval values = unary_enclose(g->c->f, 0, over);
    g->pieces[g->count++] =
        (struct piece){over, false, g->side > 0 ? values.lower : -values.upper, over.lower};
}

/* False if it has an infinite end, and no tangent can be proven there. */
static bool add_part(outline *g, interval over) {
    if (!(over.lower < over.upper))
        return true;
    double near = clamp(0, over.lower, over.upper), reach = 1 + fabs(near);
    double inside = (greater(over.lower, near - reach) + lesser(over.upper, near + reach)) / 2;
    interval bend = interval_scale(unary_enclose(g->c->f, 2, single(inside)), g->side);
    if (bend.upper > 0)
        g->pieces[g->count++] = (struct piece){over, true, 0, inside};
    return bend.upper > 0 ? bend.lower >= 0 : interval_is_finite(over);
}

/* A sliver around a jump holds the values on both sides of it. */
static bool add_stretch(outline *g, interval u) {
    function_break breaks[MOST_BREAKS];
    int count = unary_list_breaks(g->c->f, u, MOST_BREAKS, breaks);
    double from = u.lower;
    for (int k = 0; k < count; k++) {
        interval at = breaks[k].at;
        if (breaks[k].kind == BREAK_JUMP)
            at = interval_outward(at.lower - DBL_MIN, at.upper + DBL_MIN);
        at = interval_meet(at, u);
        if (breaks[k].kind == BREAK_POLE || !add_part(g, (interval){from, at.lower}))
            return false;
        add_sliver(g, at);
        from = at.upper;
    }
    if (isfinite(u.lower))
        add_sliver(g, single(u.lower));
    if (isfinite(u.upper))
        add_sliver(g, single(u.upper));
    return count >= 0 && add_part(g, (interval){from, u.upper});
}

/* Each period adds the same to g(u) - s u, so it is least in the first or the last. */
static bool trace(outline *g, interval u) {
    double period = 1.25 * unary_period(g->c->f);
    if (period == 0 || u.upper - u.lower <= period)
        return add_stretch(g, u);
    return interval_is_finite(u) && add_stretch(g, (interval){u.lower, u.lower + period}) &&
           add_stretch(g, (interval){u.upper - period, u.upper});
}

/* Newton's method, kept within a bracket. The result errs towards an infinite end. */
static double touch_of(const outline *g, const struct piece *part, double slope) {
    interval bracket = part->over;
    unary f = g->c->f;
    if (isfinite(bracket.lower) && g->side * unary_derivative(f, 1, bracket.lower) >= slope)
        return bracket.lower;
    if (isfinite(bracket.upper) && g->side * unary_derivative(f, 1, bracket.upper) <= slope)
        return bracket.upper;
    double t = part->touch;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        double excess = g->side * unary_derivative(f, 1, t) - slope;
        *(excess > 0 ? &bracket.upper : &bracket.lower) = t;
        double move = -excess / (g->side * unary_derivative(f, 2, t));
        if (fabs(move) <= 1e-6 * lesser(fabs(t), bracket.upper - bracket.lower) || excess == 0) {
            t += excess == 0 ? 0 : move;
            break;
        }
        t = t + move > bracket.lower && t + move < bracket.upper ? t + move
            : interval_is_finite(bracket) ? (bracket.lower + bracket.upper) / 2
                                          : t - copysign(1 + fabs(t), excess);
    }
    t += 1e-9 * fabs(t) * ((part->over.upper == HUGE_VAL) - (part->over.lower == -HUGE_VAL));
    return clamp(t, part->over.lower, part->over.upper);
}

typedef struct {
    double u, value;
} contact;

static contact contact_at(const outline *g, double u) {
    return (contact){u, g->side * unary_value(g->c->f, u)};
}

/* Where a line of that slope first meets g from below, roughly. */
static contact first_contact(outline *g, double slope) {
    contact first = {0, HUGE_VAL};
    for (struct piece *p = g->pieces; p < g->pieces + g->count; p++) {
        contact own = p->is_convex ? contact_at(g, p->touch = touch_of(g, p, slope))
                                   : (contact){p->touch, p->least};
        if (own.value - first.value < slope * (own.u - first.u))
            first = own;
    }
    return first;
}

/* For the slope last given to first_contact. */
static double proven_intercept(const outline *g, double slope) {
    double least = HUGE_VAL;
    for (const struct piece *p = g->pieces; p < g->pieces + g->count; p++) {
        double own = p->is_convex
                         ? least_intercept(g->c, g->side, slope, p->touch, p->over)
                         : interval_plus(single(p->least), interval_scale(p->over, -slope)).lower;
        least = lesser(greater(own, -HUGE_VAL), least);
    }
    return least;
}

/* The convex envelope at `at` is the tangent there, or else a chord between a contact on each side.
 * As in the simplex method, the point farthest below the line replaces the contact on its side. */
static curve_line envelope_at(outline *g, double at) {
    contact here = contact_at(g, at), ends[2] = {here, here};
    double slope = g->side * unary_derivative(g->c->f, 1, at);
    for (int pivot = 0;; pivot++) {
        contact next = first_contact(g, slope);
        double rise = slope * (next.u - ends[0].u), depth = ends[0].value + rise - next.value;
        ends[next.u > at] = next;
        double chord = (ends[1].value - ends[0].value) / (ends[1].u - ends[0].u);
        if (pivot == MOST_PIVOTS || !(depth > 1e-6 * fabs(rise)) || !isfinite(chord))
            return (curve_line){slope, proven_intercept(g, slope)};
        slope = chord;
    }
}

static bool support_over(const curve *c, interval u, int side, double at, curve_line *found) {
    at = clamp(at, u.lower, u.upper);
    if (c->pieces)
        return polyline_support(c->pieces, u, side, at, found);
    int curvature = side * unary_curvature(c->f, u);
    if (curvature > 0) {
        *found = tangent_of(c, side, at, u);
        return true;
    }
    if (curvature < 0) {
        *found = secant_of(c, side, u);
        return interval_is_finite(u) && u.lower < u.upper;
    }
    outline g = {.c = c, .side = side};
    if (!trace(&g, u))
        return false;
    *found = envelope_at(&g, at);
    return true;
}

bool curve_support(const curve *c, interval x, int side, double at, curve_line *found) {
    interval u = arguments_of(c, x);
    curve_line below = {0};
    if (interval_is_empty(u) || !support_over(c, u, side, argument_at(c, at), &below) ||
        !isfinite(below.slope + below.intercept))
        return false;
    interval moved = interval_scale(single(c->offset), below.slope);
    *found = (curve_line){side * below.slope * c->slope,
                          side * interval_plus(single(below.intercept), moved).lower};
    return isfinite(found->slope + found->intercept);
}
