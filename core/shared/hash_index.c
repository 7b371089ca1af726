#include "hash_index.h"

#include <stdlib.h>

enum { FEWEST_SLOTS = 8 };

/* The first on the hash's way that is taken by this. */
static hash_slot *slot_of(const hash_index *index, uint64_t hash, int taken_by) {
    size_t mask = index->slot_count - 1, at = hash & mask;
    while (index->slots[at].taken_by != taken_by)
        at = (at + 1) & mask;
    return &index->slots[at];
}

void hash_index_add(hash_index *index, uint64_t hash, int item) {
    *slot_of(index, hash, 0) = (hash_slot){item + 1, (uint32_t)hash};
}

/* The gap would hide the items just after it, so they are placed afresh. */
void hash_index_remove(hash_index *index, uint64_t hash, int item) {
    size_t mask = index->slot_count - 1,
           at = (size_t)(slot_of(index, hash, item + 1) - index->slots);
    index->slots[at].taken_by = 0;
    for (at = (at + 1) & mask; index->slots[at].taken_by != 0; at = (at + 1) & mask) {
        hash_slot moved = index->slots[at];
        index->slots[at].taken_by = 0;
        *slot_of(index, moved.hash, 0) = moved;
    }
}

void hash_index_clear(hash_index *index) {
    if (index->slots)
        memset(index->slots, 0, index->slot_count * sizeof *index->slots);
}

size_t hash_index_slots_for(int count) {
    size_t slot_count = FEWEST_SLOTS;
    while (slot_count < 2 * (size_t)count)
        slot_count *= 2;
    return slot_count;
}

void hash_index_move(hash_index *index, hash_slot *slots, size_t slot_count) {
    hash_index old = *index;
    *index = (hash_index){slots, slot_count};
    hash_index_clear(index);
    for (size_t at = 0; at < old.slot_count; at++)
        if (old.slots[at].taken_by != 0)
            *slot_of(index, old.slots[at].hash, 0) = old.slots[at];
}

bool hash_index_reserve(hash_index *index, int count) {
    if (hash_index_has_room(index, count))
        return true;
    size_t slot_count = hash_index_slots_for(count);
    hash_slot *old = index->slots, *slots = malloc(slot_count * sizeof *slots);
    if (!slots)
        return false;
    hash_index_move(index, slots, slot_count);
    free(old);
    return true;
}

void hash_index_free(hash_index *index) {
    free(index->slots);
    *index = (hash_index){0};
}
