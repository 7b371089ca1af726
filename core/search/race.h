/* Proving a bound with whichever of several trees turns out to suit the model. */
#ifndef RATIOD_RACE_H
#define RATIOD_RACE_H

#include "search/incumbent.h"

/* For the scout's goal, from its incumbent. */
search_outcome race_run(scout *finder);

#endif
