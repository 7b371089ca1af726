/* An objective that one convex program minimises: a convex function, or one ratio. */
#ifndef RATIOD_CONVEX_OBJECTIVE_H
#define RATIOD_CONVEX_OBJECTIVE_H

#include "convex/sieve.h"

bool convex_is_direct(const convex_form *form);
/* Fills in all but the gaps and the cutoff, and may narrow the form's denominator. False if the
 * objective is not convex at heart after all. */
bool convex_aim_at_objective(convex_form *form, sieve *method, convex_aim *aim);

#endif
