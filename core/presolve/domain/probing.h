/* What follows from each value of each binary variable. */
#ifndef RATIOD_PRESOLVE_PROBING_H
#define RATIOD_PRESOLVE_PROBING_H

#include "presolve/domain/propagator.h"

typedef struct {
    network net;
    box root;
    arena *memory;        /* for the rows' new coefficients */
    const bool *keep_row; /* those that must stay as they are; or null */
    bool only_shrinks;    /* no coefficient may grow, vanish or change its sign */
    bool extends;         /* but a row may gain a binary that it lacks, and is then scaled anew */
    double patience;      /* the work after which to stop if nothing has been learnt */
    /* Null, or is shown what is left with a binary at one value. True if it learnt from that. */
    bool (*observe)(void *context, int binary, int value, const box *left);
    void *context;
} probing;

/* Narrows the root box and strengthens the network's rows, losing no feasible point. False if out
 * of memory. */
bool probe_binaries(const probing *task, interrupt stop);

/* That for the rows of a model, whose box is finite. It also drops those that cannot bind, and may
 * change their order. */
bool probe_rows(model *m, interrupt stop);

#endif
