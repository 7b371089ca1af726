/* Bounds for programs with no finite box. */
#ifndef RATIOD_LP_REPAIR_H
#define RATIOD_LP_REPAIR_H

#include "lp/proof.h"

/* Shows that multipliers near the proof's leave exactly nothing on the columns that leak, and gives
 * the proof their bound. False, with the proof as it was, if that cannot be shown. */
bool repair_leaks(lp_program *p, lp_proof *proof);

#endif
