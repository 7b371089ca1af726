/* Branch and bound over a model with a finite box. Every method, and every side question such as a
 * denominator's least value, goes through this one search. */
#ifndef RATIOD_SEARCH_H
#define RATIOD_SEARCH_H

#include "model/model.h"
#include "search/monitor.h"

typedef struct search_goal search_goal;
struct search_goal {
    const model *m;
    monitor *watch;
    ratiod_method method;
    double abs_gap, rel_gap;
    double enough;       /* stop at a point this good; -INFINITY for never */
    int64_t node_budget; /* 0 for none */
    int64_t patience;    /* the budget once there is a point; 0 for none */
    bool is_main;        /* its bounds are the solve's, and it may use several threads */
    const double *start; /* null, or a point of the model that need not be feasible */
    const double *debug; /* null, or a feasible point of the model to follow down the tree, */
    double debug_gap;    /* until the bound is this near, or within the gap */

    /* The value of x, or INFINITY if it is not feasible. Called from any thread, with room for n
     * numbers in `scratch`. */
    double (*judge)(const search_goal *goal, const double *x, double *scratch);
    /* Turns a bound on this model into one on the solve's objective; null if they are the same. */
    double (*restate_bound)(const search_goal *goal, double bound);
    const void *context;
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

/* `best` has room for n numbers, and gets the best point if the value is finite. */
search_outcome search_run(const search_goal *goal, double *best);

/* A goal with the solve's own objective and options, and no budget. */
search_goal search_goal_for(const model *m, monitor *watch);

/* How far the gap may stay open at this value. */
double goal_tolerance(const search_goal *goal, double value);

/* Passes a proven bound on to the monitor, if the goal is the main one. */
void goal_report_bound(const search_goal *goal, double bound);

#endif
