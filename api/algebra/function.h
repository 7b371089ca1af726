/* Functions and powers of sums. Those of numbers fold, and the others become definitions. `place`
 * is the whole call, and labels the definition. */
#ifndef API_FUNCTION_H
#define API_FUNCTION_H

#include "algebra/sum.h"

/* Among those of the library that take one argument and no exponent. */
bool function_by_name(span name, ratiod_function *function);
/* Applies one of those. */
void sum_apply(draft *d, ratiod_function function, sum *s, span place);
void sum_logarithm(draft *d, double base, sum *s, span place);
/* RATIOD_MIN or RATIOD_MAX of one or more arguments. */
sum sum_extreme(draft *d, ratiod_function function, sum *arguments, int count, span place);
void sum_power(draft *d, sum *s, sum *exponent, span place);

#endif
