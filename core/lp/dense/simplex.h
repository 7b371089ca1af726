/* The two simplex methods. Each needs current values and reduced costs, and keeps them so. */
#ifndef RATIOD_LP_DENSE_SIMPLEX_H
#define RATIOD_LP_DENSE_SIMPLEX_H

#include "lp/dense/state.h"

typedef enum {
    RUN_FINISHED,
    RUN_PAUSED,    /* the values should be recomputed before going on */
    RUN_UNBOUNDED, /* in the dual, that is a ray, and the binding rows' rates hold it */
    RUN_AT_CUTOFF,
    RUN_TOO_LARGE
} run_result;

/* Keeps the heads within their limits, and lowers the cost until no place would. */
run_result kernel_run_primal(kernel *k);
/* For the slots from `first` on. */
void kernel_forget_slot_weights(kernel *k, int first);

/* The head that most needs to be brought within its limits; -1 if none is outside. */
int kernel_worst_head(const kernel *k);
/* Brings the heads within their limits. It may change reduced costs to get started, so the primal
 * method may have work left. For a ray it gives the head that cannot be brought within. */
run_result kernel_run_dual(kernel *k, double cutoff, int *stuck_head);

/* A run pauses after this many iterations and twice the inverse's size, and after a pivot this far
 * below the largest rate. */
enum { RUN_LENGTH = 100 };
static const double SMALL_PIVOT = 1e-7;
/* A rate this small is taken for zero. */
static const double LEAST_PIVOT = 1e-12;
/* A weight that is yet to be computed. Its size makes its owner seem the steepest. */
static const double UNKNOWN_WEIGHT = -1e-100;
/* Steps that gain nothing, in a row, before ties are broken by a perturbation. */
enum { STALL = 20 };

#endif
