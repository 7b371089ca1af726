/* Short searches of the boxes in which most integers keep the incumbent's values. They only look
 * for points: what they discard proves nothing. */
#ifndef RATIOD_RINS_H
#define RATIOD_RINS_H

#include "search/diver.h"

typedef struct rins rins;

/* Makes as many as are due, with the diver's workspace, between its dives. The state is made when
 * first needed, so it starts as null. */
void rins_run(rins **state, const diver *d);
void rins_free(rins *state);

#endif
