/* What follows from each value of each binary variable. */
#ifndef RATIOD_LIFTED_PROBING_H
#define RATIOD_LIFTED_PROBING_H

#include "graph/graph.h"

/* Narrows the root box, strengthens rows, and finds the switches of convex columns. False if out of
 * memory. */
bool probe_binaries(formulation *f, interrupt stop);

#endif
