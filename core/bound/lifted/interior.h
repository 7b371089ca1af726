/* The part of a remainder's cut that concerns the few variables inside the box. */
#ifndef RATIOD_LIFTED_INTERIOR_H
#define RATIOD_LIFTED_INTERIOR_H

#include "graph/graph.h"
#include "presolve/domain/box.h"

enum { MOST_INTERIOR = 20, MOST_FACETS = 8 };

/* The box of the dense variables, seen from its corner nearest a point: x = corner + sign * s, with
 * 0 <= s <= width. The point is at s = offset. */
typedef struct {
    double *corner, *sign, *width, *offset;
    bool *inside; /* s is clearly above zero at the point */
} corner_view;

/* level + slopes.s >= 0, with terms no larger than `size`. */
typedef struct {
    double *slopes, level, size;
    double slack;     /* at the point */
    double looseness; /* that, as a share of what the variables inside can move */
} facet;

typedef struct {
    int count, variable[MOST_INTERIOR]; /* those inside, by their dense positions */
    int facet_count;
    facet facets[MOST_FACETS + 1];
    /* What interior_bound leaves: for each variable inside, a row to stand for the matrix's own in
     * its products with those outside; and a plane in s below all the rest. */
    double *rows, *slopes, constant;
    double size; /* of the terms that the facets added */
    int64_t work;
} interior;

void interior_init(interior *in, int dense_count, arena *memory);
/* Finds the variables inside, and the rows that confine them most. False if there are too few or
 * too many variables. */
bool interior_aim(interior *in, const graph *g, const box *b, const corner_view *view);
/* For side * x'Ex. False if its LP failed. */
bool interior_bound(interior *in, int n, const corner_view *view, const double *matrix, int side);

#endif
