/* Planes above each group's gain, true at every choice of the sites that are still free. */
#ifndef RATIOD_LOCATION_CUT_H
#define RATIOD_LOCATION_CUT_H

#include "bound/location/gains.h"

#include <stdint.h>

typedef struct {
    const concave_gains *k;
    int free_count, *free_sites;
    double *base;                /* by customer: its load from the sites that are fixed open */
    int support_count, *support; /* the free sites that the point uses, */
    double *share;               /* and how much */
    double *totals;
    /* The last cut: gain <= constant + the sum of slope[f] * z[free_sites[f]]. */
    double constant, *slope;
    int64_t work;
} site_cutter;

bool site_cutter_init(site_cutter *c, const concave_gains *k, arena *memory);
/* Takes note of the sites that a box of the variables fixes. */
void site_cutter_enter(site_cutter *c, const double *lower, const double *upper);
/* Takes note of a point of the variables, at which the next cuts are to be lowest. */
void site_cutter_aim(site_cutter *c, const double *x);
void site_cutter_cut(site_cutter *c, const customer_group *group);

#endif
