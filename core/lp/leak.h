/* Removing a proof's leak. A basic column's reduced cost is zero only to rounding, which proves
 * nothing if that column has an infinite bound. */
#ifndef RATIOD_LP_LEAK_H
#define RATIOD_LP_LEAK_H

#include "lp/proof.h"

/* Makes each leaking column a little cheaper to move away from its one finite bound. Multipliers
 * for that cost leave the true one a reduced cost of certain sign. False if no column has one. */
bool tilt_leaking_costs(lp_program *p, const lp_proof *proof);
/* Proves the bound anew without the rows of the columns that leak. */
void drop_leaking_rows(lp_program *p, lp_proof *proof);

#endif
