/* The sums that the Taylor bound estimates. Plain ratios are multiplied out, which is fastest; a
 * sum with definitions or poles is a step of a tape. */
#ifndef RATIOD_TAYLOR_SUMS_H
#define RATIOD_TAYLOR_SUMS_H

#include "bound/taylor/tape/backward.h"

/* What all threads share. */
typedef struct {
    const model *m;
    bool taped; /* else the tape is empty */
    tape steps;
    int *roots; /* by constraint, and then the objective's: its step, or -1 if it is plain */
} recording;

/* False if out of memory. Free it either way. */
bool recording_init(recording *sums, const model *m, interrupt stop);
void recording_free(recording *sums);

/* sign * a sum of the model. */
typedef struct {
    int root; /* or -1 */
    double sign;
    expansion terms; /* if it is plain */
} signed_sum;

/* Of constraint i, or of the objective if i is the constraint count. Running out of memory shows in
 * the arena. */
void signed_sum_init(signed_sum *sum, const recording *sums, int i, double sign, arena *memory);

/* The tape must have been enclosed over this box. */
interval_estimate signed_sum_least(signed_sum *sum, const forward_pass *box, const double *centre,
                                   const double *radius);
/* For the box just given to signed_sum_least. */
void signed_sum_estimate(signed_sum *sum, backward_pass *pass, const double *radius,
                         quadratic_estimate *estimate);

#endif
