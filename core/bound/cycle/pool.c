#include "bound/cycle/pool.h"

#include "support/random.h"

#include <assert.h>
#include <string.h>

enum { CYCLES_AN_EDGE = 8, MOST_CYCLES = 200000, STEPS_A_CYCLE = 6 };

bool pool_init(cycle_pool *pool, int edges, arena *memory) {
    int room = edges < MOST_CYCLES / CYCLES_AN_EDGE ? CYCLES_AN_EDGE * edges : MOST_CYCLES;
    *pool = (cycle_pool){.room = room,
                         .step_room = STEPS_A_CYCLE * room,
                         .first_step = ARENA_NEW(memory, int, room + 1),
                         .steps = ARENA_NEW(memory, int, STEPS_A_CYCLE *room),
                         .multipliers = ARENA_NEW(memory, double, room)};
    size_t slot_count = hash_index_slots_for(room);
    hash_slot *slots = ARENA_NEW(memory, hash_slot, slot_count);
    pool->seen = (hash_index){slots, slot_count};
    return !memory->failed;
}

/* The hash does not depend on where the cycle starts, or on its direction. Two cycles that
 * share one by chance are taken for the same, which only loses a cut. */
static bool note_if_new(cycle_pool *pool, const int *steps, int length) {
    uint64_t hash = 0;
    for (int k = 0; k < length; k++)
        hash += random_bits(&(uint64_t){(uint64_t)steps[k]});
    if (hash_index_next(&pool->seen, &(hash_probe){.hash = hash}))
        return false;
    hash_index_add(&pool->seen, hash, pool->count);
    return true;
}

/* For assertions: only then does a cycle's inequality hold. */
static inline bool has_odd_signs(const int *steps, int length) {
    int minus = 0;
    for (int k = 0; k < length; k++)
        minus += steps[k] & 1;
    return minus % 2 == 1;
}

bool pool_add(cycle_pool *pool, const int *steps, int length) {
    assert(has_odd_signs(steps, length));
    int first = pool->first_step[pool->count];
    if (pool->count == pool->room || first + length > pool->step_room ||
        !note_if_new(pool, steps, length))
        return false;
    memmove(pool->steps + first, steps, (size_t)length * sizeof *steps);
    pool->multipliers[pool->count++] = 0;
    pool->first_step[pool->count] = first + length;
    return true;
}

void pool_purge(cycle_pool *pool) {
    int count = pool->count;
    pool->count = 0;
    hash_index_clear(&pool->seen);
    for (int c = 0, first = 0; c < count; c++) {
        int end = pool->first_step[c + 1];
        double multiplier = pool->multipliers[c];
        if (multiplier > 0 && pool_add(pool, pool->steps + first, end - first))
            pool->multipliers[pool->count - 1] = multiplier;
        first = end;
    }
}

/* ---- Separation ---- */

/* Give a step the length (1 - y)/2, or (1 + y)/2 if it has a minus sign. A cycle's inequality is
 * broken when its length is below 1. Each vertex grows a tree of shortest paths, and each edge
 * between two of its branches closes a cycle, with the sign that makes the minus signs odd. */

enum { MOST_FROM_A_SOURCE = 12 };

/* Added to each step's length in the trees, so that short cycles are preferred. */
static const double step_toll = 0.002;
static const double most_work_a_call = 4e7;

typedef struct {
    double length;
    int from, to, step;
} closure;

bool cycle_finder_init(cycle_finder *s, const product_graph *g, arena *memory) {
    *s = (cycle_finder){.g = g,
                        .places = ARENA_NEW(memory, tree_place, g->n + 1),
                        .heap = ARENA_NEW(memory, heap_entry, 2 * g->edge_count + 1),
                        .reached = ARENA_NEW(memory, int, g->n + 1)};
    for (int v = 0; v <= g->n && !memory->failed; v++)
        s->places[v].distance = HUGE_VAL;
    return !memory->failed;
}

static void push(cycle_finder *s, heap_entry entry) {
    assert(s->heap_count <= 2 * s->g->edge_count);
    int at = s->heap_count++;
    for (; at > 0 && s->heap[(at - 1) / 2].distance > entry.distance; at = (at - 1) / 2)
        s->heap[at] = s->heap[(at - 1) / 2];
    s->heap[at] = entry;
}

