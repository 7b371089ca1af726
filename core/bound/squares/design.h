/* The residuals over one box, each with its weight. */
#ifndef RATIOD_SQUARES_DESIGN_H
#define RATIOD_SQUARES_DESIGN_H

#include "bound/squares/basis.h"
#include "bound/taylor/tape/forward.h"

enum { MOST_WIDTH = MOST_TERMS * (MOST_SHAPES + 2) };

/* With the shapes at centre + radius * h, each function is within an error of middle + slopes . h.
 * A row has a block for each term: the middle, the slopes and the error. The errors allow for the
 * rounding of any sum over the rows. A residual with no finite enclosure has a row of zeros. */
typedef struct {
    const basis *b;
    int block, width;
    double *rows;
    bool *is_lost; /* by residual */
    /* By residual and term, with no weight: the function's range; and its size if it is the term's
     * peak, or none if it cannot be. One residual is the peak, unless none can be. */
    interval *ranges, *peaks;
    bool is_flat; /* it has peaks and no slopes */
    interval amplitudes[MOST_TERMS];
    double centre[MOST_SHAPES], radius[MOST_SHAPES];
    forward_pass pass;
} design;

/* Running out of memory shows in the arena. */
void design_init(design *d, const basis *b, arena *memory);
/* Takes them from the model's box. */
void design_set_amplitudes(design *d, const double *lower, const double *upper);
/* The shapes' ranges are finite. False if the model's box has no feasible point. */
bool design_enclose(design *d, const double *lower, const double *upper);
/* Makes the rows from the ranges alone. */
void design_flatten(design *d);
/* By term: the largest middle, with its error. */
void design_term_sizes(const design *d, double *sizes);

/* At most the sum of the squares that have no rows, by intervals. */
double design_lost_squares(const design *d);

static inline const double *design_row(const design *d, int i) {
    return d->rows + i * d->width;
}

#endif
