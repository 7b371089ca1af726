/* A linear program as its solvers and its proof see it: scaled, by powers of two, so exactly. */
#ifndef RATIOD_LP_PROGRAM_H
#define RATIOD_LP_PROGRAM_H

#include "lp/lp.h"
#include "support/arena.h"

#include <math.h>

/* Where a column or a row stands in the basis: the way in which it can leave its bound. A column
 * whose bound on that side is infinite rests at its other bound, or at zero. */
enum { AT_UPPER = -1, BASIC = 0, AT_LOWER = 1 };

/* Its largest entry is between 1/2 and 1 in size. */
typedef struct {
    int count;  /* the program's columns if dense */
    bool dense; /* value is by column, and index is not used */
    int *index;
    double *value;
    int index_room, value_room;
    double scale; /* this row is the stated one times scale */
    double squared_length;
    uint64_t version; /* the program's `edits` when the entries were last set */
} lp_row;

typedef struct {
    int rows, columns;
    lp_row *row;
    double *row_lower, *row_upper;
    double *column_scale; /* the stated column is this one times its scale */
    double *column_reciprocal;
    double *lower, *upper;
    double *cost;
    double cost_scale;
    signed char *row_state, *column_state;
    /* Counts by which a solver tells what has changed. */
    uint64_t edits, limit_changes, basis_changes;
    bool basis_fits_cost; /* it was last used with this objective */
    bool crossed_bounds;
    int crossed_sides;
    bool is_thorough;
    double fineness; /* what sharpening has made of the tolerances */
    interrupt stop;
    int64_t work;
} lp_program;

/* Arguments are in the stated units. */
bool program_create(lp_program *p, arena *memory, int rows, int columns, const double *sizes);
void program_free(lp_program *p);
void program_set_row(lp_program *p, int row, int count, const int *index, const double *value,
                     double lower, double upper);
void program_set_sides(lp_program *p, int row, double lower, double upper);
void program_set_bounds(lp_program *p, const double *lower, const double *upper);
void program_set_objective(lp_program *p, int count, const int *index, const double *value);
void program_reset_basis(lp_program *p);

/* Whether a scaled point, brought within its bounds, is at least roughly on the rows. A solver can
 * lose that unawares in a basis that is nearly singular. */
bool program_nearly_holds(lp_program *p, const double *x);

/* How wrong the sparse solver may leave a multiplier's sign, unless it is sharpened. */
#define SIGN_TOLERANCE 1e-11

/* Whether a row can be ignored: nothing could bring it outside its sides. */
static inline bool row_is_void(const lp_program *p, int i) {
    if (p->row[i].count == 0)
        return p->row_lower[i] <= 0 && p->row_upper[i] >= 0;
    return p->row_lower[i] == -INFINITY && p->row_upper[i] == INFINITY;
}

static inline int row_column(const lp_row *row, int entry) {
    return row->dense ? entry : row->index[entry];
}

/* If no row binds, makes each equation bind that defines a column no earlier one uses. That saves a
 * pivot for each, and the basis is triangular. */
void crash_basis(lp_program *p);

#endif
