/* The suffixes of an .nl file, which are hints except where they state special ordered sets. */
#ifndef API_NL_SETS_H
#define API_NL_SETS_H

#include "draft/draft.h"
#include "nl/stream.h"

/* By variable, each null until its suffix comes. The user's own sets are in sosno and ref, and
 * those that AMPL makes of piecewise-linear terms in sos and sosref. */
typedef struct {
    double *values[4];
    span places[4];
} nl_sets;

/* Reads an S segment. With no `sets`, it only passes over it. */
void nl_read_suffix(nl_stream *s, int variables, nl_sets *sets);
void nl_add_sets(draft *d, const nl_sets *sets);

#endif
