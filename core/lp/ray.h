/* Checks that a combination of rows is a contradiction. */
#ifndef RATIOD_LP_RAY_H
#define RATIOD_LP_RAY_H

#include "lp/proof.h"

/* Whether the proof's multipliers, or some very near them, show that the program is infeasible.
 * Overwrites the proof. */
bool prove_infeasible(lp_program *p, lp_proof *proof);

#endif
