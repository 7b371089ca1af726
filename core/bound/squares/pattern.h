/* Each term's functions as one formula, whose numbers run through the data points in order. Numbers
 * that are the same double at every point are taken to be one number. */
#ifndef RATIOD_SQUARES_PATTERN_H
#define RATIOD_SQUARES_PATTERN_H

#include "bound/squares/plain.h"

enum { MOST_PARTS = 40, MOST_GAUGES = 12, PLACE_CONSTANT = -1, PLACE_LOST = -2 };

typedef enum { PART_DATA, PART_SHAPE, PART_SUM, PART_PRODUCT, PART_CURVE, PART_EXPM1 } part_kind;

typedef struct {
    part_kind kind;
    int count, inputs[MOST_ADDENDS + 1];
    int shape;
    const interval *data; /* by place */
    const tape_curve *function;
    unsigned uses;  /* a bit for each shape */
    bool is_steady; /* the same at every place */
} part;

/* A residual's function is offset + factor * the last part at its place, or 1 at PLACE_CONSTANT.
 * Only term 0 has offsets. */
typedef struct {
    int part_count, length;
    part parts[MOST_PARTS];
    int *places;
    interval *offsets, *factors;
    bool has_constant; /* with a factor that is not zero */
    bool has_baseline; /* its factors are one number, as are the baseline's beside them */
} pattern;

/* Where two shapes run off together, the curve's limit depends on how. A gauge is a function of the
 * shapes that tells, and that the search can split. */
typedef struct {
    enum {
        GAUGE_BALANCE,  /* the size of a sum's first input over its second, at the middle place */
        GAUGE_CROSSING, /* at how many places the part's size is above 1 */
        GAUGE_SLOPE     /* the part's change after the middle place */
    } kind;
    int term, part, first, second;
    unsigned uses;
} gauge;

typedef struct {
    plain_basis plain;
    pattern of[MOST_TERMS];
    /* A term that is constant, or 0 for none. To make it so, `shear` times term `sheared` may have
     * been taken from it, whose amplitude then gains that multiple of the baseline's. */
    int baseline, sheared;
    double shear;
    int gauge_count;
    gauge gauges[MOST_GAUGES];
} patterns;

/* False unless most residuals fit them, or if out of memory or interrupted. Free it either way. */
bool patterns_init(patterns *all, const basis *b, interrupt stop);
void patterns_free(patterns *all);

#endif
