/* One thread's LP over a graph: its rows, the cutoff, its concavity cuts, room for
 * other cuts, and then a block of planes for each nonlinear column. */
#ifndef RATIOD_RELAXATION_H
#define RATIOD_RELAXATION_H

#include "bound/lifted/reverse_convex.h"
#include "presolve/domain/box.h"

enum { TANGENTS = 6, CUTS_A_SIDE = 4, CONVEX_TANGENTS = 32 };

/* The LP takes an end beyond this for infinite, as its rounding would swamp a proof. */
static const double vast_end = 1e13;

typedef struct {
    int first_row, row_count;
    interval built_for[2];  /* the ranges that its McCormick planes or secant were made for */
    double touch[TANGENTS]; /* where its tangents touch, or NAN */
    signed char touch_side[TANGENTS]; /* 1 for a tangent below it, and -1 for one above */
    int cut_depth[2 * CUTS_A_SIDE];   /* of the node whose box a remainder's cut needs, or -1 */
    int next_tangent;                 /* of a convex part: the slot to try first */
} plane_block;

typedef struct {
    const graph *graph;
    lp *program;
    plane_block *blocks;           /* by column, from the model's n */
    box loaded;                    /* the LP's column bounds */
    concavity_cut *concavity_cuts; /* as loaded, in the rows after the cutoff's */
    int row_count, first_cut_row, cut_room;
    double *plane;    /* room for a row over the variables and one more column, */
    int *plane_index; /* and its indices */
} relaxation;

/* Free it whatever is returned. */
bool relaxation_init(relaxation *r, const graph *g, arena *memory, interrupt stop);
void relaxation_free(relaxation *r);

int relaxation_cut_room(const graph *g);
/* The size of a saved basis. False if out of memory. */
bool relaxation_basis_bytes(const graph *g, size_t *bytes);

static inline plane_block *relaxation_block(const relaxation *r, int j) {
    return &r->blocks[j - r->graph->m->n];
}

void relaxation_load_bounds(relaxation *r, const box *b);
/* The bounds, and planes to match them. */
void relaxation_load(relaxation *r, const box *b);
/* Holds the objective at or below the cutoff; INFINITY lifts that. */
void relaxation_set_cutoff(relaxation *r, double cutoff);

/* Holds the sum of values * columns at or above `level` if `side` is 1, or at or below it if -1.
 * A plane too steep to be of use leaves the row empty. */
void relaxation_set_plane(relaxation *r, int row, int count, const int *index, const double *value,
                          double level, int side);
/* Holds a column of one operand on that side of a line, which its switch may strengthen. */
void relaxation_set_switched_line(relaxation *r, int row, int j, curve_line support, int side);
/* Holds a function or a perspective on that side of a line in its argument; null empties the row.
 */
void relaxation_set_line(relaxation *r, int row, int j, const curve_line *support, int side);

/* Whether its block ends in tangents. */
static inline bool column_takes_tangents(const column *c) {
    return c->curvature != 0 || column_has_shape(c);
}

static inline int first_tangent_row(const plane_block *block) {
    return block->first_row + block->row_count - TANGENTS;
}

/* How fast the LP's value would rise with column j if its own planes did not hold it: positive if
 * the LP wants it lower. */
double relaxation_pressure(const relaxation *r, int j, const lp_solution *solution);

#endif
