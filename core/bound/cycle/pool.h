/* The cycles in use, each with its multiplier.
 *
 * A cycle is a list of steps. A step is twice an edge's number, plus 1 if the edge is taken with a
 * minus sign, as an odd number of them are.
 */
#ifndef RATIOD_CYCLE_POOL_H
#define RATIOD_CYCLE_POOL_H

#include "hash_index.h"
#include "support/arena.h"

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

#endif
