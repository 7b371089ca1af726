/* An objective that is one ratio and a constant. */
#ifndef RATIOD_ONE_RATIO_H
#define RATIOD_ONE_RATIO_H

#include "search/incumbent.h"

/* Searches from the scout's incumbent. False, with nothing proven, if the goal is of another kind
 * or rounding would be too coarse this way. */
bool one_ratio_run(scout *finder, search_outcome *outcome);

#endif
