/* f(u) = f(t) + f'(t)(u - t) + k (u - t)^2 defines k as a divided difference, which is a mean of
 * f''/2 between t and u. Where f'' is monotone so is k, and its extremes are at the interval's
 * ends. That is three times as tight as the range of f''/2. */
#include "bound/taylor/tape/arc.h"

/* The tangent keeps this share of the width from each end, where k would be all rounding. */
static const double least_inset = 0.02;
static const double library_doubt = 8 * DBL_EPSILON, underflow = 1e-290;

static bool has_one_sign(interval a) {
    return a.lower >= 0 || a.upper <= 0;
}

static curve_shape shape_on(unary f, interval u) {
    return (curve_shape){unary_curvature(f, u), unary_direction(f, u) != 0,
                         has_one_sign(unary_enclose(f, 3, u))};
}

tape_curve curve_of(unary f) {
    double exponent = unary_exponent(f);
    tape_curve made = {.kind = exponent == 2    ? CURVE_SQUARE
                               : exponent == -1 ? CURVE_RECIPROCAL
                                                : CURVE_LISTED,
                       .function = f,
                       .nonnegative = unary_needs_nonnegative(f),
                       .pole_at_zero = unary_has_pole_at_zero(f),
                       .coarse = unary_is_coarse(f),
                       .has_gaps = unary_has_pole(f) || unary_has_break(f, BREAK_JUMP),
                       .below = shape_on(f, (interval){-HUGE_VAL, 0}),
                       .above = shape_on(f, (interval){0, HUGE_VAL}),
                       .across = shape_on(f, WHOLE_LINE)};
    made.varies = !(made.above.steady && (made.nonnegative || made.below.steady));
    return made;
}

/* Of order 0 or 1. Raises the doubt to cover it. */
static inline double derivative(const tape_curve *f, int order, double u, double *doubt) {
    switch (f->kind) {
    case CURVE_SQUARE:
        return order == 0 ? u * u : 2 * u;
    case CURVE_RECIPROCAL:
        return order == 0 ? 1 / u : -1 / (u * u);
    case CURVE_LISTED:
        break;
    }
    double value = unary_derivative(f->function, order, u);
    if (f->coarse && isfinite(value) && fabs(value) > underflow) {
        interval proven = unary_enclose(f->function, order, (interval){u, u});
        *doubt = greater((proven.upper - proven.lower) / fabs(value), *doubt);
    }
    return value;
}

static interval range_between_ends(const arc *piece) {
    double least = lesser(piece->lower_value, piece->upper_value);
    double most = greater(piece->lower_value, piece->upper_value);
    double floor = least * (1 - copysign(piece->doubt, least));
    double ceiling = most * (1 + copysign(piece->doubt, most));
    return interval_outward(fabs(least) < underflow ? (least < 0 ? -underflow : 0) : floor,
                            fabs(most) < underflow ? underflow : ceiling);
}

static interval range_of(const tape_curve *f, const curve_shape *shape, const arc *piece) {
    if (f->kind == CURVE_SQUARE)
        return interval_square(piece->over);
    bool plain = shape->monotone && fabs(piece->lower_value) > underflow &&
                 fabs(piece->upper_value) > underflow;
    return plain ? range_between_ends(piece) : unary_enclose(f->function, 0, piece->over);
}

static double tangent_point(interval u, double wanted) {
    double width = u.upper - u.lower;
    if (isfinite(width))
        return clamp(wanted, u.lower + least_inset * width, u.upper - least_inset * width);
    if (wanted > u.lower && wanted < u.upper)
        return wanted;
    return isfinite(u.lower)   ? u.lower + 1 + fabs(u.lower)
           : isfinite(u.upper) ? u.upper - 1 - fabs(u.upper)
                               : 0;
}

static void set_tangent(const tape_curve *f, double wanted, arc *piece) {
    piece->at = tangent_point(piece->over, wanted);
    piece->value = derivative(f, 0, piece->at, &piece->doubt);
    piece->slope =
        f->function.kind == RATIOD_EXP ? piece->value : derivative(f, 1, piece->at, &piece->doubt);
    piece->expanded = fabs(piece->value) + fabs(piece->slope) < 1e100 &&
                      (fabs(piece->slope) > underflow || interval_size(piece->over) < 1e30);
    piece->noise = 1e-250;
}

/* Encloses f's distance above the tangent at one end. */
static interval residual(const arc *piece, double end, double end_value) {
    double rise = piece->slope * (end - piece->at), middle = end_value - piece->value - rise;
    double error = 2 * piece->doubt * (fabs(end_value) + fabs(piece->value) + fabs(rise));
    return isfinite(error) ? (interval){middle - error, middle + error} : WHOLE_LINE;
}

