#include "search/queue.h"

#include "support/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_SLAB_BYTES = 1 << 20 };

struct queue_entry {
    double bound;
    tree_node *item;
};

void queue_init(node_queue *queue, size_t node_bytes, size_t memory_limit) {
    *queue = (node_queue){.node_bytes = node_bytes, .memory_limit = memory_limit};
}

void queue_free(node_queue *queue) {
    arena_free(&queue->slabs);
    free(queue->heap);
}

bool queue_is_full(const node_queue *queue) {
    return queue->count > queue->memory_limit / (queue->node_bytes + 2 * sizeof(queue_entry)) + 1;
}

static bool add_slab(node_queue *queue) {
    size_t count = queue->node_total + 8, most = LARGEST_SLAB_BYTES / queue->node_bytes + 1;
    count = count < most ? count : most;
    size_t total = queue->node_total + count;
    if (!ARRAY_RESERVE(queue->heap, queue->room, (int64_t)total))
        return false;
    queue->fresh = arena_allocate(&queue->slabs, count, queue->node_bytes);
    if (!queue->fresh)
        return false;
    queue->fresh_count = count;
    queue->node_total = total;
    return true;
}

static tree_node *take_node(node_queue *queue) {
    void *item = queue->recycled;
    if (item) {
        memcpy(&queue->recycled, item, sizeof queue->recycled);
        return item;
    }
    if (queue->fresh_count == 0 && !add_slab(queue))
        return NULL;
    item = queue->fresh;
    queue->fresh += queue->node_bytes;
    queue->fresh_count--;
    return item;
}

bool queue_push(node_queue *queue, const tree_node *source) {
    tree_node *item = take_node(queue);
    if (!item)
        return false;
    memcpy(item, source, queue->node_bytes);
    size_t at = queue->count++;
    for (; at > 0 && queue->heap[(at - 1) / 2].bound > item->bound; at = (at - 1) / 2)
        queue->heap[at] = queue->heap[(at - 1) / 2];
    queue->heap[at] = (queue_entry){item->bound, item};
    return true;
}

void queue_pop(node_queue *queue, tree_node *target) {
    queue_entry *heap = queue->heap;
    void *item = heap[0].item;
    memcpy(target, item, queue->node_bytes);
    memcpy(item, &queue->recycled, sizeof queue->recycled);
    queue->recycled = item;

    queue_entry last = heap[--queue->count];
    size_t at = 0;
    for (size_t child = 1; child < queue->count; at = child, child = 2 * at + 1) {
        child += child + 1 < queue->count && heap[child + 1].bound < heap[child].bound;
        if (heap[child].bound >= last.bound)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
}

const tree_node *queue_node(const node_queue *queue, size_t number) {
    return queue->heap[number].item;
}

double queue_least_bound(const node_queue *queue) {
    return queue->count > 0 ? queue->heap[0].bound : HUGE_VAL;
}
