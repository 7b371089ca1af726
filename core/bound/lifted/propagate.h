/* Narrowing a box of the formulation by interval arithmetic, from operands to results and back. */
#ifndef RATIOD_PROPAGATE_H
#define RATIOD_PROPAGATE_H

#include "graph/graph.h"
#include "presolve/domain/box.h"

/* A task is a row, the objective, or a column's definition, numbered in that order. It is run only
 * after an end that it reads has moved. */
typedef struct {
    const formulation *f;
    int *first_reader, *readers; /* by column: 4 * task + the ends that it reads */
    double *seen_lower, *seen_upper;
    int *queue, head, waiting, task_count;
    bool *is_waiting;
    int64_t full_pass; /* the work of running every task once */
} propagator;

/* Every task starts out waiting. */
bool propagator_init(propagator *p, const formulation *f, arena *memory);
/* Takes a box to have been propagated already, but for column `moved`, or for all if that is -1. */
void propagator_accept(propagator *p, const box *b, int moved);

/* Keeps every feasible point whose objective is below the cutoff. Returns the work done. */
int64_t propagate(propagator *p, box *b, double cutoff);

#endif
