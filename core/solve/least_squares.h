/* Weighted least squares over a tangent's rows. With A those rows in their own and the coordinates'
 * sizes, and weights W for the coordinates and S for the rows,
 *
 *     [I     W A'] [d]   [side of a coordinate]
 *     [A W   -S^2] [y] = [side of a row       ].
 *
 * Vectors have the coordinates and then the rows. A row of infinite weight is left out. */
#ifndef RATIOD_LEAST_SQUARES_H
#define RATIOD_LEAST_SQUARES_H

#include "linalg/ldl.h"
#include "solve/tangent.h"

typedef struct {
    arena memory;
    symmetric_pattern pattern;
    ldl *factor;
    int length, *member; /* by row of the pattern: its place in a vector */
    double *values, *diagonal, *pull;
    double *side, *answer, *residual;
} least_squares;

/* Zero it at first, and free its memory at last. False if that fails or takes too much work. */
bool least_squares_factor(least_squares *system, const tangent *t, const double *weights);
/* In place. Of many answers it gives one with a small y. What is left out gets zero. */
void least_squares_solve(const least_squares *system, double *vector);
/* Gives an infinite weight to each row whose y the system settles, whatever its sides are. */
void least_squares_drop_settled(const least_squares *system, double *weights);

#endif
