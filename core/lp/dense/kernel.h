/* A warm-started simplex method for programs in which few rows bind. */
#ifndef RATIOD_LP_DENSE_KERNEL_H
#define RATIOD_LP_DENSE_KERNEL_H

#include "lp/proof.h"

typedef struct kernel kernel;

/* Null if out of memory or if the program is beyond its reach. */
kernel *kernel_create(lp_program *p);
void kernel_free(kernel *k);

typedef enum {
    KERNEL_ANSWERED,   /* with the status, proof and x as from glpk_solve */
    KERNEL_IN_TROUBLE, /* this time */
    KERNEL_OUTGROWN    /* only fit to be freed */
} kernel_outcome;

/* Starts from the program's basis and leaves its last one there. */
kernel_outcome kernel_solve(kernel *k, double cutoff, lp_proof *proof, double *x,
                            lp_status *status);

#endif
