/* Improving a point by opening a site, closing one, or both, within the linear rows. */
#ifndef RATIOD_LOCATION_SWAPS_H
#define RATIOD_LOCATION_SWAPS_H

#include "bound/location/gains.h"

#include <stdint.h>

typedef struct {
    int row;
    double value; /* for the site's z */
} site_entry;

typedef struct {
    const concave_gains *k;
    int *first_entry; /* by site, and one more */
    site_entry *entries;
    double *cost;     /* by site: of its z in the rest of the objective */
    double *activity; /* by row */
    double *load, *totals;
    bool *is_open;
    int64_t work;
} swapper;

bool swapper_init(swapper *s, const concave_gains *k, arena *memory);

/* The objective at x, in working precision. Its sites are whole. */
double swapper_value(swapper *s, const double *x);
/* Moves such an x that meets the rows while that pays, and returns its value. */
double swapper_improve(swapper *s, double *x, const interrupt *stop);

#endif
