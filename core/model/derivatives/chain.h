/* The model's definitions at a point, with their derivatives by the chain rule. */
#ifndef RATIOD_CHAIN_H
#define RATIOD_CHAIN_H

#include "model/derivatives/sum.h"

/* One definition, as a function of its arguments. */
typedef struct {
    unary function;
    int count;
    tracked_sum *arguments;

    /* At the point last evaluated. */
    double value;
    double *slopes; /* by argument */
    /* The second derivative. With several arguments the Hessian is this times the projection onto
     * the differences between those whose slopes are not zero. */
    double bend;
} chain_link;

typedef struct {
    int n, count;
    chain_link *links;
    int64_t cost;          /* of one pass over the arguments */
    double *jacobian;      /* each definition's gradient in the subset last differentiated */
    double *slope, *total; /* as long as a subset */
    /* Unless null, this is called for link k in place of link_evaluate. */
    void (*stand_in)(void *context, int k);
    void *context;
} chain;

/* The gradient of one function, which may use few of the variables. */
typedef struct {
    coordinate_list variables; /* ascending */
    double *slope;             /* by coordinate; zero unless listed */
    int64_t cost;              /* of finding it */
} sparse_gradient;

/* From the arguments' values. At a kink it takes the slopes of one side. */
void link_evaluate(chain_link *link);
/* Of a function of one argument, as if that were u. */
void link_evaluate_at(chain_link *link, double u);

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

#endif
