/* The heap of a process that solves and then ends. */
#ifndef SERVER_SUPPORT_HEAP_H
#define SERVER_SUPPORT_HEAP_H

#include <stddef.h>

/* Keeps what is freed for the next allocation, and backs all but the first megabytes with huge
 * pages. Otherwise a large model spends longer on page faults than on being read. */
void heap_tune_for_speed(void);
/* After that, an input that is sure to need the huge pages skips the small ones. */
void heap_expect(size_t input_bytes);

#endif
