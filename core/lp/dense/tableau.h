/* The simplex tableau, never stored: its rows, its columns and the values at its vertex. */
#ifndef RATIOD_LP_DENSE_TABLEAU_H
#define RATIOD_LP_DENSE_TABLEAU_H

#include "lp/dense/state.h"

/* How far every head moves when some places do. */
void kernel_follow_moves(kernel *k, int count, const int *place, const double *amount,
                         double *moves);
/* The same when only the binding rows move. */
void kernel_follow_binding_rows(kernel *k, const double *amounts, double *moves);
/* Only the basic columns' moves, for one unit of one slot. */
void kernel_follow_slot(kernel *k, int slot, double *moves);
/* Fills the places' rates for a head and, if asked, their overlaps with the edge whose basic
 * columns move as given. */
void kernel_rates_of_head(kernel *k, int head, const double *edge);

/* Recomputes the heads' values from the places'. False if the inverse is too inexact for that. */
bool kernel_compute_values(kernel *k);
/* Likewise for the reduced costs. */
bool kernel_compute_reduced_costs(kernel *k);
double kernel_objective_value(kernel *k);

#endif
