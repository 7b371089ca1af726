/* An objective that is linear but for concave gains from sums of binaries, as in choosing sites
 * that share each customer with a rival:
 *
 *     objective >= rest(x) - the sum over customers of gain(appeal . z)
 *
 * Each site's z is 0 or 1, no appeal is negative, and each gain is concave and increasing. */
#ifndef RATIOD_LOCATION_GAINS_H
#define RATIOD_LOCATION_GAINS_H

#include "model/model.h"

/* Customers are stored in strips of this many, for vector instructions. */
enum { STRIP = 8 };
enum { NO_SITE = -1 };

/* z = sign * (x[variable] - origin). */
typedef struct {
    int variable;
    double sign, origin;
} site;

/* gain(u) = weight * f(start + direction * u). */
typedef struct {
    unary f;
    double start, direction;
} gain_curve;

/* Customers whose gains are summed in one cut. */
typedef struct {
    int first_strip, end_strip;
    bool curved; /* they have curves; otherwise gain(u) = weight * u / (1 + u) */
    interval range;
} customer_group;

typedef struct {
    arena memory;
    const model *m;
    affine rest;
    int site_count, strip_count, group_count;
    site *sites;
    int *site_of; /* by variable */
    customer_group *groups;
    double *appeal;     /* by strip, site and place in the strip */
    double *weight;     /* by strip and place; zero where there is no customer */
    gain_curve *curves; /* likewise */
} concave_gains;

bool has_concave_gains(const model *m);
/* False if out of memory or there is none. Free its memory either way. */
bool concave_gains_build(concave_gains *k, const model *m);

static inline const double *strip_appeal(const concave_gains *k, int strip, int s) {
    return k->appeal + ((size_t)strip * (size_t)k->site_count + (size_t)s) * STRIP;
}

/* Proven to hold a curved customer's gain (order 0) or its slope (order 1) at u. */
interval curve_enclose(const gain_curve *curve, double weight, int order, interval u);

#endif
