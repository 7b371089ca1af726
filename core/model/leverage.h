/* Beside a pole, a tolerated miss of a constraint can buy any value. */
#ifndef RATIOD_LEVERAGE_H
#define RATIOD_LEVERAGE_H

#include "model/evaluate.h"

/* Whether the point is so near a pole that even a miss in the last digit counts. */
bool is_near_a_pole(const evaluation *at);
/* Whether mending the misses, which are by constraint, might change some divisor noticeably. It
 * uses the evaluation up. True if out of memory. */
bool exploits_a_pole(evaluation *at, const double *misses);

#endif
