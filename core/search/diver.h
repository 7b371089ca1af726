/* One thread's depth-first walk below a node. */
#ifndef RATIOD_DIVER_H
#define RATIOD_DIVER_H

#include "bound/bounder.h"
#include "search/crew.h"
#include "search/heuristics.h"
#include "search/queue.h"

/* What the thread that explores a tree does for its caller on the way. Either may be null. */
typedef struct {
    void (*between_dives)(void *context);
    bool (*within_root)(void *context); /* as a visit's make_way */
    void *context;
} tree_hooks;

typedef struct {
    node_visit visit; /* first, so that its hook can find the rest */
    const bounder *method;
    void *workspace;
    heuristics *finder;
    crew *mates;
    int64_t last_job; /* of theirs that it has joined */
    tree_hooks meanwhile;
    size_t node_bytes;
    char *stack;
    int height;
    tree_node *origin;   /* room for the node below which it dives */
    double *centre;      /* room for a completed point */
    double root_work;    /* of its visit to the root, if it made one */
    double closed_bound; /* least bound on anything this diver has discarded */
    double *debug;       /* the debug point with the bounder's coordinates, or null */
    double debug_value, debug_slack;
    int followed_change; /* by its last step, in how many nodes keep the debug point */
} diver;

/* Free it whatever is returned. */
bool diver_init(diver *d, const bounder *method, heuristics *finder, crew *mates);
void diver_free(diver *d);

static inline tree_node *diver_node(const diver *d, int level) {
    return (tree_node *)(d->stack + (size_t)level * d->node_bytes);
}

/* Puts the root at the bottom of the stack. */
tree_node *diver_make_root(diver *d);
/* Visits the root, only for what the bounder learns there. */
void diver_rehearse_root(diver *d);

/* Whether the debug point is in the node, and the node's bound allows for it. */
bool diver_covers_debug_point(const diver *d, const tree_node *item);

/* Whether it must keep that point: it covers it, and is no mere sliver beside it. */
bool diver_follows(const diver *d, const tree_node *item);

/* Replaces the top node by its children, if it has any; an interrupted visit leaves it there. False
 * if it needed no visit. */
bool diver_step(diver *d);

#endif
