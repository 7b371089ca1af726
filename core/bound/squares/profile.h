/* What is proven of a pattern's values, and of how they run from place to place, over a box that
 * may have infinite ends. */
#ifndef RATIOD_SQUARES_PROFILE_H
#define RATIOD_SQUARES_PROFILE_H

#include "bound/squares/pattern.h"
#include "bound/squares/wide.h"

/* Of a part at one place. The next value is this one plus `change`, and this one times `ratio`. The
 * next change is this one times `pace`. A ratio or a pace is a positive number within its interval,
 * or else the interval is the whole line and says nothing.
 *
 * A value and a change are also their bare ones times factors that are the same at every place and
 * not negative. Those stay sharp where a sign turns. */
typedef struct {
    interval value, change, ratio, pace, bare_value, bare_change;
} trend;

typedef struct {
    const patterns *all;
    int term;
    interrupt stop;
    trend *of[MOST_PARTS]; /* by place */
    interval *balances;    /* by pair of a sum's inputs, and place */
} profile;

/* Running out of memory shows in the arena. */
void profile_init(profile *p, const patterns *all, int term, interrupt stop, arena *memory);
/* Narrows the term's gauges. Gives its last part's trends, or null if the box holds no point, or if
 * interrupted. */
const trend *profile_enclose(profile *p, const interval *shapes, interval *gauges);

/* A ratio of zeros is any number, so two true enclosures of it may have nothing in common. */
static inline void tighten(interval *a, interval by) {
    interval both = interval_meet(*a, by);
    *a = interval_is_empty(both) ? *a : both;
}

static inline bool is_known(interval factor) {
    return factor.lower >= 0;
}

#endif
