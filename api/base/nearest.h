/* The known name nearest to a mistyped one. */
#ifndef API_NEAREST_H
#define API_NEAREST_H

#include "base/span.h"

/* Set `typed`, zero the rest, then offer each known name. */
typedef struct {
    span typed;
    const char *best;
    int distance;
} nearest;

void nearest_offer(nearest *search, const char *name);

#endif
