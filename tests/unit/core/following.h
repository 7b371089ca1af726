/* Follows a feasible point down the lifted bound's tree, which must never lose it. */
#ifndef TESTS_FOLLOWING_H
#define TESTS_FOLLOWING_H

#include "ratiod.h"
#include "shortfalls.h"

#include <stdint.h>

typedef struct {
    int followed; /* points */
    shortfalls
        unsettled; /* seeds at which some node did not end with a bound near its best value */
    int cuts, switches, cones, perspectives, reverse_convex_rows; /* that the bound made use of */
} follow_count;

/* That many, times RATIOD_LIFTED_ROUNDS if it is set for a longer search. */
int follow_seeds(int usual);

/* For the planted point, if there is one, which must be feasible, and for the feasible ones among a
 * few that are drawn. Each gets a cutoff just above its value. */
void follow_points(const ratiod_problem *problem, const double *planted, uint64_t seed, int depth,
                   follow_count *count);

#endif
