/* Which bounds suit a model's shape. */
#ifndef RATIOD_PLAN_H
#define RATIOD_PLAN_H

#include "bound/bounder.h"

enum { MOST_ENTRANTS = 6 };

typedef enum {
    BOUND_PAPER,
    BOUND_TAYLOR,
    BOUND_LIFTED,
    BOUND_LIFTED_CONVEX,
    BOUND_LOCATION,
    BOUND_CYCLE,
    BOUND_SQUARES,
    BOUND_SEMIDEFINITE
} bound_kind;

typedef struct {
    bound_kind kind;
    int64_t joins_at; /* work that the earlier entrants do first */
    bool keeps_pace; /* its gap says little until it has almost finished, so it works as much as the
                        leader */
} entrant;

typedef struct {
    int count;
    entrant entrants[MOST_ENTRANTS];
    bool finds_points; /* the first entrant does, and sooner than the local solver */
} search_plan;

/* What a method does besides its search. The paper's does none of it. */
typedef struct {
    bool rewrites;       /* the problem, before all else */
    bool seeks_points;   /* by the local solver, in trial boxes and in side searches */
    bool uses_levels;    /* for one ratio, or the worst of many */
    bool follows_limits; /* into poles and open regions; otherwise it reports them */
} method_steps;

method_steps plan_steps(ratiod_method method);
search_plan plan_search(const model *m, ratiod_method method);
/* As the functions of bounder.h. */
bounder *plan_create_bounder(bound_kind kind, const model *m, const double *incumbent,
                             interrupt stop);

#endif
