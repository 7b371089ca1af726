/* Cuts for a remainder x'Ex. */
#ifndef RATIOD_REMAINDER_H
#define RATIOD_REMAINDER_H

#include "bound/lifted/relaxation.h"

/* slopes.x <= limit over the dense variables, at every point that still matters. */
typedef struct {
    double *slopes, limit;
    bool known;
} knapsack;

typedef struct {
    knapsack of_rows, of_costs;
    /* The box seen from its corner nearest the point: x = corner + sign * s, 0 <= s <= width. */
    double *corner, *sign, *width, *offset;
    bool *inside; /* s > 0 at the point */
    double *factor[2], *least, *scratch, *cut;
    int *index;
    int64_t work;
} remainder_cutter;

bool cutter_init(remainder_cutter *c, const formulation *f, arena *memory);

/* Finds one combination of the model's rows that limits all the dense variables together. */
void cutter_learn_rows(remainder_cutter *c, relaxation *r);
/* Below the cutoff, the reduced costs times the distances from the bounds total at most `room`. */
void cutter_learn_costs(remainder_cutter *c, const relaxation *r, const lp_solution *solution,
                        double room);
void cutter_aim(remainder_cutter *c, const formulation *f, const box *b, const double *point);

/* Adds a cut below column j if `side` is 1, or above it if -1. It holds in the box last aimed at.
 * Returns how far it cuts off the point's value of j. */
double cutter_cut(remainder_cutter *c, relaxation *r, int j, int side, int depth,
                  const double *point, const double *multipliers);
/* Removes the cuts made at this depth or deeper. */
void cutter_forget(relaxation *r, int depth);

#endif
