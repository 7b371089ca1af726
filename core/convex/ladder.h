/* Interior points of earlier solves of one program, from which one with other weights may start. */
#ifndef RATIOD_CONVEX_LADDER_H
#define RATIOD_CONVEX_LADDER_H

#include "convex/interior.h"

enum { RUNGS = 6 };

/* Zeroed, it is empty. It lasts as long as the program. */
typedef struct {
    double top;           /* the complementarity of a cold start */
    double *rungs[RUNGS]; /* each has a tenth of the complementarity of the one before */
    int next;             /* the first that this solve has not passed */
} ladder;

/* Call it at each measured point. */
void ladder_note(ladder *l, interior_point *ip);
/* Goes to the lowest rung that suits the present weights. If false, the solve must start cold. */
bool ladder_start(ladder *l, interior_point *ip);

#endif
