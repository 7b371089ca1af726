/* Closing infinite ends that no optimum needs. */
#ifndef RATIOD_DOMINANCE_H
#define RATIOD_DOMINANCE_H

#include "presolve/domain/box.h"

/* Unlike the other reductions this removes feasible points, but for each it keeps one that is as
 * good and has the same denominators. False if out of memory. */
bool cap_idle_ends(const model *m, box *b, interrupt stop);

#endif
