/* Open nodes, least bound first, within a memory limit. The caller does the locking. */
#ifndef RATIOD_QUEUE_H
#define RATIOD_QUEUE_H

#include "support/arena.h"

#include <stdint.h>

/* The box's lower ends, its upper ends and the bounder's memo follow the header. */
typedef struct {
    double bound;
    int depth;
    double data[];
} node;

typedef struct queue_entry queue_entry;

typedef struct {
    size_t node_bytes, memory_limit;
    arena slabs;
    char *fresh; /* unused nodes at the end of the newest slab */
    size_t fresh_count, node_total;
    void *recycled;
    queue_entry *heap;
    size_t count, room;
} node_queue;

void queue_init(node_queue *queue, size_t node_bytes, size_t memory_limit);
void queue_free(node_queue *queue);

/* Copies the node in. False if memory does not allow it. */
bool queue_push(node_queue *queue, const node *source);
/* Copies the least node out of a queue that is not empty. */
void queue_pop(node_queue *queue, node *target);
/* INFINITY if the queue is empty. */
double queue_least_bound(const node_queue *queue);

#endif
