/* Many allocations that are freed together. */
#ifndef RATIOD_ARENA_H
#define RATIOD_ARENA_H

#include <stdbool.h>
#include <stddef.h>

typedef struct arena_block arena_block;

/* Zero-initialise to start. After a failed allocation `failed` stays set, so a constructor can make
 * all its allocations and check once. */
typedef struct {
    arena_block *blocks;
    char *next;
    size_t room;
    bool failed;
} arena;

/* Zeroed memory, aligned for vector loads if it is large enough to matter; null if none is left. */
void *arena_allocate(arena *pool, size_t count, size_t size);
void *arena_copy(arena *pool, const void *source, size_t count, size_t size);
void arena_free(arena *pool);

#define ARENA_NEW(pool, type, count) ((type *)arena_allocate(pool, (size_t)(count), sizeof(type)))
#define ARENA_COPY(pool, type, source, count)                                                      \
    ((type *)arena_copy(pool, source, (size_t)(count), sizeof(type)))

#endif
