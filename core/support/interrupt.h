/* How a long computation learns that it must stop. */
#ifndef RATIOD_INTERRUPT_H
#define RATIOD_INTERRUPT_H

#include <stdbool.h>
#include <stdint.h>

/* Asking costs a clock reading. Ask at least every few milliseconds. Zeroed, it never stops. */
typedef struct {
    bool (*requested)(void *context);
    void *context;
} interrupt;

static inline bool interrupted(const interrupt *stop) {
    return stop->requested && stop->requested(stop->context);
}

/* Asks only after every so much work, in any unit. Once stopped, it stays so. */
typedef struct {
    interrupt stop;
    int64_t unasked;
    bool stopped;
} paced_interrupt;

static inline bool interrupted_after(paced_interrupt *pace, int64_t work, int64_t between_looks) {
    pace->unasked += work;
    if (pace->unasked >= between_looks && !pace->stopped) {
        pace->unasked = 0;
        pace->stopped = interrupted(&pace->stop);
    }
    return pace->stopped;
}

#endif
