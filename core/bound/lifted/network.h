/* The graph as the propagator and the prober see it. */
#ifndef RATIOD_LIFTED_NETWORK_H
#define RATIOD_LIFTED_NETWORK_H

#include "graph/graph.h"
#include "presolve/domain/propagator.h"

/* The memory is marked as failed if there is none left. */
network network_of_graph(const graph *g, arena *memory);

/* Probes its binaries, and so finds the switches of convex columns. False if out of memory. */
bool probe_graph(graph *g, interrupt stop);

#endif
