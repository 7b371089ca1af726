/* The work list that narrows a box by rows and rules, for the model and for its formulations. */
#ifndef RATIOD_DOMAIN_PROPAGATOR_H
#define RATIOD_DOMAIN_PROPAGATOR_H

#include "presolve/domain/box.h"

typedef struct propagator propagator;

/* Linear rows, and rules that each narrow a box without losing a feasible point. */
typedef struct {
    int width;
    int row_count, longest_row; /* longer ones are left out */
    linear_row *rows;
    int rule_count, objective_rule; /* the one that reads the cutoff, if there are any */
    bool rules_repeat;              /* a rule may gain from its own moves */
    const void *source;             /* of the rules */
    /* Tells the propagator what a rule reads, and returns the work of running it: 0 for never. */
    int64_t (*describe)(const void *source, int rule, propagator *p);
    void (*narrow)(const void *source, int rule, box *b, double cutoff);
    /* By coordinate, a size beside which small moves do not matter; or null. */
    const double *span;
} network;

/* A task is a row or a rule, numbered in that order. */
struct propagator {
    network net;
    interrupt stop;
    int *first_reader, *readers; /* by coordinate: 4 * task + the ends that it reads */
    int *last_reader;            /* likewise 1 + the task, while they are being listed */
    int64_t *cost, full_pass;    /* by task, and in all */
    double *seen_lower, *seen_upper;
    int *queue, head, waiting, task_count, current;
    bool *is_waiting;
    unsigned char *runs; /* by task, in this call */
    const box *in_hand;
};

/* False if out of memory. Before its first use, restart it. */
bool propagator_init(propagator *p, network net, arena *memory, interrupt stop);

/* For `describe`. The second returns the work of narrowing by lower <= f <= upper. */
void propagator_read(propagator *p, int j);
int64_t propagator_read_row(propagator *p, const affine *f, bool has_lower, bool has_upper);

/* Takes nothing to be known of a box, so that every task waits, in order. */
void propagator_restart(propagator *p, const box *b);
/* Takes a box to have been propagated already, but for one coordinate. */
void propagator_accept(propagator *p, const box *b, int moved);

/* Follows what has moved since the box was last seen, for at most the work of that many passes over
 * all tasks. Keeps every feasible point whose objective is at most the cutoff. Returns its work. */
int64_t propagate(propagator *p, box *b, double cutoff, int passes);

#endif
