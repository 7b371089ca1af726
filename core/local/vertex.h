/* First-order steps through linear programs, for points with too many free variables for Newton. */
#ifndef RATIOD_LOCAL_VERTEX_H
#define RATIOD_LOCAL_VERTEX_H

#include "local/walk.h"
#include "lp/lp.h"

/* Zero-initialise to start; the program is made when first needed. */
typedef struct {
    lp *program;
    int *index;
    double *lower, *upper, *target;
} vertex_finder;

void vertex_finder_free(vertex_finder *finder);

/* Goes to the vertex of the rows and the box that the objective's gradient here favours. */
bool vertex_jump(vertex_finder *finder, walk *w);
/* Descends towards such vertices (Frank and Wolfe). The walk is feasible and heeds the objective,
 * before and after. */
void vertex_descend(vertex_finder *finder, walk *w);

#endif
