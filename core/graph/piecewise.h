/* Kinks in one argument, taken together. */
#ifndef RATIOD_GRAPH_PIECEWISE_H
#define RATIOD_GRAPH_PIECEWISE_H

#include "graph/builder.h"

/* Replaces the terms of each piecewise linear function by one column, unless their own rows already
 * hold them against `pull`, which is on the expression as a whole. */
void gather_piecewise(builder *b, expression *e, int pull);

/* A sum of columns that is a polyline in column u. */
typedef struct {
    int u;
    const polyline *f;
    int count;
    const weighted *terms;
} piecewise_sum;

typedef struct {
    arena *memory;
    int count, room;
    piecewise_sum *items;
} piecewise_list;

/* Appends one for each u in which the sum has kinks, leaving out columns that have no pull. */
void list_piecewise(builder *b, const affine *sum, const unsigned char *pulls,
                    piecewise_list *list);

#endif
