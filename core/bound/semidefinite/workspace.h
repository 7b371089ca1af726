/* What one thread of the semidefinite bound knows of the node in hand. */
#ifndef RATIOD_SEMIDEFINITE_WORKSPACE_H
#define RATIOD_SEMIDEFINITE_WORKSPACE_H

#include "bound/bounder.h"
#include "bound/semidefinite/master.h"
#include "bound/semidefinite/sampler.h"
#include "presolve/domain/propagator.h"

typedef struct {
    const model *m;
    interrupt stop;
    arena memory;
    propagator rows;
    sampler source;
    outcome_lp master;
    hull reached; /* of the points of the node's region */
    bool *integer;
    double *x;
    spread *spreads, *mixture;
    int64_t work;

    node_visit *visit;
    box b;
    sample *samples; /* whose planes hold here */
    int sample_count;
    int64_t next_serial;
    int *members;   /* for each point of the hull, its sample, */
    double *shares; /* and its share in the mixture that is nearest to the LP's point */
} semidefinite_workspace;

/* How far the LP's ratio lies below its numerator over its denominator. */
double ratio_error(const semidefinite_workspace *w, int i);
/* What a unit of a denominator is worth to the objective, near the LP's point. */
double denominator_unit(const semidefinite_workspace *w, int i);

/* Each sets the visit's split, unless there is nothing of its kind to split. */
bool split_ratio(semidefinite_workspace *w);
bool split_variable(semidefinite_workspace *w);

#endif
