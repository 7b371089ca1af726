/* What is known of the values that a convex form's outputs can take together: planes that they all
 * lie above, and points that they reach. */
#ifndef RATIOD_CONVEX_OUTCOMES_H
#define RATIOD_CONVEX_OUTCOMES_H

#include "convex/minimise.h"
#include "lp/hull.h"

enum { MOST_OUTCOMES = 2000 };

typedef struct {
    double weights[MOST_OUTPUTS], level; /* weights . outputs >= level */
} outcome_plane;

typedef struct {
    double outputs[MOST_OUTPUTS];
    affine x; /* the model's variables, but for those that are zero */

} outcome;

typedef struct {
    arena memory;
    convex_solver *method;
    const convex_form *form;
    bool is_empty; /* proven */
    int plane_count, point_count;
    outcome_plane *planes;
    outcome *points;
    interval ranges[MOST_OUTPUTS];
    double *x;
    hull reached;
    double *shares; /* of the points, in the last mixture */
} outcome_set;

/* Finds each output's range. False if that fails. Free it either way. */
bool outcomes_start(outcome_set *set, convex_solver *method);
void outcomes_free(outcome_set *set);

/* Minimises a weighted sum of the outputs to that gap, for a plane and a point. False if it fails.
 */
bool outcomes_ask(outcome_set *set, const double *weights, double gap);

/* Measures in these units from now on, around this point. */
bool outcomes_set_units(outcome_set *set, const double *origin, const double *units);
/* Returns how far the target is from the hull of the points and what is worse than them; NAN if
 * that fails. Gives the weights that part the two, and the outputs of the nearest mixture of
 * points. */
double outcomes_separate(outcome_set *set, const double *target, double *weights, double *nearest);
/* The model's variables for that mixture, until the next call. */
const double *outcomes_mixture(outcome_set *set);

#endif
