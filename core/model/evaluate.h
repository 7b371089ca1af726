/* The stated problem's values at a point, each with what rounding may have done to it. This is the
 * judge's own evaluator, and shares no arithmetic with the bounds. */
#ifndef RATIOD_EVALUATE_H
#define RATIOD_EVALUATE_H

#include "model/problem.h"

typedef struct {
    ball value;  /* not finite where it is undefined, or too large */
    double size; /* of its terms */
} measured;

/* A point with its definitions. */
typedef struct {
    const ratiod_problem *problem;
    const double *x;
    ball *defined;
    const double *blur;   /* null, or how far each variable may move */
    bool precise;         /* the definitions have 30 digits */
    bool out_of_range;    /* a value has overflowed or underflowed */
    double pole_share;    /* the largest radius of a divisor so far, as a share of its value */
    double least_divisor; /* in size */
} evaluation;

/* Computes the definitions into `defined`, which has room for them. False if one has no value. */
bool evaluation_start(evaluation *at, const ratiod_problem *problem, const double *x,
                      const double *blur, ball *defined);

/* Computes them again to 30 digits, and starts `pole_share` afresh. */
void evaluation_sharpen(evaluation *at);

/* To about a double's digits of its terms. Not finite if those cannot tell that it is defined. */
measured measure_roughly(evaluation *at, const ratiod_sum *sum);
/* To about 30 digits of its terms, from the numbers as typed. */
measured measure_precisely(evaluation *at, const ratiod_sum *sum);

/* Of a sum, and to eleven digits of itself if that can be had. */
typedef struct {
    ball value;
    double rough_radius; /* what a double's digits leave of it */
} estimate;
estimate evaluate_sum(evaluation *at, const ratiod_sum *sum);

/* How far a value of the constraint is outside its sides as typed; negative if it is inside. */
double constraint_miss(const evaluation *at, const ratiod_constraint *c, ball value);

#endif
