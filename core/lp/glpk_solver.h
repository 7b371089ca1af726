/* GLPK's simplex method: the fallback, the solver for large sparse programs, and the tests' oracle.
 */
#ifndef RATIOD_LP_GLPK_SOLVER_H
#define RATIOD_LP_GLPK_SOLVER_H

#include "lp/proof.h"

typedef struct glpk_solver glpk_solver;

glpk_solver *glpk_solver_create(lp_program *p);
void glpk_solver_free(glpk_solver *solver);

/* Starts from the program's basis and leaves its last one there. Unless the program is proven
 * infeasible, the proof is complete. Fills x if the status is LP_OPTIMAL. */
lp_status glpk_solve(glpk_solver *solver, lp_proof *proof, double *x);

#endif
