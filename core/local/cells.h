/* Holding piecewise linear functions to one piece each, within which they are smooth. */
#ifndef RATIOD_LOCAL_CELLS_H
#define RATIOD_LOCAL_CELLS_H

#include "local/walk.h"

typedef struct {
    int *variable;         /* by definition: the one that its kinks are on, or -1; null if unused */
    double *lower, *upper; /* the walk's box outside a cell */
    double *probe;         /* by variable: a value within its piece */
    bool holds_all;        /* of the definitions */
} cell_finder;

/* It stays unused unless many kinks share their variables. Running out of memory shows in the
 * arena.
 */
void cell_finder_init(cell_finder *cells, const model *m, arena *memory);

/* Narrows the walk's box to the pieces that its point lies on. A variable at a kink takes the piece
 * on one side, and in the next round that on the other. */
void cell_enter(cell_finder *cells, walk *path, int round);
void cell_leave(const cell_finder *cells, walk *path);

#endif
