/* Proving a bound with whichever of several trees turns out to suit the model. */
#ifndef RATIOD_RACE_H
#define RATIOD_RACE_H

#include "search/resume.h"

/* For the heuristics' goal, from its incumbent, and from the record's trees if they are of
 * this model. */
search_outcome race_run(heuristics *finder, resume_record *mark);

#endif
