/* Shows that an exact ray exists beside a rounded one. */
#ifndef RATIOD_LP_REPAIR_H
#define RATIOD_LP_REPAIR_H

#include "lp/proof.h"

/* Given a proof for a cost of zero with a positive bound and a leak: whether a small change of its
 * multipliers would remove the leak and keep the bound positive. */
bool ray_can_be_repaired(const lp_program *p, const lp_proof *proof);

#endif
