/* Mixed-integer rounding of a weighted sum of rows, safe against its own arithmetic. */
#ifndef RATIOD_LIFTED_ROUNDING_H
#define RATIOD_LIFTED_ROUNDING_H

#include "presolve/domain/box.h"

/* sum + t = 0 for some t between 0 and `room`, at every point that matters. */
typedef struct {
    affine sum;
    double room;
    double slack; /* t at the LP's point */
    double size;  /* of its terms, anywhere in the box */
} slack_row;

/* A sparse sum that is being built up. */
typedef struct {
    int count, *index;
    double *value; /* by column */
    bool *present;
    double constant, size; /* `size` is of all that has gone into it, anywhere in the box */
} running_sum;

typedef struct {
    const box *b;
    const double *point;
    running_sum base, cut;
    int row_count; /* in the base, */
    const slack_row **rows;
    double *weights;
} rounder;

/* The base may take up to `most_rows`. */
bool rounder_init(rounder *r, int columns, int most_rows, arena *memory);
void rounder_clear(rounder *r);
void rounder_add_row(rounder *r, const slack_row *row, double weight);

/* Roughly how far the cut from the base times `scale` would leave the point outside; 0 if not. */
double rounder_promise(const rounder *r, double scale);
/* Makes that cut, which is then at most zero at every point of the box that is on the rows and
 * whole where it must be. False if there is none. */
bool rounder_cut(rounder *r, double scale);

#endif
