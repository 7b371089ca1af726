#include "support/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { VECTOR_ALIGNMENT = 64, SCALAR_ALIGNMENT = 16, BLOCK_BYTES = 16384 };

/* AddressSanitizer sees an overrun only if each allocation is a block of its own. */
#ifdef __SANITIZE_ADDRESS__
static const bool share_blocks = false;
#else
static const bool share_blocks = true;
#endif

struct arena_block {
    arena_block *older;
};

static char *add_block(arena *pool, size_t bytes) {
    arena_block *block = calloc(1, bytes + VECTOR_ALIGNMENT);
    if (!block) {
        pool->failed = true;
        return NULL;
    }
    block->older = pool->blocks;
    pool->blocks = block;
    return (char *)block + VECTOR_ALIGNMENT - (uintptr_t)block % VECTOR_ALIGNMENT;
}

void *arena_allocate(arena *pool, size_t count, size_t size) {
    if (size > 0 && count > SIZE_MAX / 2 / size) {
        pool->failed = true;
        return NULL;
    }
    size_t bytes = count * size;
    if (!share_blocks || bytes > BLOCK_BYTES / 4)
        return add_block(pool, bytes);
    size_t alignment = bytes >= VECTOR_ALIGNMENT ? VECTOR_ALIGNMENT : SCALAR_ALIGNMENT;
    size_t skip = (alignment - (uintptr_t)pool->next % alignment) % alignment;
    if (!pool->next || skip + bytes > pool->room) {
        pool->next = add_block(pool, BLOCK_BYTES);
        pool->room = BLOCK_BYTES;
        skip = 0;
        if (!pool->next)
            return NULL;
    }
    char *memory = pool->next + skip;
    pool->next = memory + bytes;
    pool->room -= skip + bytes;
    return memory;
}

void *arena_copy(arena *pool, const void *source, size_t count, size_t size) {
    void *copy = arena_allocate(pool, count, size);
    if (copy && count > 0)
        memcpy(copy, source, count * size);
    return copy;
}

void arena_free(arena *pool) {
    while (pool->blocks) {
        arena_block *older = pool->blocks->older;
        free(pool->blocks);
        pool->blocks = older;
    }
    *pool = (arena){0};
}
