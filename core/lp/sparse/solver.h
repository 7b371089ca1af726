/* A warm-started simplex method for programs whose rows are short. */
#ifndef RATIOD_LP_SPARSE_SOLVER_H
#define RATIOD_LP_SPARSE_SOLVER_H

#include "lp/proof.h"

typedef struct sparse_solver sparse_solver;

/* Null if out of memory. */
sparse_solver *sparse_create(lp_program *p);
void sparse_free(sparse_solver *s);

/* Starts from the program's basis and leaves its last one there. Gives the status, proof and x as
 * glpk_solve does, or false if it is in trouble. */
bool sparse_solve(sparse_solver *s, double cutoff, lp_proof *proof, double *x, lp_status *status);
/* The weights, by row, with which the binding rows add up to a basic column and columns that are
 * not basic. False if there are none. */
bool sparse_tableau_row(sparse_solver *s, int column, double *weights);
/* Likewise for a sum of the basic columns. */
bool sparse_weigh_rows(sparse_solver *s, const double *sum, double *weights);

#endif
