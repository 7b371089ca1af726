/* From any start to a local minimum over the walk's box, with integers taken as continuous. */
#ifndef RATIOD_LOCAL_DESCEND_H
#define RATIOD_LOCAL_DESCEND_H

#include "local/cells.h"
#include "local/slp.h"
#include "lp/lp.h"

/* A way onto the rows, for points with many free variables. */
typedef struct {
    lp *program;
    int *index;
    double *lower, *upper;
} vertex_finder;

/* The linear programs that help a walk. Zero-initialise to start; each is made when first needed.
 */
typedef struct {
    vertex_finder vertices;
    slp *sparse;
    cell_finder cells;
} programs;

void programs_free(programs *aids);

/* Moves a walk that has just been placed until it meets every condition. */
bool reach_conditions(walk *path, programs *aids);

/* Leaves the walk at a local minimum near x, at which everything is defined. False if it found no
 * feasible point. */
bool descend_from(walk *path, programs *aids, const double *x);

#endif
