/* Sums with definitions or poles, as a list of simple steps. Each step's inputs come before it, and
 * the first n steps are the variables. Equal steps are shared. */
#ifndef RATIOD_TAPE_H
#define RATIOD_TAPE_H

#include "bound/taylor/tape/arc.h"
#include "hash_index.h"
#include "model/model.h"

typedef enum {
    STEP_VARIABLE,
    STEP_SUM, /* a constant, multiples of the inputs, and products of two variables */
    STEP_PRODUCT,
    STEP_QUOTIENT,
    STEP_CURVE,
    STEP_MAX,
    STEP_NORM /* the Euclidean length of inputs that are affine in the variables */
} step_kind;

typedef struct {
    int first, second;
    double weight;
} variable_product;

typedef struct {
    step_kind kind;
    int count;
    const int *inputs;
    interval known; /* holds at every feasible point */

    /* Of a sum. */
    const double *weights;
    int product_count;
    const variable_product *products;
    double constant, constant_size;
    int twin; /* an earlier step with the same value but a better range, or -1 */

    const tape_curve *function;

    /* Of a quotient that is factor * (f(u) - f(origin)) / (u - origin): the step f(u), or else 0.
     */
    struct difference_quotient {
        int curve;
        double factor, origin;
    } difference;
} step;

typedef struct {
    arena memory;
    int n, count, room;
    step *steps;
    hash_index index; /* of the steps that are not variables */
    int *of_coordinate;
    double share; /* of a size, that rounding in a pass over the steps may cost */
    int64_t cost; /* of such a pass */
    bool kinked;
} tape;

/* Running out of memory shows in the tape's arena, and makes steps come out as 0. */
void tape_init(tape *recorded, int n, int width);
/* The step's number, which is an earlier one's if they are equal. It copies the step's arrays. */
int tape_add(tape *recorded, step added);
void tape_know(tape *recorded, int number, interval range);
void tape_free(tape *recorded);

#endif
