/* What one call of ratiod_solve knows across its phases and threads: the clock, the reason to stop,
 * the best point and the best bound. Values here are minimised, whatever the problem's sense. */
#ifndef RATIOD_MONITOR_H
#define RATIOD_MONITOR_H

#include "model/run.h"
#include "model/verdict.h"
#include "search/incumbent.h"

/* With no abs_gap given: which values are allowed the automatic one. See solve/near_zero.c. */
typedef enum {
    ZERO_IS_WIDE,    /* any that is within it of zero */
    ZERO_IS_STRICT,  /* none */
    ZERO_IS_REACHED, /* one that its own terms cannot tell from zero, after `strict_until` nodes */
    ZERO_IS_APPROACHED /* any that is within it of zero, after those nodes */
} zero_rule;

typedef struct {
    const ratiod_problem *problem;
    const ratiod_options *options;
    ratiod_run *run; /* may be null */
    arena memory;
    double started;
    double abs_gap; /* the options', or else one that suits the objective's size */
    zero_rule zero_rule;
    int64_t strict_until;
    bool wants_exact_point; /* the judge refuses any that leans on the tolerance */
    /* What an earlier solve had spent. The clock and `nodes` count only this one's. */
    double earlier_seconds;
    int64_t earlier_nodes;
    atomic_bool stopped;
    _Atomic ratiod_status stop_reason;
    _Atomic int64_t nodes;
    _Atomic double next_report;
    _Atomic double rounding; /* of the best point's value, in doubles */
    /* From this node on, searches give up on a gap that such rounding explains. */
    _Atomic int64_t resigned_from;
    atomic_bool is_zero;         /* its terms cannot tell that value from zero */
    atomic_bool has_exact_point; /* some point has met the constraints to their last digits */

    pthread_mutex_t lock; /* guards the rest, and is held during the callback */
    incumbent best;       /* in the stated variables */
    double bound;
    double elsewhere; /* the bound on what the running search does not cover */
    double ceiling;   /* this pass may have discarded points above it, so proves no more */
    bool improved;
} monitor;

bool monitor_init(monitor *watch, const ratiod_problem *problem, const ratiod_options *options);
void monitor_free(monitor *watch);

/* How far the gap may stay open at this value. */
double monitor_tolerance(const monitor *watch, double value);

/* Whether that is a point's value, and the bound proves it. */
bool monitor_gap_is_closed(const monitor *watch, double value, double bound);

double monitor_seconds(const monitor *watch);
/* Checks the clock and calls the callback when it is due. True once the solve must stop. */
bool monitor_poll(monitor *watch);
interrupt monitor_interrupt(monitor *watch);
/* The first reason given stands. */
void monitor_stop(monitor *watch, ratiod_status reason);

/* Each keeps the better of what it is given and what it has. */
void monitor_record_point(monitor *watch, const double *stated, judgement found);
void monitor_record_bound(monitor *watch, double bound);

/* The present state, in the problem's sense. No other thread may be running. */
ratiod_progress monitor_progress(const monitor *watch);
void monitor_report_last(monitor *watch);

#endif
