/* How a long computation learns that it must stop. */
#ifndef RATIOD_INTERRUPT_H
#define RATIOD_INTERRUPT_H

#include <stdbool.h>

/* Asking costs a clock reading. Ask at least every few milliseconds. Zeroed, it never stops. */
typedef struct {
    bool (*requested)(void *context);
    void *context;
} interrupt;

static inline bool interrupted(const interrupt *stop) {
    return stop->requested && stop->requested(stop->context);
}

#endif