static interval bend_at_end(const arc *piece, double end, double end_value, interval rest) {
    double squared = (end - piece->at) * (end - piece->at);
    if (!isfinite(end) || !(squared > underflow))
        return WHOLE_LINE;
    if (isinf(end_value) && end == 0)
        return end_value > 0 ? (interval){1e100, HUGE_VAL} : (interval){-HUGE_VAL, -1e100};
    return interval_outward(rest.lower / squared, rest.upper / squared);
}

static bool is_all_rounding(interval a) {
    return interval_is_finite(a) && interval_size(a) <= 2 * (a.upper - a.lower);
}

static void set_bend(const tape_curve *f, arc *piece) {
    if (f->kind == CURVE_SQUARE) {
        piece->bend = (interval){1, 1};
        return;
    }
    interval u = piece->over;
    interval below = residual(piece, u.lower, piece->lower_value);
    interval above = residual(piece, u.upper, piece->upper_value);
    if (piece->curvature != 0 && is_all_rounding(below) && is_all_rounding(above)) {
        piece->bend = (interval){0, 0};
        piece->noise += greater(interval_size(below), interval_size(above));
        return;
    }
    piece->bend = piece->steady && piece->curvature != 0
                      ? interval_hull(bend_at_end(piece, u.lower, piece->lower_value, below),
                                      bend_at_end(piece, u.upper, piece->upper_value, above))
                      : interval_scale(unary_enclose(f->function, 2, u), 0.5);
    if (piece->curvature > 0)
        piece->bend.lower = greater(piece->bend.lower, 0);
    if (piece->curvature < 0)
        piece->bend.upper = lesser(piece->bend.upper, 0);
}

/* Whether a pole or a jump leaves nothing to expand. A pole at zero may be an end. */
static bool is_broken(const tape_curve *f, interval u) {
    if (!f->has_gaps)
        return false;
    if (f->pole_at_zero && !f->varies)
        return u.lower < 0 && u.upper > 0;
    return !interval_is_finite(unary_enclose(f->function, 1, u));
}

void curve_expand(const tape_curve *f, interval u, double wanted, arc *piece) {
    if (f->nonnegative)
        u.lower = greater(u.lower, 0);
    piece->expanded = false;
    piece->curvature = 0;
    if (u.lower > u.upper || (f->pole_at_zero && u.lower == 0 && u.upper == 0)) {
        piece->over = piece->range = NO_NUMBER;
        return;
    }
    /* The sign of a zero says from which side a pole is met. */
    u = piece->over =
        (interval){u.lower == 0 ? 0 : u.lower, u.upper == 0 && u.lower < 0 ? -0.0 : u.upper};
    if (is_broken(f, u)) {
        piece->range = unary_enclose(f->function, 0, u);
        return;
    }
    curve_shape shape = f->varies      ? shape_on(f->function, u)
                        : u.lower >= 0 ? f->above
                        : u.upper <= 0 ? f->below
                                       : f->across;
    piece->curvature = shape.curvature;
    piece->steady = shape.steady;
    piece->doubt = library_doubt;
    piece->lower_value = derivative(f, 0, u.lower, &piece->doubt);
    piece->upper_value = derivative(f, 0, u.upper, &piece->doubt);
    piece->range = range_of(f, &shape, piece);
    set_tangent(f, wanted, piece);
    if (piece->expanded)
        set_bend(f, piece);
}

void arc_move_tangent(const tape_curve *f, double wanted, arc *piece) {
    set_tangent(f, wanted, piece);
    piece->bend = piece->curvature > 0 ? (interval){0, HUGE_VAL} : (interval){-HUGE_VAL, 0};
}

/* The factor is a divided difference too, and so is least at an end, where a slope gives it. */
double arc_bulge(const tape_curve *f, const arc *piece) {
    interval u = piece->over;
    if (f->kind == CURVE_SQUARE || !piece->steady)
        return lesser(fabs(piece->bend.lower), fabs(piece->bend.upper));
    double doubt = piece->doubt, width = u.upper - u.lower, least = HUGE_VAL;
    double chord = (piece->upper_value - piece->lower_value) / width;
    double size = (fabs(piece->upper_value) + fabs(piece->lower_value)) / width;
    for (int end = 0; end < 2; end++) {
        double slope = f->function.kind == RATIOD_EXP
                           ? (end == 0 ? piece->lower_value : piece->upper_value)
                           : derivative(f, 1, end == 0 ? u.lower : u.upper, &doubt);
        if (isfinite(slope))
            least = lesser(fabs(slope - chord) - 2 * doubt * (size + fabs(slope)), least);
    }
    return isfinite(least) ? greater(least / width, 0) : 0;
}
