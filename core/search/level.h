/* The search for an objective that is one ratio, or the worst of several. */
#ifndef RATIOD_LEVEL_H
#define RATIOD_LEVEL_H

#include "search/resume.h"

/* Searches from the heuristics' incumbent. False, with nothing proven, if the goal is of another
 * kind or rounding would be too coarse this way. */
bool level_search(heuristics *finder, resume_record *mark, search_outcome *outcome);

#endif
