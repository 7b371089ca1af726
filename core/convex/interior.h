/* A primal-dual interior-point method for a convex program. Its caller sets the outputs' weights
 * before each step, and may change them. */
#ifndef RATIOD_CONVEX_INTERIOR_H
#define RATIOD_CONVEX_INTERIOR_H

#include "convex/newton.h"

/* A finite bound on a variable or a slack. */
typedef struct {
    int count, *index;
    double *sign; /* 1 for a lower bound */
    double *gap, *dual;
    double *fall; /* in the last step: the gap's ratio over the dual's */
} barrier;

typedef struct {
    double *point, *y, *gap, *dual; /* changes */
    double primal, dual_length;     /* the longest steps that keep gaps and duals positive */
} direction;

typedef struct {
    newton s;
    barrier ends;
    direction chosen, tried;
    double *target, *trial_target, *force, *trial, *start;
    bool has_start;
    /* Set by interior_measure, in the objective's units: the gaps times their duals; the rows'
     * misses times their multipliers; and the slopes that are left times the variables' sizes. */
    double complementarity, row_error, slope_error;
    double worst_miss; /* of a row, as a share of its size */
} interior_point;

/* It lasts as long as the program. False as for newton_init. */
bool interior_point_init(interior_point *ip, convex_program *p, double most_work, workforce crew);
/* Goes to the first point, and evaluates it. Then set the weights, and start the multipliers. */
bool interior_start_point(interior_point *ip);
void interior_start_multipliers(interior_point *ip);
/* For the present weights. Call it before each step. */
void interior_measure(interior_point *ip);
/* A step that only centres is a full one, as a rule, and so leaves no error in the slopes. False if
 * it can make no step, or is interrupted. */
bool interior_step(interior_point *ip, bool only_centre);

/* A point of the model near the present one that meets the rows to rounding. With `snap`, the
 * bounds that seem to bind are met exactly. False if it fails. The present point stays. If
 * `outputs` is not null it gets theirs, and the point must have met the rows. */
bool interior_polish(interior_point *ip, bool snap, double *x, double *outputs);

#endif
