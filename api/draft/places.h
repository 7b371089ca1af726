/* Where the constraints and bounds were written, for an editor to mark. */
#ifndef API_PLACES_H
#define API_PLACES_H

#include "draft/draft.h"

/* Gives the request its `places`, unless the body is too large to be in an editor. */
void draft_build_places(draft *d);

/* Line 0 if it is not in the body. */
api_place place_in_body(const reader *r, span place);

#endif
