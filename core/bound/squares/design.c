#include "bound/squares/design.h"

#include "support/vector.h"

static const double largest_entry = 1e60;

void design_init(design *d, const basis *b, arena *memory) {
    *d = (design){.b = b, .block = b->shape_count + 2};
    d->width = d->block * b->term_count;
    d->rows = ARENA_NEW(memory, double, b->count * d->width);
    d->is_lost = ARENA_NEW(memory, bool, b->count);
    forward_init(&d->pass, &b->steps, memory);
}

/* Its range serves where the slopes explain little of it. False if it is too large. */
static bool fill_block(const design *d, const enclosure *own, double weight, double *block) {
    int shapes = d->b->shape_count;
    const double *slope = (const double *)own->slope, *low = (const double *)own->low,
                 *high = (const double *)own->high;
    double below = 0, above = 0;
    for (int j = 0; j < shapes; j++) {
        below += lesser(low[j], 0);
        above += greater(high[j], 0);
    }
    double middle = own->middle + (above + below) / 2, error = (above - below) / 2 + own->slack;
    double half = (own->range.upper - own->range.lower) / 2;
    bool is_sloped = error < 0.7 * half + 1e-12 * fabs(middle);
    middle = is_sloped ? middle : own->range.lower + half;
    error = is_sloped ? error : half;
    double size = fabs(middle) + error + (is_sloped ? own->swing : 0);
    block[0] = weight * middle;
    for (int j = 0; j < shapes; j++)
        block[1 + j] = is_sloped ? weight * slope[j] : 0;
    block[1 + shapes] =
        weight * (error + 2 * rounding_share(d->b->count + d->width) * size) + 1e-150;
    return weight * size < largest_entry;
}

bool design_enclose(design *d, const double *lower, const double *upper) {
    const basis *b = d->b;
    double from[MOST_SHAPES], to[MOST_SHAPES];
    for (int j = 0; j < b->shape_count; j++) {
        from[j] = lower[b->shapes[j]];
        to[j] = upper[b->shapes[j]];
        d->centre[j] = from[j] / 2 + to[j] / 2;
        d->radius[j] = nudge_up(greater(to[j] - d->centre[j], d->centre[j] - from[j]));
    }
    for (int k = 0; k < b->term_count; k++)
        d->amplitudes[k] = k == 0 ? (interval){1, 1}
                                  : (interval){lower[b->amplitudes[k]], upper[b->amplitudes[k]]};
    if (!forward_enclose(&d->pass, from, to, b->shape_count, d->centre, d->radius))
        return false;
    dense_clear(b->count * d->width, d->rows);
    for (int i = 0; i < b->count; i++) {
        double *row = d->rows + i * d->width;
        d->is_lost[i] = false;
        for (int k = 0; k < b->term_count; k++) {
            int own = b->functions[i * b->term_count + k];
            d->is_lost[i] |= own != NO_STEP &&
                             !fill_block(d, &d->pass.of[own], b->weights[i], row + k * d->block);
        }
        if (d->is_lost[i])
            dense_clear(d->width, row);
    }
    return true;
}

static interval term_range(const design *d, int i, int k) {
    int function = d->b->functions[i * d->b->term_count + k];
    return function == NO_STEP ? (interval){0, 0}
                               : interval_product(d->amplitudes[k], d->pass.of[function].range);
}

double design_lost_squares(const design *d) {
    double total = 0;
    for (int i = 0; i < d->b->count; i++) {
        interval_sum range = {0};
        if (!d->is_lost[i])
            continue;
        for (int k = 0; k < d->b->term_count; k++)
            interval_add(&range, term_range(d, i, k));
        total += interval_square(interval_scale(interval_total(&range), d->b->weights[i])).lower;
    }
    return lesser(total, 1e280) * (1 - rounding_share(d->b->count));
}

static void narrow_by_residual(design *d, int i, double reach) {
    const basis *b = d->b;
    const int *functions = b->functions + i * b->term_count;
    interval terms[MOST_TERMS], after[MOST_TERMS + 1], before = {-reach, reach};
    after[b->term_count] = (interval){0, 0};
    for (int k = b->term_count - 1; k >= 0; k--) {
        terms[k] = term_range(d, i, k);
        after[k] = interval_plus(after[k + 1], terms[k]);
    }
    for (int k = 0; k < b->term_count; before = interval_plus(before, terms[k++])) {
        interval own = functions[k] == NO_STEP ? WHOLE_LINE : d->pass.of[functions[k]].range;
        if (k > 0 && !interval_holds(own, 0))
            d->amplitudes[k] = interval_meet(
                d->amplitudes[k],
                interval_quotient(interval_negated(interval_plus(before, after[k + 1])), own));
    }
}

bool design_narrow(design *d, double most) {
    const basis *b = d->b;
    int stride = 1 + b->count / 24;
    for (int i = 0; i < b->count; i += stride) {
        narrow_by_residual(d, i, nudge_up(sqrt(most) / b->weights[i]));
        for (int k = 1; k < b->term_count; k++)
            if (interval_is_empty(d->amplitudes[k]))
                return false;
    }
    return true;
}
