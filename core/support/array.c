#include "support/array.h"

#include <stdlib.h>

enum { FEWEST_ITEMS = 4, MOST_ITEMS = 1 << 29 };

void *array_grow(void *items, int *room, int64_t wanted, size_t size) {
    int64_t count = 2 * wanted + FEWEST_ITEMS;
    void *grown = wanted < MOST_ITEMS ? realloc(items, (size_t)count * size) : NULL;
    if (!grown)
        return items;
    *room = (int)count;
    return grown;
}
