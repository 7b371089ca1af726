/* Ranges whose ends are balls. Intervals of doubles round outward, and so cannot show that x/3 is
 * never below 1 where x >= 3. */
#ifndef RATIOD_REWRITE_ENDS_H
#define RATIOD_REWRITE_ENDS_H

#include "presolve/rewrite/terms.h"

/* Either may be infinite. */
typedef struct {
    ball lower, upper;
} ends;

/* A lower end, moved down so that no later sum has doubts to cancel. */
static inline ball end_below_doubt(ball end) {
    return end.doubt > 0 ? ball_exact(ball_lower(end)) : end;
}

/* How a bound or a side of 16 digits is read. Within its doubt of a jump it may mean the jump, and
 * yet a point can lie at its very centre, on the other side. */
typedef enum { SIDES_IN_DOUBT, SIDES_AT_CENTRES, SIDE_READINGS } side_reading;

/* By coordinate, from the variables' bounds and the linear constraints on one variable. Null if out
 * of memory. */
const ends *ends_of_coordinates(const ratiod_problem *problem, side_reading reading, arena *memory);
/* The same, but the definitions get no ends. */
ends *ends_of_variables(const ratiod_problem *problem, side_reading reading, arena *memory);
ends ends_of_quadratic(const ratiod_problem *problem, const ends *known, const ratiod_quadratic *f);
ends ends_of_sum(const ratiod_problem *problem, const ends *known, const ratiod_sum *sum);
/* Of linear terms plus a sum. */
ends ends_of_terms(const ratiod_problem *problem, const ends *known, int count,
                   const monomial *terms, const ratiod_sum *rest);
/* Narrows the range of merged terms by each linear constraint that is on a multiple of them. */
ends ends_within_rows(const term_sum *f, side_reading reading, ends range);

#endif
