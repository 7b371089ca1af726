/* What a search is asked, and what it answers. */
#ifndef RATIOD_GOAL_H
#define RATIOD_GOAL_H

#include "model/model.h"
#include "search/monitor.h"
#include "support/numeric.h"

typedef struct search_goal search_goal;
struct search_goal {
    const model *m;
    monitor *watch;
    ratiod_method method;
    double abs_gap, rel_gap; /* an abs_gap of NAN leaves the tolerance to the monitor */
    double enough;           /* stop at a point this good; -INFINITY for never */
    /* A value attained elsewhere, which the search starts with and must beat; INFINITY for none.
     * It counts only if it is above `enough`. */
    double ceiling;
    int64_t node_budget;    /* 0 for none */
    int64_t patience;       /* the budget once there is a point; 0 for none */
    int64_t seeking_budget; /* the budget while there is no point; 0 for none */
    int64_t blind_budget;   /* the budget while the bound is -INFINITY; 0 for none */
    bool is_main;           /* its bounds are the solve's, and it may use several threads */
    const double *start;    /* null, or a point of the model that need not be feasible */
    const double *debug;    /* null, or a feasible point of the model to follow down the tree, */
    double debug_gap;       /* until the bound is this near, or within the gap */

    /* The value of x, or INFINITY if it is not feasible. Called from any thread, with room for a
     * completed point in `scratch`. */
    double (*judge)(const search_goal *goal, const double *x, double *scratch);
    /* Turns a bound on this model into one on the solve's objective; null if they are the same. */
    double (*restate_bound)(const search_goal *goal, double bound);
    const void *context;
    struct archive *archive; /* for checkpoints; null unless the goal is a main one */
};

typedef enum {
    SEARCH_CLOSED,  /* within the gap; with an infinite value, proven infeasible */
    SEARCH_STALLED, /* no node is left, but rounding keeps the gap open */
    SEARCH_GAVE_UP, /* reached `enough` or a budget */
    SEARCH_STOPPED, /* the monitor has the reason */
    SEARCH_LOST_DEBUG_POINT
} search_end;

typedef struct {
    search_end end;
    double value, bound;
} search_outcome;

/* How far the gap may stay open at this value. */
static inline double goal_tolerance(const search_goal *goal, double value) {
    if (isnan(goal->abs_gap))
        return monitor_tolerance(goal->watch, value);
    return greater(goal->abs_gap, goal->rel_gap * fabs(value));
}

/* Passes a proven bound on to the monitor, if the goal is the main one. */
static inline void goal_report_bound(const search_goal *goal, double bound) {
    if (goal->is_main)
        monitor_record_bound(goal->watch,
                             goal->restate_bound ? goal->restate_bound(goal, bound) : bound);
}

#endif
