#include "support/heap.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    MEGABYTE = 1 << 20,
    USUAL_PAD = 128 << 10,
    LARGEST_KEPT = 32 * MEGABYTE,
    ROOM = 128 * MEGABYTE
};

static bool is_address_space_free(void) {
    struct rlimit all, data;
    return getrlimit(RLIMIT_AS, &all) == 0 && all.rlim_cur == RLIM_INFINITY &&
           getrlimit(RLIMIT_DATA, &data) == 0 && data.rlim_cur == RLIM_INFINITY;
}

void heap_tune_for_speed(void) {
    if (!is_address_space_free()) /* the room would count as used */
        return;
    mallopt(M_MMAP_THRESHOLD, LARGEST_KEPT);
    mallopt(M_TRIM_THRESHOLD, 2 * ROOM);
    char *before = sbrk(0);
    mallopt(M_TOP_PAD, ROOM);
    void *volatile grown = malloc(MEGABYTE);
    free(grown);
    mallopt(M_TOP_PAD, USUAL_PAD);
    char *start = before + MEGABYTE + -(uintptr_t)before % MEGABYTE, *end = sbrk(0);
    if (start < end)
        madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
}
