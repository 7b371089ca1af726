/* Cuts for a remainder x'Ex. */
#ifndef RATIOD_REMAINDER_H
#define RATIOD_REMAINDER_H

#include "bound/lifted/interior.h"
#include "bound/lifted/knapsack.h"

typedef struct {
    knapsack of_rows;           /* holds everywhere */
    knapsack of_node, of_costs; /* these hold below the node that they were found at */
    corner_view view;
    interior inside;
    enum { INTERIOR_UNSEEN, INTERIOR_USABLE, INTERIOR_USELESS } inside_state;
    double renewed_at; /* the gap when every cut was last made anew */
    const double **rows;
    double *norms, *factor[2], *least, *scratch, *cut;
    int *index;
    int64_t work;
} remainder_cutter;

/* A cut below the column if `side` is 1, or above it if -1. */
typedef struct {
    int column, side, depth;
    bool fine; /* worth a small LP of its own */
} cut_order;

bool cutter_init(remainder_cutter *c, const graph *g, arena *memory);

/* Finds one combination of the model's rows that limits all the dense variables together, and
 * empties the rows that it implies. */
void cutter_learn_rows(remainder_cutter *c, relaxation *r);
/* Finds such a combination of all the rows as they are loaded for a node. */
void cutter_learn_node(remainder_cutter *c, relaxation *r);
/* Below the cutoff, the reduced costs times the distances from the bounds total at most `room`. */
void cutter_learn_costs(remainder_cutter *c, const relaxation *r, const lp_solution *solution,
                        double room);
void cutter_aim(remainder_cutter *c, const graph *g, const box *b, const double *point);

/* Adds a cut that holds in the box last aimed at, which lies within the one loaded. Returns how far
 * it cuts off the point. */
double cutter_cut(remainder_cutter *c, relaxation *r, cut_order order, const double *point,
                  const double *multipliers);
bool cutter_has_cut(const relaxation *r, int j, int side);
/* Removes the cuts made at this depth or deeper. */
void cutter_forget(relaxation *r, int depth);

#endif
