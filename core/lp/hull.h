/* Parting a target from the convex hull of some points. */
#ifndef RATIOD_LP_HULL_H
#define RATIOD_LP_HULL_H

#include "lp/lp.h"

enum { MOST_HULL_DIMENSIONS = 33 };

typedef struct {
    lp *program;
    int dimensions, count;
    double origin[MOST_HULL_DIMENSIONS], units[MOST_HULL_DIMENSIONS];
} hull;

/* False if out of memory. Free it either way. */
bool hull_init(hull *h, int dimensions, int most_points, interrupt stop);
void hull_free(hull *h);

/* Forgets the points. A distance is then the sum of each coordinate's, times its unit. With a
 * `trend` of 1 a point stands for those above it in that coordinate too, and with -1 for those
 * below. The origin should be near the targets. */
void hull_reset(hull *h, const double *origin, const double *units, const int *trend);
void hull_add(hull *h, const double *point);
/* Returns the target's distance, or NAN if that fails. Every point's weighted sum exceeds the
 * target's by that much, and `shares` mixes them into the nearest one. */
double hull_separate(hull *h, const double *target, double *weights, double *shares);

#endif
