/* Open nodes, least bound first. The caller does the locking. */
#ifndef RATIOD_QUEUE_H
#define RATIOD_QUEUE_H

#include "search/node.h"
#include "support/arena.h"

typedef struct queue_entry queue_entry;

typedef struct {
    size_t node_bytes, memory_limit;
    arena slabs;
    char *fresh; /* unused nodes at the end of the newest slab */
    size_t fresh_count, node_total;
    void *recycled;
    queue_entry *heap;
    size_t count;
    int room;
} node_queue;

void queue_init(node_queue *queue, size_t node_bytes, size_t memory_limit);
void queue_free(node_queue *queue);

/* It has passed its limit. It still takes nodes, so that a search that stops there loses none. */
bool queue_is_full(const node_queue *queue);
/* Copies the node in. False if out of memory. */
bool queue_push(node_queue *queue, const node *source);
/* Copies the least node out of a queue that is not empty. */
void queue_pop(node_queue *queue, node *target);
/* Each number below the count gives another node. */
const node *queue_node(const node_queue *queue, size_t number);
/* INFINITY if the queue is empty. */
double queue_least_bound(const node_queue *queue);

#endif
