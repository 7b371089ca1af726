/* The values and slopes of stated sums at a tangent's point. */
#ifndef RATIOD_SLOPES_H
#define RATIOD_SLOPES_H

#include "model/sizes.h"
#include "solve/tangent.h"

/* A value, and how much it may change when each coordinate moves by its size. */
typedef struct {
    double value, size;
} reading;

typedef struct {
    tangent *t;
    paced_interrupt pace;
    coordinate_list row; /* the one being made */
    double *row_slopes;
    bool is_objective; /* slopes go there, and not to the row */
} slope_maker;

reading read_sum(slope_maker *k, const ratiod_sum *f);
reading read_affine(slope_maker *k, const ratiod_affine *f);

/* These two add to the row. `gross` is the size of the slope's terms. */
void add_slope(slope_maker *k, int j, double slope, double gross);
void add_slopes(slope_maker *k, const ratiod_sum *f, double weight);
void add_to_objective(slope_maker *k, const ratiod_sum *f, double weight);

#endif
