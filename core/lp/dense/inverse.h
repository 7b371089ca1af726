/* The explicit inverse of the binding rows over the basic columns. */
#ifndef RATIOD_LP_DENSE_INVERSE_H
#define RATIOD_LP_DENSE_INVERSE_H

#include "lp/dense/state.h"

/* False if that size is too large, or memory runs out. */
bool kernel_reserve_inverse(basis_inverse *inverse, int size);

/* Inverts the basis that the program's states describe, first making it square and nonsingular by
 * changing them. Its columns are in the working set. False if too large or interrupted. */
bool kernel_invert_basis(kernel *k);

/* The rates, by binding row, of a weighted sum of the basic columns. */
void kernel_multiply_inverse(kernel *k, const double *by_column, double *by_row);

/* How a head follows each binding row. */
void kernel_rates_by_binding_row(kernel *k, int head, double *rates);

/* Follows a binding row's new entries. False, with nothing done, if that would lose accuracy. */
bool kernel_replace_binding_row(kernel *k, int position);

/* Follows an exchange, from the heads' and the places' rates. A row or column that joins takes the
 * position of the one that goes, or else a new last one; if none joins, the last fills the gap. */
void kernel_update_inverse(kernel *k, int entering, int leaving, double pivot);

#endif
