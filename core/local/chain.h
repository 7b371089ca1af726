/* The model's definitions at a point, with their derivatives by the chain rule.
 *
 * Newton steps need smooth functions, so kinks and the edges of domains can be rounded off, by less
 * at each stage of a descent. */
#ifndef RATIOD_LOCAL_CHAIN_H
#define RATIOD_LOCAL_CHAIN_H

#include "local/link.h"

typedef struct {
    int n, count;
    chain_link *links;
    int64_t cost;          /* of one pass over the arguments */
    bool rough;            /* some link has a kink, or an edge that its argument may reach */
    double *jacobian;      /* each definition's gradient in the subset last differentiated */
    double *slope, *total; /* as long as a subset */
} chain;

/* The gradient of one function, which may use few of the variables. */
typedef struct {
    coordinate_list variables; /* ascending */
    double *slope;             /* by coordinate; zero unless listed */
    int64_t cost;              /* of finding it */
} sparse_gradient;

/* For subsets of up to `capacity` variables. Running out of memory shows in the arena. */
void chain_init(chain *definitions, const model *m, int capacity, arena *memory);

/* Completes a point whose variables are indexed. False if some definition has no finite value. */
bool chain_evaluate(chain *definitions, sparse_point *point);
void chain_anchor(chain *definitions);
bool chain_crossed_pole(const chain *definitions);

/* The rest are for the point last evaluated. */

/* Turns a gradient in all coordinates into one in the variables, leaving the others zero. */
void chain_fold(const chain *definitions, const double *x, double *gradient);
/* Replaces the gradient by f's, in a time that follows the definitions that f rests on. */
void chain_find_gradient(const chain *definitions, const tracked_sum *f, const double *x,
                         sparse_gradient *gradient);
/* Fills the Jacobian, and makes it the subset's. */
void chain_differentiate(chain *definitions, const double *x, subset *variables, double *scratch);
/* After that, adds half the Hessian of the sum of weights[n + k] * definition k. It uses up the
 * weights. */
void chain_add_curvature(chain *definitions, const double *x, const subset *variables,
                         double *weights, double *half_hessian, double *scratch);

/* Stages count from 0 to LINK_LAST_STAGE; LINK_EXACT ends the rounding off. */
void chain_set_stage(chain *definitions, int stage);
/* Whether the rounding off changes some value by more than is negligible. */
bool chain_is_distorted(const chain *definitions);

#endif
