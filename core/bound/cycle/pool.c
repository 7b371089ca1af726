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
