/* A better first basis than the one with every row slack. */
#ifndef RATIOD_LP_CRASH_H
#define RATIOD_LP_CRASH_H

#include "lp/program.h"

/* If no row binds, makes each equation bind that defines a column no earlier one uses. That saves a
 * pivot for each, and the basis is triangular. */
void crash_basis(lp_program *p);

#endif
