/* Digests by which a checkpoint's nodes are matched with the search that they belong to. */
#ifndef RATIOD_FINGERPRINT_H
#define RATIOD_FINGERPRINT_H

#include "bound/bounder.h"

/* Of everything that decides which points are feasible and what they are worth. */
uint64_t model_fingerprint(const model *m);
uint64_t problem_fingerprint(const ratiod_problem *problem);
uint64_t digest_sum(uint64_t digest, const ratiod_sum *sum);

/* Of what a node's coordinates mean: the root box, and the added coordinates' values at a few
 * points. False if out of memory. */
bool bounder_fingerprint(const bounder *method, const model *m, uint64_t *fingerprint);

#endif
