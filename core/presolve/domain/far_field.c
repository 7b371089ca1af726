/* Two tools beyond intervals. A positive definite Q is at least a share of its own diagonal, which
 * separates the variables. And N/D >= t wherever N - tD >= 0, which sees that x^2 outgrows x. */
#include "presolve/domain/far_field.h"

#include "model/range.h"
#include "model/shape.h"
#include "support/lapack.h"

#include <string.h>

enum { MOST_VARIABLES = 100, MOST_FOR_RATIOS = 24, LEVEL_BISECTIONS = 24 };

/* A combination of quadratics multiplied out over the variables it uses, with the sizes of the
 * terms that went into each coefficient. Entry (j, k) is the whole coefficient of x[j] x[k], j >=
 * k. */
struct far_field {
    int *slot; /* by variable: 1 + its place here, or 0 */
    int count, room, variable[MOST_VARIABLES], terms;
    bool overflowed;
    const product *held; /* those of the one quadratic that is here, or null */
    int held_linear;
    double held_sign, share; /* the share is NAN until it is worked out */
    double constant, constant_size, linear[MOST_VARIABLES], linear_size[MOST_VARIABLES];
    double entry[MOST_VARIABLES][MOST_VARIABLES], entry_size[MOST_VARIABLES][MOST_VARIABLES];
    double factor[MOST_VARIABLES * MOST_VARIABLES];
};

far_field *far_field_create(int n, arena *memory) {
    far_field *work = ARENA_NEW(memory, far_field, 1);
    if (work)
        work->slot = ARENA_NEW(memory, int, n);
    return memory->failed ? NULL : work;
}

static void restart(far_field *work, int room) {
    for (int j = 0; j < work->count; j++)
        work->slot[work->variable[j]] = 0;
    work->count = work->terms = 0;
    work->room = room;
    work->overflowed = false;
    work->held = NULL;
    work->share = NAN;
    work->constant = work->constant_size = 0;
}

static int place_of(far_field *work, int variable) {
    if (work->slot[variable] > 0)
        return work->slot[variable] - 1;
    if (work->count == work->room) {
        work->overflowed = true;
        return 0;
    }
    int j = work->count++;
    work->variable[j] = variable;
    work->slot[variable] = j + 1;
    work->linear[j] = work->linear_size[j] = 0;
    memset(work->entry[j], 0, (size_t)(j + 1) * sizeof(double));
    memset(work->entry_size[j], 0, (size_t)(j + 1) * sizeof(double));
    return j;
}

static void add_entry(far_field *work, int first, int second, double value) {
    int a = place_of(work, first), b = place_of(work, second), j = a > b ? a : b, k = a + b - j;
    work->entry[j][k] += value;
    work->entry_size[j][k] += fabs(value);
}

static void add_affine(far_field *work, const affine *f, double weight, double constant) {
    work->constant += weight * constant;
    work->constant_size += fabs(weight * constant);
    for (int k = 0; k < f->count; k++) {
        int j = place_of(work, f->index[k]);
        work->linear[j] += weight * f->value[k];
        work->linear_size[j] += fabs(weight * f->value[k]);
    }
}

static void add_quadratic(far_field *work, const quadratic *f, double weight) {
    work->terms += 2 + 2 * f->product_count;
    add_affine(work, &f->linear, weight, f->linear.constant);
    for (int k = 0; k < f->entry_count; k++)
        add_entry(work, f->rows[k], f->cols[k], weight * f->values[k]);
    for (int k = 0; k < f->product_count; k++) {
        const affine *left = &f->products[k].left, *right = &f->products[k].right;
        double both = weight * f->products[k].weight;
        add_affine(work, left, both * right->constant, left->constant);
        add_affine(work, right, both * left->constant, 0);
        for (int a = 0; a < left->count && !work->overflowed; a++)
            for (int b = 0; b < right->count; b++)
                add_entry(work, left->index[a], right->index[b],
                          both * left->value[a] * right->value[b]);
    }
}

static double error_of(const far_field *work, double size) {
    return rounding_share(work->terms) * size;
}

static bool is_crossed(const far_field *work, int j) {
    for (int k = 0; k < work->count; k++)
        if (k != j && work->entry_size[j > k ? j : k][j > k ? k : j] > 0)
            return true;
    return false;
}

/* Whether Q less that share of its diagonal is positive definite on the variables with cross terms.
 * With the diagonal scaled to 1, the allowance covers the entries' errors and the factor's. */
static bool keeps_share(far_field *work, const int *crossed, int count, double share) {
    double allowance = count * count * DBL_EPSILON;
    for (int a = 0; a < count; a++)
        for (int b = 0; b <= a; b++) {
            int j = crossed[a], k = crossed[b];
            double unit = sqrt(work->entry[j][j]) * sqrt(work->entry[k][k]);
            work->factor[a * count + b] = work->entry[j][k] / (2 * unit);
            allowance += error_of(work, work->entry_size[j][k]) / unit;
        }
    for (int a = 0; a < count; a++)
        work->factor[a * count + a] = 1 - share - allowance;
    return isfinite(allowance) && cholesky(count, work->factor);
}

static double definite_share(far_field *work) {
    int crossed[MOST_VARIABLES], count = 0;
    for (int j = 0; j < work->count; j++)
        if (is_crossed(work, j))
            crossed[count++] = j;
    double share = 0.5;
    for (int attempt = 0; attempt < 6 && count > 0; attempt++) {
        if (keeps_share(work, crossed, count, share))
            return share;
        share /= 8;
    }
    return 0;
}

