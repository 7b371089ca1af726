/* For any y, |r| >= y.r / |y|. With the errors taken at their worst, y.r is linear in the shapes
 * and concave in each amplitude, so it is least at a corner.
 *
 * Tilting y towards a vector that sees one amplitude alone proves more at that amplitude's ends. */
#include "bound/squares/dual.h"

#include "support/cholesky.h"

enum { WIDENINGS = 3 };

/* The rows times y, but the errors times its sizes. */
typedef struct {
    double of[MOST_WIDTH], squares;
} moments;

VECTORISED static void take_moments(const design *d, const double *y, moments *found) {
    double sizes[MOST_WIDTH];
    dense_clear(d->width, found->of);
    dense_clear(d->width, sizes);
    for (int i = 0; i < d->b->count; i++)
        if (y[i] != 0) {
            dense_add(d->width, y[i], design_row(d, i), found->of);
            dense_add(d->width, fabs(y[i]), design_row(d, i), sizes);
        }
    for (int at = d->block - 1; at < d->width; at += d->block)
        found->of[at] = sizes[at];
    found->squares = vector_dot(d->b->count, y, y);
}

/* The rows' errors allow for the rounding here. */
static double least_at_corners(const design *d, const double *of, const interval *amplitudes) {
    int shapes = d->b->shape_count;
    double totals[1 << MOST_SHAPES], values[1 << MOST_SHAPES], least = HUGE_VAL;
    dense_clear(1 << shapes, totals);
    dense_clear(1 << shapes, values);
    for (int k = 0; k < d->b->term_count; k++, of += d->block) {
        values[0] = of[0];
        for (int j = 0; j < shapes; j++)
            for (int corner = 0; corner < 1 << j; corner++) {
                values[corner + (1 << j)] = values[corner] + of[1 + j];
                values[corner] -= of[1 + j];
            }
        interval a = amplitudes[k];
        for (int corner = 0; corner < 1 << shapes; corner++)
            totals[corner] += lesser(a.lower * values[corner] - fabs(a.lower) * of[1 + shapes],
                                     a.upper * values[corner] - fabs(a.upper) * of[1 + shapes]);
    }
    for (int corner = 0; corner < 1 << shapes; corner++)
        least = isfinite(totals[corner]) ? lesser(totals[corner], least) : -HUGE_VAL;
    return least;
}

static double bound_from(const design *d, const moments *y, const interval *amplitudes) {
    double least = least_at_corners(d, y->of, amplitudes);
    bool is_usable = least > 1e-140 && y->squares > 1e-280 && y->squares < 1e280;
    return is_usable
               ? lesser(least / y->squares * least, 1e280) * (1 - 2 * rounding_share(d->b->count))
               : 0;
}

double dual_bound(const design *d, const double *y) {
    moments own;
    take_moments(d, y, &own);
    return bound_from(d, &own, d->amplitudes);
}

/* Factors the products of the amplitudes' middles. The residuals' trusts may be null for 1. */
static bool factor_middles(const design *d, const double *trusts, double *factor) {
    int count = d->b->term_count - 1;
    dense_clear((int)cholesky_size(count), factor);
    for (int i = 0; i < d->b->count; i++) {
        const double *row = design_row(d, i) + d->block;
        double *next = factor;
        for (int a = 0; a < count; a++)
            for (int c = 0; c <= a; c++)
                *next++ += (trusts ? trusts[i] : 1) * row[a * d->block] * row[c * d->block];
    }
    for (int a = 0; a < count; a++) {
        const double *own = factor + cholesky_size(a);
        double pivot = cholesky_try_row(factor, a, own, own[a] * (1 + 1e-12));
        if (!(pivot > 1e-200))
            return false;
        cholesky_keep_row(factor, a, pivot);
    }
    return true;
}

static void combine_middles(const design *d, const double *weights, double *y) {
    for (int i = 0; i < d->b->count; i++) {
        y[i] = 0;
        for (int k = 1; k < d->b->term_count; k++)
            y[i] += weights[k - 1] * design_row(d, i)[k * d->block];
    }
}

