/* Single rows that limit all the dense variables together, taken from an LP's proof. */
#ifndef RATIOD_LIFTED_KNAPSACK_H
#define RATIOD_LIFTED_KNAPSACK_H

#include "bound/lifted/relaxation.h"

/* slopes.x <= limit over the dense variables, at every point that still matters. */
typedef struct {
    double *slopes, limit;
    bool known;
} knapsack;

/* From the reduced costs times the distances from the bounds, which total at most `room`. */
void knapsack_from_costs(knapsack *row, const relaxation *r, const lp_solution *solution,
                         double room);
/* From the LP that maximises weights.x, whose solution is returned. */
const lp_solution *knapsack_from_rows(knapsack *row, relaxation *r, const double *weights);
/* Empties the model's rows that a knapsack over the root box implies, but for those that its proof
 * multiplied. */
void knapsack_drop_implied_rows(const knapsack *row, relaxation *r, const double *multipliers);

#endif
