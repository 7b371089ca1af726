/* Bounds from any multipliers of a box's semidefinite program. */
#ifndef RATIOD_SEMIDEFINITE_PROOF_H
#define RATIOD_SEMIDEFINITE_PROOF_H

#include "bound/semidefinite/admm.h"

typedef struct {
    const moment_program *p;
    double *slack, *partners, *vectors, *values, *along, *sizes;
    int64_t work;
} moment_proof;

bool moment_proof_init(moment_proof *proof, const moment_program *p, arena *memory);
/* No point of the program has a lower objective. -INFINITY if nothing is proven. */
double moment_proof_bound(moment_proof *proof, const moment_solution *s);

#endif
