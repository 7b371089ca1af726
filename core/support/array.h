/* Arrays that grow by doubling. */
#ifndef RATIOD_ARRAY_H
#define RATIOD_ARRAY_H

#include "support/arena.h"

#include <stdint.h>

/* The items, moved if need be, with room for `wanted`: in the arena, or on the heap if that is
 * null. If there is no such memory they stay as they are, and so does the room. */
void *array_grow(arena *pool, void *items, int *room, int64_t wanted, size_t size);

/* False if out of memory, which also shows in the arena. The arguments are evaluated more than
 * once.
 */
#define ARENA_RESERVE(pool, items, room, wanted)                                                   \
    ((wanted) <= (room) ||                                                                         \
     ((items) = array_grow(pool, items, &(room), wanted, sizeof *(items)), (wanted) <= (room)))
#define ARRAY_RESERVE(items, room, wanted) ARENA_RESERVE(NULL, items, room, wanted)

#endif
