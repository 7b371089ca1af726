/* Products and quotients of sums. What would pass degree 2 gets definitions. */
#ifndef API_MULTIPLY_H
#define API_MULTIPLY_H

#include "algebra/sum.h"

void sum_scale(reader *r, sum *s, ball multiple, span place);
void sum_multiply(draft *d, sum *s, sum *other, span place);
void sum_divide(draft *d, sum *s, sum *divisor, span place);
/* These two are for a collected sum that is not constant. */
void sum_square(draft *d, sum *s, span place);
void sum_invert(draft *d, sum *s, span place);

_Noreturn void fail_zero_divisor(reader *r, span place);

#endif