/* With a share, the cross terms are covered by the rest of the diagonal; with none, by intervals.
 */
static double separated_least(const far_field *work, double share, const double *lower,
                              const double *upper) {
    interval_sum sum = {0};
    interval_add(&sum, (interval){work->constant - error_of(work, work->constant_size), 0});
    for (int j = 0; j < work->count; j++) {
        interval x = {lower[work->variable[j]], upper[work->variable[j]]};
        double curve = work->entry[j][j] - error_of(work, work->entry_size[j][j]);
        if (share > 0 && is_crossed(work, j))
            curve = share * work->entry[j][j];
        double slope = work->linear[j], error = error_of(work, work->linear_size[j]);
        interval_add(&sum, (interval){lesser(parabola_range(curve, slope - error, x).lower,
                                             parabola_range(curve, slope + error, x).lower),
                                      0});
        for (int k = 0; k < j && share == 0; k++) {
            interval y = {lower[work->variable[k]], upper[work->variable[k]]};
            error = error_of(work, work->entry_size[j][k]);
            interval weight = {work->entry[j][k] - error, work->entry[j][k] + error};
            interval_add(&sum, interval_product(weight, interval_product(x, y)));
        }
    }
    return interval_total(&sum).lower;
}

static double combination_least(far_field *work, const double *lower, const double *upper) {
    if (work->overflowed)
        return -HUGE_VAL;
    if (isnan(work->share))
        work->share = definite_share(work);
    double least = separated_least(work, 0, lower, upper);
    return work->share > 0 ? greater(separated_least(work, work->share, lower, upper), least)
                           : least;
}

/* Plain intervals do well enough here. */
static bool is_moderate(interval range) {
    return range.upper - range.lower < 1e4;
}

double far_quadratic_least(far_field *work, const quadratic *f, double sign, const double *lower,
                           const double *upper) {
    interval range = interval_scale(quadratic_range(f, lower, upper), sign);
    if (quadratic_is_affine(f) || is_moderate(range))
        return range.lower;
    /* Shaving asks about one quadratic over many boxes. */
    if (f->product_count == 0 || work->held != f->products ||
        work->held_linear != f->linear.count || work->held_sign != sign) {
        restart(work, MOST_VARIABLES);
        add_quadratic(work, f, sign);
        work->held = f->products;
        work->held_linear = f->linear.count;
        work->held_sign = sign;
    }
    return greater(combination_least(work, lower, upper), range.lower);
}

static interval far_range(far_field *work, const quadratic *f, const double *lower,
                          const double *upper) {
    return (interval){far_quadratic_least(work, f, 1, lower, upper),
                      -far_quadratic_least(work, f, -1, lower, upper)};
}

/* Bisects on a logarithmic scale either side of the target, for a level that sign * r is proven to
 * reach. The denominator's sign is `side`. */
static double level_reached(far_field *work, const ratio *r, double sign, double side,
                            double target, double unit, const double *lower, const double *upper) {
    double holds = -20, fails = 20, least = -HUGE_VAL;
    for (int round = 0; round < LEVEL_BISECTIONS; round++) {
        double middle = (holds + fails) / 2, level = target + unit * sinh(middle);
        restart(work, MOST_FOR_RATIOS);
        add_quadratic(work, &r->numerator, side * sign);
        add_quadratic(work, &r->denominator, -side * level);
        if (work->overflowed)
            break;
        if (combination_least(work, lower, upper) >= 0)
            least = greater(level, least);
        *(least >= level ? &holds : &fails) = middle;
    }
    return least;
}

static double ratio_least(far_field *work, const ratio *r, double sign, double target,
                          const double *lower, const double *upper) {
    interval top = interval_scale(far_range(work, &r->numerator, lower, upper), sign);
    interval bottom = far_range(work, &r->denominator, lower, upper);
    double least = interval_quotient(top, bottom).lower;
    double side = bottom.lower >= 0 ? 1 : bottom.upper <= 0 ? -1 : 0;
    if (side == 0 || is_moderate(top) || is_moderate(bottom))
        return least;
    return greater(
        level_reached(work, r, sign, side, target, 1e-3 * fabs(target) + 1e-6, lower, upper),
        least);
}

interval far_ratio_range(far_field *work, const ratio *r, const double *lower,
                         const double *upper) {
    double unit = 1e-3 * interval_size(quadratic_range(&r->numerator, lower, upper)) /
                  interval_size(quadratic_range(&r->denominator, lower, upper));
    if (!r->positive || !(unit > 0 && isfinite(unit)))
        return r->range;
    interval range = {level_reached(work, r, 1, 1, 0, unit, lower, upper),
                      -level_reached(work, r, -1, 1, 0, unit, lower, upper)};
    return interval_is_empty(range) ? r->range : range;
}

double far_ratios_least(far_field *work, const ratio_sum *sum, double sign, double target,
                        const double *lower, const double *upper) {
    interval_sum total = {0};
    for (int i = 0; i < sum->count && total.lower > -HUGE_VAL; i++)
        interval_add(&total,
                     (interval){ratio_least(work, &sum->ratios[i], sign, target, lower, upper), 0});
    return interval_total(&total).lower;
}
