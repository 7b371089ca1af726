/* What a solver's multipliers prove, whatever their quality (Neumaier and Shcherbina). */
#ifndef RATIOD_LP_PROOF_H
#define RATIOD_LP_PROOF_H

#include "lp/program.h"

typedef struct {
    double value, size;
    int terms;
} sized_sum;

/* In the program's scaled units; the fields mean what they do in lp_solution. */
typedef struct {
    double *multipliers; /* a solver's input; those on an infinite side are set to zero */
    double bound, leak;
    double rounding; /* about how much of the bound went to margins */
    double *reduced;
    /* By column: cost - multipliers.rows as computed, and a limit on that figure's error. */
    double *residual, *error;
    sized_sum sides; /* times their multipliers */
} lp_proof;

bool proof_create(lp_proof *proof, arena *memory, int rows, int columns);

/* Fills in the rest of the proof from its multipliers. */
void prove_bound(lp_program *p, lp_proof *proof);
/* The same for a cost of zero, so that a positive bound without a leak is a contradiction. */
void prove_zero_cost_bound(lp_program *p, lp_proof *proof);
/* After its residuals or their errors have been changed, and its sides have lost that much. */
void prove_again(lp_program *p, lp_proof *proof, double loss);
/* Whether a column counts in the leak, and so not in the bound. */
bool column_leaks(const lp_program *p, const lp_proof *proof, int column);

/* A basic column's reduced cost is zero only to rounding, which proves nothing if that column has
 * an infinite bound. These two remove that leak. */

/* Makes each leaking column a little cheaper to move away from its one finite bound. Multipliers
 * for that cost leave the true one a reduced cost of certain sign. False if no column has one. */
bool tilt_leaking_costs(lp_program *p, const lp_proof *proof);
/* Proves the bound anew without the rows of the columns that leak. */
void drop_leaking_rows(lp_program *p, lp_proof *proof);

#endif
