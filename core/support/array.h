/* Arrays that grow by doubling. */
#ifndef RATIOD_ARRAY_H
#define RATIOD_ARRAY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The items, moved if need be, with room for `wanted`. If there is no such memory they stay as they
 * are, and so does the room. */
void *array_grow(void *items, int *room, int64_t wanted, size_t size);

/* False if out of memory. The arguments are evaluated more than once. */
#define ARRAY_RESERVE(items, room, wanted)                                                         \
    ((wanted) <= (room) ||                                                                         \
     ((items) = array_grow(items, &(room), wanted, sizeof *(items)), (wanted) <= (room)))

#endif
