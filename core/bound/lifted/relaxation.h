/* One thread's LP over a formulation: its rows, then the cutoff, then a block of planes for each
 * nonlinear column. */
#ifndef RATIOD_RELAXATION_H
#define RATIOD_RELAXATION_H

#include "bound/lifted/formulation.h"
#include "reduce/box.h"

enum { TANGENTS = 6, CUTS_A_SIDE = 2, CONVEX_TANGENTS = 32 };

typedef struct {
    int first_row, row_count;
    interval built_for[2];  /* the ranges that its McCormick planes or secant were made for */
    double touch[TANGENTS]; /* where its tangents touch, or NAN; they hold in every box */
    int cut_depth[2 * CUTS_A_SIDE]; /* of the node whose box a remainder's cut needs, or -1 */
    int next_tangent;               /* of a convex part: the slot to try first */
} plane_block;

typedef struct {
    const formulation *f;
    lp *program;
    plane_block *blocks; /* by column, from the model's n */
    box loaded;          /* the LP's column bounds */
    int row_count;
    double *plane;    /* room for a row over the variables and one more column, */
    int *plane_index; /* and its indices */
} relaxation;

/* Free it whatever is returned. */
bool relaxation_init(relaxation *r, const formulation *f, arena *memory, interrupt stop);
void relaxation_free(relaxation *r);

/* The size of a saved basis. False if out of memory. */
bool relaxation_basis_bytes(const formulation *f, size_t *bytes);

static inline plane_block *relaxation_block(const relaxation *r, int j) {
    return &r->blocks[j - r->f->m->n];
}

void relaxation_load_bounds(relaxation *r, const box *b);
/* The bounds, and planes to match them. */
void relaxation_load(relaxation *r, const box *b);
/* Holds the objective at or below the cutoff; INFINITY lifts that. */
void relaxation_set_cutoff(relaxation *r, double cutoff);

/* Whether column j is a convex function of its operands, and so takes tangents. */
bool column_is_convex(const formulation *f, int j);
/* Adds column j's tangent at the point, in place of one that the multipliers, if any, do not use.
 * False if the column is not convex or has that tangent already. */
bool relaxation_add_tangent(relaxation *r, int j, const double *point, const double *multipliers);

/* How fast the LP's value would rise with column j if its own planes did not hold it: positive if
 * the LP wants it lower. */
double relaxation_pressure(const relaxation *r, int j, const lp_solution *solution);

#endif
