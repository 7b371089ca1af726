#include "model/range.h"

interval affine_range(const affine *f, const double *lower, const double *upper) {
    interval_sum sum = {0};
    interval_add(&sum, (interval){f->constant, f->constant});
    for (int k = 0; k < f->count; k++) {
        double first = f->value[k] * lower[f->index[k]], second = f->value[k] * upper[f->index[k]];
        interval_add(&sum, (interval){lesser(first, second), greater(first, second)});
    }
    return interval_total(&sum);
}

static double parabola_below(double curve, double slope, double x) {
    if (!isfinite(x))
        return curve != 0 ? curve * HUGE_VAL : end_product(slope, x);
    double bend = curve * x * x, line = slope * x;
    return greater(bend + line - rounding_share(2) * (fabs(bend) + fabs(line)), -HUGE_VAL);
}

static double parabola_least(double curve, double slope, interval x) {
    if (curve > 0) {
        double vertex = -slope / (2 * curve);
        if (nudge_up(vertex) >= x.lower && nudge_down(vertex) <= x.upper)
            return nudge_down(slope * vertex / 2);
    }
    return lesser(parabola_below(curve, slope, x.lower), parabola_below(curve, slope, x.upper));
}

interval parabola_range(double curve, double slope, interval x) {
    return (interval){parabola_least(curve, slope, x), -parabola_least(-curve, -slope, x)};
}

/* How many entries from the k-th are the rest of its row, beyond the diagonal; or 0 if they are
 * few.
 */
static int long_run(const quadratic *f, int k) {
    enum { LONG_RUN = 48 };
    int end = k + LONG_RUN;
    if (f->rows[k] == f->cols[k] || end > f->entry_count || f->rows[end - 1] != f->rows[k])
        return 0;
    while (end < f->entry_count && f->rows[end] == f->rows[k])
        end++;
    return end - k;
}

/* Each variable's square is ranged together with its linear term, which is exact for that pair. */
static void add_entries_and_linear(interval_sum *sum, const quadratic *f, const double *lower,
                                   const double *upper) {
    const affine *linear = &f->linear;
    int next = 0;
    for (int k = 0; k <= f->entry_count; k++) {
        bool last = k == f->entry_count;
        for (; next < linear->count && (last || linear->index[next] < f->rows[k]); next++) {
            int j = linear->index[next];
            interval_add(sum, interval_scale((interval){lower[j], upper[j]}, linear->value[next]));
        }
        if (last)
            break;
        int row = f->rows[k], col = f->cols[k];
        interval x = {lower[row], upper[row]}, y = {lower[col], upper[col]};
        int run = long_run(f, k);
        if (run > 0) {
            affine rest = {run, f->cols + k, f->values + k, 0};
            interval_add(sum, interval_product(x, affine_range(&rest, lower, upper)));
            k += run - 1;
            continue;
        }
        bool paired = row == col && next < linear->count && linear->index[next] == row;
        interval_add(sum, row == col
                              ? parabola_range(f->values[k], paired ? linear->value[next++] : 0, x)
                              : interval_scale(interval_product(x, y), f->values[k]));
    }
}

interval quadratic_range(const quadratic *f, const double *lower, const double *upper) {
    interval_sum sum = {0};
    interval_add(&sum, (interval){f->linear.constant, f->linear.constant});
    add_entries_and_linear(&sum, f, lower, upper);
    for (int k = 0; k < f->product_count; k++) {
        const product *p = &f->products[k];
        interval left = affine_range(&p->left, lower, upper);
        interval both = product_is_square(p)
                            ? interval_square(left)
                            : interval_product(left, affine_range(&p->right, lower, upper));
        interval_add(&sum, interval_scale(both, p->weight));
    }
    return interval_total(&sum);
}

interval denominator_range(const ratio *r, const double *lower, const double *upper) {
    interval range = quadratic_range(&r->denominator, lower, upper);
    if (r->positive)
        range.lower = greater(range.lower, r->floor);
    range = interval_away_from_zero(range, r->floor);
    return range.lower == 0 && range.upper == 0 ? NO_NUMBER : range;
}

ratio ratio_in_box(const ratio *r, const double *lower, const double *upper, double *sign) {
    ratio known = *r;
    interval range = denominator_range(r, lower, upper);
    *sign = range.upper <= 0 && !r->positive ? -1 : 1;
    known.positive = r->positive || range.lower >= 0 || range.upper <= 0;
    known.floor = greater(*sign > 0 ? range.lower : -range.upper, r->floor);
    return known;
}

interval ratio_range(const ratio *r, const double *lower, const double *upper) {
    interval bottom = denominator_range(r, lower, upper);
    if (interval_is_empty(bottom))
        return NO_NUMBER;
    interval top = quadratic_range(&r->numerator, lower, upper);
    interval range = interval_quotient(top, bottom);
    if (bottom.lower < 0 && bottom.upper > 0 && r->floor > 0)
        range = interval_product(top, (interval){-1 / r->floor, 1 / r->floor});
    return interval_meet(range, r->range);
}

interval ratio_sum_range(const ratio_sum *sum, const double *lower, const double *upper) {
    interval polynomial = quadratic_range(&sum->polynomial, lower, upper);
    if (sum->count == 0)
        return polynomial;
    interval_sum total = {0};
    interval_add(&total, polynomial);
    for (int i = 0; i < sum->count; i++) {
        interval term = ratio_range(&sum->ratios[i], lower, upper);
        if (interval_is_empty(term))
            return NO_NUMBER;
        interval_add(&total, term);
    }
    return interval_total(&total);
}

interval definition_range(const model_definition *d, const double *lower, const double *upper) {
    interval range = ratio_sum_range(d->arguments, lower, upper);
    if (function_is_unary(d->function.kind))
        return unary_enclose(d->function, 0, range);
    double (*pick)(double, double) = d->function.kind == RATIOD_MAX ? greater : lesser;
    for (int a = 1; a < d->count && !interval_is_empty(range); a++) {
        interval next = ratio_sum_range(&d->arguments[a], lower, upper);
        range = interval_is_empty(next)
                    ? next
                    : (interval){pick(range.lower, next.lower), pick(range.upper, next.upper)};
    }
    return range;
}

const model_definition *model_function_at_pole(const model *m, const double *lower,
                                               const double *upper) {
    for (const model_definition *d = m->definitions; d < m->definitions + m->definition_count; d++)
        if (function_is_unary(d->function.kind) && unary_has_pole(d->function) &&
            unary_worst_break(d->function, ratio_sum_range(d->arguments, lower, upper), 0).kind ==
                BREAK_POLE)
            return d;
    return NULL;
}
