/* Rows that keep a point outside a ball, such as two discs that may not overlap. */
#ifndef RATIOD_LIFTED_REVERSE_CONVEX_H
#define RATIOD_LIFTED_REVERSE_CONVEX_H

#include "graph/graph.h"
#include "presolve/domain/box.h"

enum { LONGEST_REVERSE_CONVEX = 6 };

/* The sum of values * columns is at least `level`. */
typedef struct {
    int count, index[LONGEST_REVERSE_CONVEX];
    double value[LONGEST_REVERSE_CONVEX], level;
} concavity_cut;

/* Lists the graph's short rows in which several squares must add up to enough. */
void find_reverse_convex_rows(graph *g);
/* For one of those rows, a cut that holds in the box. It has no entries if secants are as good. */
concavity_cut cut_reverse_convex(const graph *g, int row, const box *b);

#endif
