/* Claims that are defined everywhere. */
#ifndef API_TOTAL_H
#define API_TOTAL_H

#include "algebra/claim.h"
#include "algebra/facts.h"

/* Whether the bounds show that the comparison is defined. */
bool comparison_is_defined(survey *s, const claim *c);
/* A claim that holds at the same points as one with no strict comparison, and that is defined at
 * every point. Fails if it finds none. */
claim *claim_made_total(survey *s, claim *c);

#endif
