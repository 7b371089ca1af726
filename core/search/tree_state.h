/* A tree's insides, for exploring it and for saving it. */
#ifndef RATIOD_TREE_STATE_H
#define RATIOD_TREE_STATE_H

#include "search/diver.h"
#include "search/queue.h"
#include "search/rins.h"
#include "search/tree.h"

#include <string.h>

enum { MOST_THREADS = 256 };

struct tree {
    bounder *method;
    const search_goal *goal;
    incumbent *best;
    diver first;           /* the calling thread's, */
    int64_t pause_at;      /* and the work at which it pauses */
    int64_t earlier_work;  /* before the checkpoint that it was restored from */
    rins *neighbourhoods;  /* the calling thread's */
    uint64_t *pseudocosts; /* a copy of the calling thread's, in whole words */
    pthread_t helpers[MOST_THREADS];
    int helper_count;
    bool hired; /* the helpers have been started, or could not be */
    _Atomic int64_t nodes;
    atomic_bool paused, gave_up, lost_debug_point;

    crew mates; /* its lock guards the rest */
    node_queue open;
    double closed_bound;
    int seats, busy;
    const node *held[MOST_THREADS]; /* the node below which each seat dives, or null */
    bool dropped_nodes;             /* for want of memory; only their bound is left */
};

static inline size_t pseudocost_words(const bounder *method) {
    return (method->pseudocost_bytes + sizeof(uint64_t) - 1) / sizeof(uint64_t);
}

/* These two need the lock, or no other thread running. */
static inline void note_pseudocosts(tree *t) {
    if (t->method->pseudocosts)
        memcpy(t->pseudocosts, t->method->pseudocosts(t->first.workspace),
               t->method->pseudocost_bytes);
}

static inline void teach_pseudocosts(const tree *t, diver *d) {
    if (t->method->pseudocosts)
        memcpy(t->method->pseudocosts(d->workspace), t->pseudocosts, t->method->pseudocost_bytes);
}

#endif
