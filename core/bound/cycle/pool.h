/* The cycles in use, each with its multiplier, and the search for more.
 *
 * A cycle is a list of steps. A step is twice an edge's number, plus 1 if the edge is taken with a
 * minus sign, as an odd number of them are.
 */
#ifndef RATIOD_CYCLE_POOL_H
#define RATIOD_CYCLE_POOL_H

#include "bound/cycle/products.h"
#include "hash_index.h"
#include "support/arena.h"
#include "support/interrupt.h"

enum { LONGEST_CYCLE = 32 };

typedef struct {
    int count, room, step_room;
    int *first_step; /* by cycle, and one more */
    int *steps;
    double *multipliers;
    hash_index seen;
} cycle_pool;

bool pool_init(cycle_pool *pool, int edges, arena *memory);
/* Drops the cycles whose multipliers are zero. */
void pool_purge(cycle_pool *pool);
/* False if it is there already, or there is no room. */
bool pool_add(cycle_pool *pool, const int *steps, int length);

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
} cycle_finder;

bool cycle_finder_init(cycle_finder *s, const product_graph *g, arena *memory);
/* Adds cycles through variables with a radius, broken by at least `least`. Returns how many. */
int separate(cycle_finder *s, const double *y, const double *radius, double least, cycle_pool *pool,
             const interrupt *stop);

#endif
