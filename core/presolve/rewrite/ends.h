/* Ranges whose ends are balls. Intervals of doubles round outward, and so cannot show that x/3 is
 * never below 1 where x >= 3. */
#ifndef RATIOD_REWRITE_ENDS_H
#define RATIOD_REWRITE_ENDS_H

#include "presolve/rewrite/terms.h"

/* Either may be infinite. */
typedef struct {
    ball lower, upper;
} ends;

/* By coordinate, from the variables' bounds and the linear constraints on one variable. Null if out
 * of memory. */
const ends *ends_of_coordinates(const ratiod_problem *problem, arena *memory);
ends ends_of_quadratic(const ratiod_problem *problem, const ends *known, const ratiod_quadratic *f);
ends ends_of_sum(const ratiod_problem *problem, const ends *known, const ratiod_sum *sum);
/* Narrows the range of merged terms by each linear constraint that is on a multiple of them. */
ends ends_within_rows(const term_sum *f, ends range);

#endif
