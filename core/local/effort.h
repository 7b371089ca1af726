/* The work done so far, which also paces the questions to the interrupt. */
#ifndef RATIOD_LOCAL_EFFORT_H
#define RATIOD_LOCAL_EFFORT_H

#include "support/interrupt.h"

#include <stdint.h>

typedef struct {
    interrupt stop;
    int64_t work, asked_at;
    bool stopped;
} effort;

static inline bool effort_stopped(effort *spent) {
    enum { WORK_BETWEEN_QUESTIONS = 200000 };
    if (!spent->stopped && spent->work - spent->asked_at >= WORK_BETWEEN_QUESTIONS) {
        spent->asked_at = spent->work;
        spent->stopped = interrupted(&spent->stop);
    }
    return spent->stopped;
}

#endif