static int pop(cycle_finder *s) {
    assert(s->heap_count > 0);
    heap_entry *heap = s->heap, last = heap[--s->heap_count];
    int nearest = heap[0].vertex, at = 0;
    for (int child = 1; child < s->heap_count; at = child, child = 2 * at + 1) {
        child += child + 1 < s->heap_count && heap[child + 1].distance < heap[child].distance;
        if (heap[child].distance >= last.distance)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    assert(s->heap_count == 0 || heap[0].distance >= s->places[nearest].distance);
    return nearest;
}

static double step_length(const double *y, int step) {
    return (step & 1 ? 1 + y[step / 2] : 1 - y[step / 2]) / 2 + step_toll;
}

static void reach(cycle_finder *s, int v, tree_place place) {
    if (s->places[v].distance == HUGE_VAL)
        s->reached[s->reached_count++] = v;
    s->places[v] = place;
    push(s, (heap_entry){place.distance, v});
}

/* The shortest come first. */
static void keep_if_short(closure *best, closure found) {
    int at = MOST_FROM_A_SOURCE - 1;
    if (!(found.length < best[at].length))
        return;
    for (; at > 0 && found.length < best[at - 1].length; at--)
        best[at] = best[at - 1];
    best[at] = found;
}

static void grow_tree(cycle_finder *s, int source, const double *y, const double *radius,
                      closure *best) {
    const product_graph *g = s->g;
    reach(s, source, (tree_place){.parent = -1, .branch = source});
    while (s->heap_count > 0) {
        int v = pop(s);
        if (s->places[v].settled)
            continue;
        s->places[v].settled = true;
        tree_place here = s->places[v];
        for (int a = g->first_arc[v]; a < g->first_arc[v + 1]; a++) {
            int other = g->arcs[a].vertex, edge = g->arcs[a].edge;
            const tree_place *there = &s->places[other];
            if (there->settled) {
                int step = 2 * edge + (here.odd == there->odd);
                double length = here.distance + there->distance + step_length(y, step);
                if (there->branch != here.branch && other != here.parent)
                    keep_if_short(best, (closure){length, v, other, step});
                continue;
            }
            int step = 2 * edge + (y[edge] < 0);
            double distance = here.distance + step_length(y, step);
            if (distance < lesser(there->distance, 0.5 + 4 * step_toll) &&
                2 * (here.steps + 1) < LONGEST_CYCLE && (other == g->n || radius[other] > 0))
                reach(s, other,
                      (tree_place){distance, v, step, v == source ? other : here.branch,
                                   here.steps + 1, here.odd != (step & 1), false});
        }
        s->work += 8 * (g->first_arc[v + 1] - g->first_arc[v]) + 30;
    }
}

static int add_closure(const cycle_finder *s, closure found, cycle_pool *pool) {
    int steps[LONGEST_CYCLE] = {found.step}, length = 1;
    for (int end = 0; end < 2; end++)
        for (int v = end ? found.to : found.from; s->places[v].parent >= 0;
             v = s->places[v].parent) {
            assert(length < LONGEST_CYCLE);
            steps[length++] = s->places[v].step;
        }
    return pool_add(pool, steps, length);
}

/* McCormick's four planes are the cycles through a product's two spokes. */
static int add_planes(const product_graph *g, const double *y, const double *radius, double least,
                      cycle_pool *pool) {
    int added = 0;
    for (int e = g->n; e < g->edge_count; e++) {
        int i = g->edges[e].first, j = g->edges[e].second;
        for (int signs = 0; signs < 4 && radius[i] > 0 && radius[j] > 0; signs++) {
            int steps[] = {2 * i + signs / 2, 2 * j + signs % 2, 2 * e + (signs / 2 == signs % 2)};
            if (step_length(y, steps[0]) + step_length(y, steps[1]) + step_length(y, steps[2]) <
                1 + 3 * step_toll - least)
                added += pool_add(pool, steps, 3);
        }
    }
    return added;
}

int separate(cycle_finder *s, const double *y, const double *radius, double least, cycle_pool *pool,
             const interrupt *stop) {
    const product_graph *g = s->g;
    int added = add_planes(g, y, radius, least, pool);
    int64_t before = s->work += 30 * g->edge_count;
    for (int k = 0; k <= g->n && (double)(s->work - before) < most_work_a_call; k++) {
        int source = s->next_source = (s->next_source + 1) % (g->n + 1);
        if (source < g->n && radius[source] == 0)
            continue;
        if (k % 16 == 15 && interrupted(stop))
            break;
        closure best[MOST_FROM_A_SOURCE];
        for (int c = 0; c < MOST_FROM_A_SOURCE; c++)
            best[c] = (closure){.length = 1 - least, .step = -1};
        grow_tree(s, source, y, radius, best);
        for (int c = 0; c < MOST_FROM_A_SOURCE && best[c].step >= 0; c++)
            added += add_closure(s, best[c], pool);
        while (s->reached_count > 0)
            s->places[s->reached[--s->reached_count]] = (tree_place){.distance = HUGE_VAL};
    }
    return added;
}
