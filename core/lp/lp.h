/* Linear programs that are solved many times over, and what each solve proves.
 *
 * Minimise c.x subject to lower <= row.x <= upper and bounds on the columns. Rows are numbered
 * slots that start empty and can be overwritten. Each solve starts from a basis just restored, or
 * else from the last solve's or, where that pays, from the last one with the same objective. An lp
 * is made, used and freed on one thread.
 */
#ifndef RATIOD_LP_H
#define RATIOD_LP_H

#include "support/interrupt.h"

#include <stddef.h>
#include <stdint.h>

typedef struct lp lp;

typedef enum {
    LP_AUTOMATIC, /* dense or sparse, by the length of the rows at the first solve */
    LP_GLPK,
    LP_DENSE, /* each falls back on the one below, and in the end on GLPK */
    LP_SPARSE,
    LP_THOROUGH /* the sparse one, for a few long solves, with x refined to its last digits */
} lp_solver;

typedef enum {
    LP_OPTIMAL,
    LP_CUT_OFF,    /* proven: bound >= the cutoff given */
    LP_INFEASIBLE, /* proven, by a checked ray */
    LP_UNBOUNDED,  /* not proven */
    LP_FAILED      /* interrupted, out of memory or in numerical trouble; the proof still holds */
} lp_status;

/* Whatever the status, every feasible x has
 *
 *     c.x >= bound + the sum of |reduced[j]| * distance[j] - leak * far
 *
 * where distance[j] is how far x[j] is above its lower bound if reduced[j] > 0, or below its upper
 * bound if reduced[j] < 0, and far is the largest |x[j]| among columns with an infinite bound.
 * It is recomputed from the multipliers and holds in exact arithmetic, even if each coefficient,
 * side and cost is up to 4 ulps from its true value. (One exception: where rows contradict each
 * other only because they cancel exactly on a column with an infinite bound, LP_INFEASIBLE is about
 * the rows as given.) The arrays last until the next solve. */
typedef struct {
    lp_status status;
    double bound; /* never NaN; INFINITY if infeasible, -INFINITY if nothing is proven */
    double leak;  /* 0 if all column bounds are finite */
    const double *reduced;
    const double *multipliers; /* by row: > 0 on a lower side, < 0 on an upper, 0 if slack */
    const double *x; /* if LP_OPTIMAL: within its bounds, and the rows to 1e-10 as a rule */
    double value;    /* c.x, unchecked */
} lp_solution;

/* sizes, if not null, gives each column's typical range, for scaling. Rows and the objective are
 * scaled as they are set. Columns start free and the objective zero. Null if out of memory. */
lp *lp_create(int rows, int columns, const double *sizes, lp_solver solver, interrupt stop);
void lp_free(lp *program);

/* Indices do not repeat; values are finite; sides may be infinite. If memory runs out the row is
 * left empty, which only weakens the program. A row that does not bind costs little. */
void lp_set_row(lp *program, int row, int count, const int *index, const double *value,
                double lower, double upper);
void lp_set_sides(lp *program, int row, double lower, double upper);
void lp_clear_row(lp *program, int row);
/* A row as it was set, less its zeros. Returns the number of entries. */
int lp_get_row(const lp *program, int row, int *index, double *value, double *lower, double *upper);
/* Whether it is held at a side in the present basis. */
bool lp_row_binds(const lp *program, int row);
/* Every column's bounds at once; cheap where they have not changed. */
void lp_set_bounds(lp *program, const double *lower, const double *upper);
void lp_set_objective(lp *program, int count, const int *index, const double *value);

/* From now on an optimal solve with a leak goes on, to find multipliers without one if it can. */
void lp_stop_leaks(lp *program);

/* Each call narrows the sparse solver's tolerances. */
void lp_sharpen(lp *program);

/* May stop early with LP_CUT_OFF; pass INFINITY to prevent that. */
const lp_solution *lp_solve(lp *program, double cutoff);

/* Goes on from an optimal solve, to multipliers that leave no leak on a column with one finite
 * bound, if there are such. They prove a little less. */
const lp_solution *lp_solve_tilted(lp *program);

/* What multipliers from elsewhere prove, without a leak if they can be corrected to have none. Each
 * cost may be off by its doubt, if that is not null. A correction changes no multiplier of a
 * one-sided row by more than half. The status is LP_FAILED, as there is no point. */
const lp_solution *lp_prove(lp *program, const double *multipliers, const double *cost_doubt);
/* The most that a column's exact reduced cost can be in size, in the last proof. */
double lp_most_reduced(const lp *program, int column);

/* After an optimal solve: weights, by row, with which the binding rows add up to a basic column
 * and columns that are not basic. They are not exact. False if the column is not basic. */
bool lp_tableau_row(lp *program, int column, double *weights);
/* Likewise for a sum of the basic columns. Its other coefficients are ignored. */
bool lp_weigh_rows(lp *program, const double *sum, double *weights);

/* A basis may be restored after any changes, and into another lp of the same shape. All zero bytes
 * are the starting basis. */
size_t lp_basis_bytes(const lp *program);
void lp_save_basis(const lp *program, void *basis);
void lp_restore_basis(lp *program, const void *basis);

/* Rough count of arithmetic done so far, for sharing effort without reading a clock. */
int64_t lp_work(const lp *program);
/* How many solves the solver that was picked has left to another, or to none. */
int64_t lp_fallbacks(const lp *program);

#endif
