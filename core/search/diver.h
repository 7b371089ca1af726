/* One thread's depth-first walk below a node. */
#ifndef RATIOD_DIVER_H
#define RATIOD_DIVER_H

#include "bound/bounder.h"
#include "search/incumbent.h"
#include "search/queue.h"

typedef struct {
    node_visit visit; /* first, so that its hook can find the rest */
    const bounder *method;
    void *workspace;
    scout *finder;
    const atomic_int *idle_threads;
    size_t node_bytes;
    char *stack;
    int height;
    double closed_bound; /* least bound on anything this diver has discarded */
    double *debug;       /* the debug point with the bounder's coordinates, or null */
    double debug_value;
    bool lost_debug_point;
} diver;

size_t node_bytes_for(const bounder *method);

/* Free it whatever is returned. */
bool diver_init(diver *d, const bounder *method, scout *finder, const atomic_int *idle_threads);
void diver_free(diver *d);

static inline node *diver_node(const diver *d, int level) {
    return (node *)(d->stack + (size_t)level * d->node_bytes);
}

/* Replaces the top node by its children, if it has any. False if it needed no visit. */
bool diver_step(diver *d);

#endif
