/* Which places rest at which limits and which heads follow, and the steps that change that. */
#ifndef RATIOD_LP_DENSE_VERTEX_H
#define RATIOD_LP_DENSE_VERTEX_H

#include "lp/dense/state.h"

/* Sets every limit, sign and resting value from the program. The heads' values become guesses. */
void kernel_load_vertex(kernel *k);
/* The same for the slots from `first` on, which were just admitted; the vertex stays as it is. */
void kernel_load_new_slots(kernel *k, int first);
void kernel_load_costs(kernel *k);

/* Puts a place at its other limit without moving the heads, and gives its move. */
double kernel_flip_place(kernel *k, int place);
/* A free place can move either way: gives each the sign opposite to direction * its entry. */
void kernel_aim_free_places(kernel *k, const double *by_place, double direction);

typedef struct {
    int entering, leaving; /* a place and a head; afterwards their new head and place */
    int side;              /* at which the head stops */
    double step;           /* the entering place's move */
    bool exactly;          /* put the head on its limit, not where the step leaves it */
} exchange;

/* Takes the step and changes the basis, given both rates. False if the inverse cannot grow. */
bool kernel_make_exchange(kernel *k, exchange *e);

#endif
