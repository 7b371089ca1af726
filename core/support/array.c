#include "support/array.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_ITEMS = 4, MOST_ITEMS = 1 << 29 };

void *array_grow(arena *pool, void *items, int *room, int64_t wanted, size_t size) {
    size_t count = 2 * (size_t)wanted + FEWEST_ITEMS;
    void *grown = NULL;
    if (wanted < MOST_ITEMS)
        grown = pool ? arena_allocate(pool, count, size) : realloc(items, count * size);
    if (pool)
        pool->failed |= !grown;
    if (!grown)
        return items;
    if (pool && items)
        memcpy(grown, items, (size_t)*room * size);
    *room = (int)count;
    return grown;
}
