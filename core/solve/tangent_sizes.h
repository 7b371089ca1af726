/* How large a change is usual for each coordinate, by which nearness and noise are judged. */
#ifndef RATIOD_TANGENT_SIZES_H
#define RATIOD_TANGENT_SIZES_H

#include "solve/tangent.h"

/* Each variable's size if it may be as large as any other, or as `least`. */
void tangent_widest_sizes(const ratiod_problem *problem, const double *x, double least,
                          double *sizes);

/* Narrows them to what the rows and slopes suggest, and measures the rows. `lent` is a vector of
 * zeros to work in. False if something is not finite. */
bool tangent_settle_sizes(tangent *t, double *lent);

#endif
