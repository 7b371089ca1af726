/* Finds numbered items by their hashes, with linear probing. The caller keeps the items, and tells
 * apart those whose hashes are equal:
 *
 *     for (hash_probe probe = {.hash = hash}; hash_index_next(&index, &probe);)
 *         if (is_sought(&items[probe.item]))
 *             return probe.item;
 */
#ifndef RATIOD_HASH_INDEX_H
#define RATIOD_HASH_INDEX_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline uint64_t hash_mix(uint64_t hash) {
    hash *= 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

/* Carries a hash on over a number's bits. */
static inline uint64_t hash_number(uint64_t hash, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return hash_mix(hash ^ bits ^ bits >> 32);
}

typedef struct {
    int taken_by; /* 1 + the item, or 0 */
    uint32_t hash;
} hash_slot;

/* Zero-initialise to start. */
typedef struct {
    hash_slot *slots;
    size_t slot_count;
} hash_index;

typedef struct {
    uint64_t hash;
    size_t passed; /* slots */
    int item;
} hash_probe;

/* Moves on to the next item that may have the probe's hash. False if there is none. */
static inline bool hash_index_next(const hash_index *index, hash_probe *probe) {
    uint32_t hash = (uint32_t)probe->hash;
    while (index->slots) {
        hash_slot slot = index->slots[(hash + probe->passed++) & (index->slot_count - 1)];
        probe->item = slot.taken_by - 1;
        if (slot.taken_by == 0 || slot.hash == hash)
            return slot.taken_by != 0;
    }
    return false;
}

static inline bool hash_index_has_room(const hash_index *index, int count) {
    return 2 * (size_t)count <= index->slot_count;
}

/* There must be room for it. */
void hash_index_add(hash_index *index, uint64_t hash, int item);
/* It must be there. */
void hash_index_remove(hash_index *index, uint64_t hash, int item);
void hash_index_clear(hash_index *index);

/* Makes room on the heap for this many items in all. False if out of memory. */
bool hash_index_reserve(hash_index *index, int count);
void hash_index_free(hash_index *index);

/* A caller with memory of its own finds this many slots instead, and moves the index into them. */
size_t hash_index_slots_for(int count);
void hash_index_move(hash_index *index, hash_slot *slots, size_t slot_count);

#endif
