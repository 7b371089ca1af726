/* A reader's memory. Small allocations share blocks, and all are freed together.
 *
 * Taking fresh pages from the system costs a large reading more than its arithmetic does. So what a
 * list has outgrown is used again, and after the first megabyte the blocks are huge pages. */
#include "reader/reader.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    ALIGNMENT = 8,
    SMALL_BLOCK_BYTES = 1 << 15,
    SMALL_READING_BYTES = 1 << 20,
    HUGE_PAGE_BYTES = 1 << 21
};

/* Larger allocations have a block of their own. So do all under AddressSanitizer, which sees an
 * overrun only at the end of a block. */
#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SANITIZED
#endif
#endif
#if defined(SANITIZED) || defined(__SANITIZE_ADDRESS__)
static const size_t smallest_own_block = 0;
#else
static const size_t smallest_own_block = HUGE_PAGE_BYTES / 4;
#endif

struct memory_block {
    memory_block *older, *newer;
    size_t mapped_bytes; /* 0 if it is from malloc */
};

struct spare_piece {
    spare_piece *next;
    size_t bytes;
};

/* Aligned blocks from malloc would leave gaps that a daemon never gets back. */
static memory_block *map_huge_pages(size_t bytes) {
    char *wide = mmap(NULL, bytes + HUGE_PAGE_BYTES, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (wide == MAP_FAILED)
        return NULL;
    size_t before = -(uintptr_t)wide % HUGE_PAGE_BYTES;
    if (before > 0)
        munmap(wide, before);
    munmap(wide + before + bytes, HUGE_PAGE_BYTES - before);
    madvise(wide + before, bytes, MADV_HUGEPAGE);
    return (memory_block *)(wide + before);
}

static void *new_block(reader *r, size_t bytes) {
    size_t whole = sizeof(memory_block) + bytes, mapped = 0;
    if (smallest_own_block > 0 && whole >= HUGE_PAGE_BYTES / 2)
        mapped = (whole + HUGE_PAGE_BYTES - 1) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
    memory_block *block = mapped ? map_huge_pages(mapped) : malloc(whole);
    if (!block)
        reader_fail(r, API_NO_MEMORY, NOWHERE, "There is not enough memory to read the problem.");
    *block = (memory_block){.older = r->blocks, .mapped_bytes = mapped};
    if (block->older)
        block->older->newer = block;
    r->blocks = block;
    return block + 1;
}

static void give_back(memory_block *block) {
    if (block->mapped_bytes)
        munmap(block, block->mapped_bytes);
    else
        free(block);
}

static void free_block(reader *r, memory_block *block) {
    if (block->older)
        block->older->newer = block->newer;
    *(block->newer ? &block->newer->older : &r->blocks) = block->older;
    give_back(block);
}

void reader_free_memory(reader *r) {
    for (memory_block *block = r->blocks, *older; block; block = older) {
        older = block->older;
        give_back(block);
    }
    r->blocks = NULL;
}

static void *allocate_shared(reader *r, size_t bytes) {
    if (bytes >= r->spare_bytes) {
        bool is_small = r->limits.memory - r->bytes_left < SMALL_READING_BYTES;
        if (is_small && bytes >= SMALL_BLOCK_BYTES / 4)
            return new_block(r, bytes);
        size_t room = is_small ? SMALL_BLOCK_BYTES : HUGE_PAGE_BYTES - sizeof(memory_block);
        r->spare = new_block(r, room);
        r->spare_bytes = room;
    }
    r->spare += bytes;
    r->spare_bytes -= bytes;
    return r->spare - bytes;
}

void *reader_allocate(reader *r, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        bytes = SIZE_MAX / 2;
    size_t aligned = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    reader_charge(r, aligned);
    return bytes >= smallest_own_block ? new_block(r, bytes) : allocate_shared(r, aligned);
}

void *reader_copy(reader *r, const void *items, size_t count, size_t size) {
    void *copy = reader_allocate(r, count, size);
    return count > 0 ? memcpy(copy, items, count * size) : copy;
}

char *reader_string(reader *r, span text) {
    char *copy = NEW(r, char, text.length + 1);
    memcpy(copy, text.start, text.length);
    copy[text.length] = '\0';
    return copy;
}

static spare_piece **pieces_of(reader *r, size_t bytes) {
    return &r->spare_pieces[63 - __builtin_clzll(bytes)];
}

void *reader_borrow(reader *r, size_t count, size_t size) {
    size_t bytes = count * size;
    if (bytes == 0 || bytes >= smallest_own_block)
        return reader_allocate(r, count, size);
    spare_piece **pieces = pieces_of(r, bytes), *piece = *pieces;
    if (!piece || piece->bytes < bytes)
        return reader_allocate(r, count, size);
    *pieces = piece->next;
    return piece;
}

void reader_release(reader *r, void *items, size_t bytes) {
    if (items && bytes >= smallest_own_block) {
        free_block(r, (memory_block *)items - 1);
        r->bytes_left += bytes;
    } else if (items && bytes >= sizeof(spare_piece)) {
        spare_piece **pieces = pieces_of(r, bytes), *piece = items;
        *piece = (spare_piece){*pieces, bytes};
        *pieces = piece;
    }
}

void *reader_reserve(reader *r, void *items, int *room, int wanted, size_t size) {
    if (wanted > INT_MAX / 2)
        reader_fail(r, API_OVER_LIMIT, NOWHERE, "A list passes the limit of %d items.",
                    INT_MAX / 2);
    void *grown = reader_borrow(r, (size_t)wanted, size);
    if (items)
        memcpy(grown, items, (size_t)*room * size);
    reader_release(r, items, (size_t)*room * size);
    *room = wanted;
    return grown;
}

void *reader_grow(reader *r, void *items, int *room, size_t size) {
    return reader_reserve(r, items, room, *room == 0 ? 1 : *room == 1 ? 4 : 2 * *room, size);
}
