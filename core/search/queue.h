/* The boxes that are still to be searched, least bound first. The caller does the locking. */
#ifndef RATIOD_QUEUE_H
#define RATIOD_QUEUE_H

#include "bound/bounder.h"
#include "support/arena.h"

/* The box's lower ends, its upper ends and the bounder's memo follow the header. */
typedef struct {
    double bound;
    int64_t depth;
    /* From the highest bit down: 0 or 1 for each of its first 63 splits, then a 1. So the nodes
     * below any one node are neighbours in order of path. */
    uint64_t path;
    double data[];
} tree_node;

#define ROOT_PATH ((uint64_t)1 << 63)

static inline size_t node_bytes_for(const bounder *method) {
    size_t memo_words = (method->memo_bytes + sizeof(double) - 1) / sizeof(double);
    return sizeof(tree_node) + (2 * (size_t)method->width + memo_words) * sizeof(double);
}

static inline uint64_t child_path(uint64_t path, bool upper) {
    uint64_t step = (path & (~path + 1)) / 2;
    return upper ? path + step : path - step;
}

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
bool queue_push(node_queue *queue, const tree_node *source);
/* Copies the least node out of a queue that is not empty. */
void queue_pop(node_queue *queue, tree_node *target);
/* Each number below the count gives another node. */
const tree_node *queue_node(const node_queue *queue, size_t number);
/* INFINITY if the queue is empty. */
double queue_least_bound(const node_queue *queue);

#endif
