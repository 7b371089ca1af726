/* Kinks in one argument, taken together. */
#ifndef RATIOD_GRAPH_PIECEWISE_H
#define RATIOD_GRAPH_PIECEWISE_H

#include "graph/builder.h"

/* Replaces the terms of each piecewise linear function by one column, unless their own rows already
 * hold them against `pull`, which is on the expression as a whole. */
void gather_piecewise(builder *b, expression *e, int pull);

#endif
