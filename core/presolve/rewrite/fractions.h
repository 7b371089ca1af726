/* Telling that a ball is a fraction. */
#ifndef RATIOD_REWRITE_FRACTIONS_H
#define RATIOD_REWRITE_FRACTIONS_H

#include "ball.h"

#define LARGEST_DENOMINATOR 1e6

/* The least multiple of the whole number `so_far` that makes a whole number of the value, to within
 * its radius. INFINITY if none does up to LARGEST_DENOMINATOR. */
double common_denominator(double so_far, ball value);

#endif
