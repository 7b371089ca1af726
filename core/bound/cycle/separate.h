/* Finding cycles whose inequalities a point of the edges breaks. */
#ifndef RATIOD_CYCLE_SEPARATE_H
#define RATIOD_CYCLE_SEPARATE_H

#include "bound/cycle/graph.h"
#include "bound/cycle/pool.h"
#include "support/interrupt.h"

/* How the search from one vertex reached another. */
typedef struct {
    double distance;
    int parent, step, branch; /* the branch is the first vertex after the source */
    int steps;
    bool odd, settled;
} tree_place;

typedef struct {
    double distance;
    int vertex;
} heap_entry;

typedef struct {
    const product_graph *g;
    tree_place *places;
    heap_entry *heap;
    int heap_count, *reached, reached_count;
    int next_source;
    int64_t work;
} separator;

bool separator_init(separator *s, const product_graph *g, arena *memory);
/* Adds cycles through variables with a radius, broken by at least `least`. Returns how many. */
int separate(separator *s, const double *y, const double *radius, double least, cycle_pool *pool,
             const interrupt *stop);

#endif
