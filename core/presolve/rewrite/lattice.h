/* Fractions, and functions of integers whose values are whole multiples of one step. */
#ifndef RATIOD_REWRITE_LATTICE_H
#define RATIOD_REWRITE_LATTICE_H

#include "model/problem.h"

#define LARGEST_DENOMINATOR 1e6

/* The least multiple of the whole number `so_far` that makes a whole number of the value, to within
 * its radius. INFINITY if none does up to LARGEST_DENOMINATOR. */
double common_denominator(double so_far, ball value);

/* A proven lower limit on |f| wherever f is not zero, or else 0. */
double lattice_floor(const ratiod_problem *problem, const ratiod_quadratic *f);

/* Moves the sides inward to values that the constraint can take. True if one has moved. */
bool lattice_round_sides(const ratiod_problem *problem, ratiod_constraint *c);

#endif
