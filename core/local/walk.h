/* A point that moves by steps of a quadratic program: what restoring feasibility and descending
 * have in common. Each step moves a subset of the variables within a box around the point. */
#ifndef RATIOD_LOCAL_WALK_H
#define RATIOD_LOCAL_WALK_H

#include "local/qp/qp.h"
#include "local/smoothing.h"

/* Each includes the one before. */
typedef enum { HEED_ROWS, HEED_CONSTRAINTS, HEED_OBJECTIVE } heed;

/* "Conditions" are the linear rows followed by the nonlinear constraints. */
typedef struct {
    sparse_point point;
    double *activity; /* by condition */
    double objective;
} walk_point;

typedef struct {
    const model *m;
    effort spent;
    double *lower, *upper; /* the model's box, less what has been fixed */
    heed heeded;
    bool has_poles; /* or may have */
    chain definitions;
    smoothing rounding_off;
    tracked_sum objective, *constraints;
    walk_point here, trial;
    bool stale;                /* the functions were last evaluated elsewhere than here */
    double *size;              /* by condition: the sum of its terms' sizes */
    double *grain, *steepness; /* by condition: its last slopes' sizes times |x|, and at least 1 */
    double *multipliers;       /* by condition */
    double *penalties;         /* by condition: the price of missing it by one */
    double *radius;            /* by variable: how far a step may move it */

    subset moving;
    int capacity;    /* of the subset */
    bool whole;      /* it has every variable that is not fixed */
    double *reduced; /* by variable: the Lagrangian's slope */
    double *slope;   /* by variable: the objective's, if slope_known */
    bool slope_known;
    sparse_gradient gradient; /* the last that was asked for */

    qp program;
    int *condition;    /* by row of the program */
    double *predicted; /* by row of the program: its activity after the step */
    double *scratch;
    double *kept; /* a point to fall back on */
    uint64_t seed;
} walk;

/* Running out of memory shows in the arena. */
void walk_init(walk *path, const model *m, interrupt stop, arena *memory);

int walk_condition_count(const walk *path);
double walk_lower_side(const walk *path, int condition);
double walk_upper_side(const walk *path, int condition);
/* How far an activity is outside a condition's sides. */
double walk_miss(const walk *path, int condition, double activity);
double walk_rounding(const walk *path, int condition);
double walk_tolerance(const walk *path, int condition);
bool walk_is_feasible(const walk *path, const walk_point *at);
/* Whether it misses the conditions here by so little that the judge will not mind. */
bool walk_is_nearly_feasible(const walk *path);
/* The width of a variable's range, or a stand-in if that is infinite. */
double walk_extent(const walk *path, int variable);

/* Goes to x, moved into the box, and evaluates the rows. */
void walk_place(walk *path, const double *x);
/* Evaluates what is heeded from now on. False if something is not finite here. */
bool walk_heed(walk *path, heed heeded);
/* Moves a random share of the way into the box, off whatever pole or saddle is here. */
void walk_shake(walk *path, double share);
/* Brings the functions' derivatives back to this point. */
void walk_refresh(walk *path);
/* Of the objective, a constraint or a definition's argument, here. It lasts until the next call. */
const sparse_gradient *walk_gradient(walk *path, const tracked_sum *f);
/* gradient += the sum of each condition's weight times its gradient here, in all variables. The
 * gradient has room for the definitions too, and is zero there. */
void walk_add_gradients(walk *path, double (*weight_of)(const walk *path, int condition),
                        double *gradient);

/* Sets up the program's derivatives for the moving variables. False if they are not finite. */
bool walk_linearise(walk *path);
/* Sets the program's bounds and sides, from the radii and the activities here. */
void walk_bound_step(walk *path);
/* Changes the sides by the curvature that the trial met. */
void walk_correct_sides(walk *path);
/* Turns the program's step into the trial point and the predicted activities. */
void walk_propose(walk *path);
/* Evaluates the trial. False if it lies on or beyond a pole. */
bool walk_try(walk *path);
/* The same for the program's step, which it may shorten a little. */
bool walk_try_step(walk *path);
/* The same for a trial that no program proposed, whose rows are evaluated too. */
bool walk_try_afresh(walk *path);
void walk_accept(walk *path);
void walk_take_multipliers(walk *path);

void walk_reset_radii(walk *path, double share);
/* The step as a share of the radii, in the variable where that is largest. */
double walk_step_share(const walk *path);
void walk_widen_radii(walk *path, double factor);
void walk_narrow_radii(walk *path, double factor);

#endif
