/* Giving the definitions that matter their places after the variables, now that those are known. */
#ifndef API_RENUMBER_H
#define API_RENUMBER_H

#include "draft/draft.h"

/* Drops each definition that nothing uses and that is defined everywhere, and rewrites every index
 * from FIRST_DEFINED on. */
void draft_renumber(draft *d);

#endif