/* A residual whose errors are large is trusted less. */
int dual_isolate(const design *d, const double *sizes, isolation *found, double *spare) {
    int count = d->b->term_count - 1;
    double factor[MOST_TERMS * MOST_TERMS], *trusts = spare + d->b->count;
    for (int i = 0; i < d->b->count; i++) {
        double doubt = 0.02;
        for (int k = 1; k <= count; k++)
            doubt += design_row(d, i)[(k + 1) * d->block - 1] / (sizes[k] + 1e-150);
        trusts[i] = 1 / (doubt * doubt);
    }
    if (!factor_middles(d, trusts, factor))
        return 0;
    for (int k = 0; k < count; k++) {
        double weights[MOST_TERMS] = {0};
        moments own;
        weights[k] = sizes[k + 1];
        cholesky_solve_lower(factor, count, weights, weights);
        cholesky_solve_upper(factor, count, weights);
        combine_middles(d, weights, spare);
        for (int i = 0; i < d->b->count; i++)
            spare[i] *= trusts[i];
        take_moments(d, spare, &own);
        if (!(own.squares > 1e-100 && own.squares < 1e100))
            return 0;
        found[k].length = sqrt(own.squares) * (1 + rounding_share(d->b->count));
        for (int term = 0; term <= count; term++) {
            const double *of = own.of + term * d->block;
            double reach = 0;
            for (int at = 1; at < d->block; at++)
                reach += fabs(of[at]);
            found[k].functions[term] = (interval){of[0] - reach, of[0] + reach};
        }
    }
    return count;
}

/* Whether y + tilt * v rules out the term's amplitudes from `cut` on, in the tilt's direction. */
static bool rules_out(const design *d, const moments *y, const moments *v, double across, int k,
                      double cut, double tilt, double most) {
    moments both;
    interval amplitudes[MOST_TERMS];
    for (int at = 0; at < d->width; at++)
        both.of[at] = y->of[at] + tilt * v->of[at];
    for (int term = 0, at = d->block - 1; term < d->b->term_count; term++, at += d->block) {
        both.of[at] = y->of[at] + fabs(tilt) * v->of[at];
        amplitudes[term] = d->amplitudes[term];
    }
    both.squares = (y->squares + tilt * tilt * v->squares) * (1 + 2 * rounding_share(d->b->count)) +
                   2 * tilt * across;
    *(tilt > 0 ? &amplitudes[k].lower : &amplitudes[k].upper) = cut;
    return bound_from(d, &both, amplitudes) >= most;
}

void dual_narrow(design *d, const double *y, const double *amplitudes, double least, double most,
                 double *spare) {
    int count = d->b->term_count - 1;
    double factor[MOST_TERMS * MOST_TERMS];
    moments own, tilted;
    if (count == 0 || !factor_middles(d, NULL, factor))
        return;
    take_moments(d, y, &own);
    for (int k = 1; k <= count; k++) {
        double weights[MOST_TERMS] = {0};
        weights[k - 1] = 1;
        double variance = cholesky_solve_lower(factor, count, weights, weights);
        double reach = 1.5 * sqrt((most - least) * variance);
        interval *range = &d->amplitudes[k];
        /* A reach that underflows would give a tilt with no direction. */
        if (!(reach > 0 && 4 * reach < range->upper - range->lower))
            continue;
        cholesky_solve_upper(factor, count, weights);
        combine_middles(d, weights, spare);
        take_moments(d, spare, &tilted);
        double across = vector_dot(d->b->count, y, spare);
        for (int side = -1; side <= 1; side += 2)
            for (int round = 0; round < WIDENINGS; round++) {
                double move = side * reach * pow(3, round), cut = amplitudes[k] + move;
                if (range->lower < cut && cut < range->upper &&
                    rules_out(d, &own, &tilted, across, k, cut, move / variance, most))
                    *(side > 0 ? &range->upper : &range->lower) = cut;
            }
    }
}
