#include "bound/squares/design.h"

#include "bound/squares/wide.h"
#include "support/vector.h"

static const double largest_entry = 1e60;

void design_init(design *d, const basis *b, arena *memory) {
    *d = (design){.b = b, .block = b->shape_count + 2};
    d->width = d->block * b->term_count;
    d->rows = ARENA_NEW(memory, double, b->count * d->width);
    d->is_lost = ARENA_NEW(memory, bool, b->count);
    d->ranges = ARENA_NEW(memory, interval, b->count * b->term_count);
    d->peaks = ARENA_NEW(memory, interval, b->count * b->term_count);
    forward_init(&d->pass, &b->steps, memory);
}

void design_set_amplitudes(design *d, const double *lower, const double *upper) {
    const basis *b = d->b;
    for (int k = 0; k < b->term_count; k++)
        d->amplitudes[k] = k == 0 ? (interval){1, 1}
                                  : (interval){lower[b->amplitudes[k]], upper[b->amplitudes[k]]};
}

/* The block's slopes have that swing. False if it is too large. */
static bool finish_block(const design *d, double middle, double error, double swing, double weight,
                         double *block) {
    double size = fabs(middle) + error + swing;
    block[0] = weight * middle;
    block[d->block - 1] =
        weight * (error + 2 * rounding_share(d->b->count + d->width) * size) + 1e-150;
    return weight * size < largest_entry;
}

static bool fill_flat_block(const design *d, interval range, double weight, double *block) {
    double half = (range.upper - range.lower) / 2;
    return finish_block(d, range.lower + half, half, 0, weight, block);
}

/* Its range serves where the slopes explain little of it. */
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
    if (!(error < 0.35 * (own->range.upper - own->range.lower) + 1e-12 * fabs(middle)))
        return fill_flat_block(d, own->range, weight, block);
    for (int j = 0; j < shapes; j++)
        block[1 + j] = weight * slope[j];
    return finish_block(d, middle, error, own->swing, weight, block);
}

static void fill_rows(design *d) {
    const basis *b = d->b;
    dense_clear(b->count * d->width, d->rows);
    for (int i = 0; i < b->count; i++) {
        double *row = d->rows + i * d->width;
        d->is_lost[i] = false;
        for (int k = 0, at = i * b->term_count; k < b->term_count; k++, at++) {
            double *block = row + k * d->block;
            if (d->is_flat)
                d->is_lost[i] |= !fill_flat_block(d, d->ranges[at], b->weights[i], block);
            else if (b->functions[at] != NO_STEP)
                d->is_lost[i] |=
                    !fill_block(d, &d->pass.of[b->functions[at]], b->weights[i], block);
        }
        if (d->is_lost[i])
            dense_clear(d->width, row);
    }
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
    if (!forward_enclose(&d->pass, from, to, b->shape_count, d->centre, d->radius))
        return false;
    for (int at = 0; at < b->count * b->term_count; at++)
        d->ranges[at] = b->functions[at] == NO_STEP ? (interval){0, 0}
                                                    : wide(d->pass.of[b->functions[at]].range);
    d->is_flat = false;
    fill_rows(d);
    return true;
}

void design_flatten(design *d) {
    d->is_flat = true;
    fill_rows(d);
}

void design_term_sizes(const design *d, double *sizes) {
    dense_clear(d->b->term_count, sizes);
    for (int i = 0; i < d->b->count; i++)
        for (int k = 0; k < d->b->term_count; k++) {
            const double *block = design_row(d, i) + k * d->block;
            sizes[k] = greater(fabs(block[0]) + block[d->block - 1], sizes[k]);
        }
}

double design_lost_squares(const design *d) {
    int terms = d->b->term_count;
    double total = 0;
    for (int i = 0; i < d->b->count; i++) {
        interval_sum range = {0};
        if (!d->is_lost[i])
            continue;
        for (int k = 0; k < terms; k++)
            interval_add(&range, interval_product(d->amplitudes[k], d->ranges[i * terms + k]));
        total += interval_square(interval_scale(interval_total(&range), d->b->weights[i])).lower;
    }
    return lesser(total, 1e280) * (1 - rounding_share(d->b->count));
}
