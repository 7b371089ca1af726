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
    HUGE_PAGE = 2 * MEGABYTE,
    LARGE_INPUT = 32 << 10,
    PROBE = MEGABYTE,
    USUAL_PAD = 128 << 10,
    LARGEST_KEPT = 32 * MEGABYTE,
    ROOM = 128 * MEGABYTE
};

static char *huge_start;
static void *volatile skipped; /* never touched, so it takes no memory */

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
    huge_start = before + MEGABYTE + -(uintptr_t)(before + MEGABYTE) % HUGE_PAGE;
    char *end = sbrk(0);
    if (huge_start >= end || madvise(huge_start, (size_t)(end - huge_start), MADV_HUGEPAGE) != 0)
        huge_start = NULL;
}

void heap_expect(size_t input_bytes) {
    if (!huge_start || input_bytes < LARGE_INPUT)
        return;
    char *probe = malloc(PROBE);
    intptr_t distance = (intptr_t)huge_start - (intptr_t)probe;
    free(probe);
    if (distance > 0 && distance <= MEGABYTE + HUGE_PAGE)
        skipped = malloc((size_t)distance);
    huge_start = NULL;
}
