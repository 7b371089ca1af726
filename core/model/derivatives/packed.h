/* Many ratios in a few variables, multiplied out and stored by monomial, so that every loop runs
 * across the ratios. */
#ifndef RATIOD_PACKED_H
#define RATIOD_PACKED_H

#include "model/values.h"

enum { PACKED_VARIABLES = 12, PACKED_RATIOS = 4 };

typedef struct packed_ratios packed_ratios;

/* For at most PACKED_VARIABLES variables. Null if out of memory. */
packed_ratios *packed_create(const ratio_sum *sum, int n, arena *memory);

void packed_evaluate(const packed_ratios *packed, const double *x, double *numerators,
                     double *denominators);
/* Adds the sum's gradient, and weight * half its Hessian unless that is null, given the values. */
void packed_differentiate(packed_ratios *packed, const double *x, const double *numerators,
                          const double *denominators, const subset *variables, double *gradient,
                          double weight, double *half_hessian);

#endif
