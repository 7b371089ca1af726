/* A sum of ratios with every quadratic multiplied out around one anchor point, four to a block.
 *
 * Multiplying out loses digits far from the anchor. The sizes kept here say how many, and the
 * anchor can be moved to where they matter.
 */
#ifndef RATIOD_EXPANSION_H
#define RATIOD_EXPANSION_H

#include "bound/taylor/lanes.h"
#include "model/model.h"

typedef struct {
    /* value + gradient.d + d'Qd at anchor + d. Q's lower triangle is stored by rows. */
    lanes value, *gradient, *curvature;
    lanes *half_inverse; /* 1 / (2 |Q[j][j]|) */
    /* Where every |d[j]| <= reach, the terms total at most the sum of size[k] * reach^k. */
    lanes size[3];
    lanes convex;                   /* 1 if it is a sum of squares and a linear part, else 0 */
    lanes least;                    /* its proven least value anywhere, or -INFINITY */
    lanes *majorant, majorant_size; /* see majorant.h; the size is the sum of the entries' */
    bool constant;                  /* in every lane */
    bool curved, crossed;           /* some lane has a Q; has entries off the diagonal */

    /* Over the box last enclosed. */
    bool settled; /* and over any other */
    lanes centre_value, *slope, lower, upper, bend, box_size;
} quadratic_block;

typedef struct {
    quadratic_block top, bottom;
    lanes floor;
    bool majorised;
    lanes least_ratio; /* over the box last enclosed */
} ratio_block;

typedef struct {
    const ratio_sum *sum;
    double sign;
    int n, block_count;
    ratio_block *blocks;
    bool has_majorants, shuns_majorants;
    double *anchor;
    double share; /* of a size, that rounding may cost */
    double *scratch;
    lanes *totals; /* room for two triangles and three vectors */
} expansion;

/* Of sign * sum, whose denominators are positive. False if out of memory. */
bool expansion_init(expansion *terms, const ratio_sum *sum, double sign, int n, arena *memory);
void expansion_move_anchor(expansion *terms, const double *anchor);

/* Calls an inlined function of (e, n, ...) so that the compiler unrolls its loops for the usual n.
 */
#define WITH_SMALL_SIZES(function, e, ...)                                                         \
    ((e)->n == 2   ? function(e, 2, __VA_ARGS__)                                                   \
     : (e)->n == 3 ? function(e, 3, __VA_ARGS__)                                                   \
     : (e)->n == 4 ? function(e, 4, __VA_ARGS__)                                                   \
                   : function(e, (e)->n, __VA_ARGS__))

static inline int triangle_size(int n) {
    return n * (n + 1) / 2;
}

/* The parts of a quadratic estimate, summed over blocks but not yet over lanes. */

typedef struct {
    lanes *hessian, *spread, *gradient, *blame;
    lanes *ratio_slope; /* g of the block in hand, zero in lanes that are not expanded */
    lanes constant, noise;
} running_totals;

#endif
