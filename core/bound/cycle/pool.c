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
                         .multipliers = ARENA_NEW(memory, double, room),
                         .seen = ARENA_NEW(memory, uint64_t, 2 * room + 1),
                         .seen_size = 2 * room + 1};
    return !memory->failed;
}

/* The hash does not depend on where the cycle starts, or on its direction. */
static bool note_if_new(cycle_pool *pool, const int *steps, int length) {
    uint64_t hash = 0;
    for (int k = 0; k < length; k++)
        hash += random_bits(&(uint64_t){(uint64_t)steps[k]});
    hash |= 1;
    size_t at = hash % (uint64_t)pool->seen_size;
    while (pool->seen[at] != 0 && pool->seen[at] != hash)
        at = at + 1 < (size_t)pool->seen_size ? at + 1 : 0;
    bool is_new = pool->seen[at] == 0;
    pool->seen[at] = hash;
    return is_new;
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
    memset(pool->seen, 0, (size_t)pool->seen_size * sizeof *pool->seen);
    for (int c = 0, first = 0; c < count; c++) {
        int end = pool->first_step[c + 1];
        double multiplier = pool->multipliers[c];
        if (multiplier > 0 && pool_add(pool, pool->steps + first, end - first))
            pool->multipliers[pool->count - 1] = multiplier;
        first = end;
    }
}
