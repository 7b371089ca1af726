#include "reader/lookup.h"

#include <string.h>

uint64_t hash_bytes(uint64_t hash, span bytes) {
    size_t k = 0;
    for (uint64_t words[2]; k + sizeof words <= bytes.length; k += sizeof words) {
        memcpy(words, bytes.start + k, sizeof words);
        hash = hash_mix(hash ^ words[0]) + hash_mix(hash_mix(hash + words[1]));
    }
    uint64_t rest = bytes.length;
    for (; k < bytes.length; k++) {
        hash = k % 8 == 7 ? hash_mix(hash ^ rest) : hash;
        rest = rest << 8 | (unsigned char)bytes.start[k];
    }
    return hash_mix(hash_mix(hash ^ rest));
}

/* Seeded by an address, which varies between runs, so that no body can aim at collisions. */
static uint64_t hash_of(const lookup *t, span key) {
    return hash_bytes((uintptr_t)t, key);
}

void lookup_reserve(reader *r, lookup *t, int count) {
    if (hash_index_has_room(&t->index, count))
        return;
    hash_index old = t->index;
    size_t slot_count = hash_index_slots_for(count);
    hash_index_move(&t->index, NEW(r, hash_slot, slot_count), slot_count);
    reader_release(r, old.slots, old.slot_count * sizeof *old.slots);
}

static int find_hashed(const lookup *t, span key, uint64_t hash) {
    for (hash_probe probe = {.hash = hash}; hash_index_next(&t->index, &probe);)
        if (span_equal(key, t->keys.items[probe.item]))
            return probe.item;
    return -1;
}

int lookup_find(const lookup *t, span key) {
    return t->keys.count > 0 ? find_hashed(t, key, hash_of(t, key)) : -1;
}

static int add_hashed(reader *r, lookup *t, span key, uint64_t hash) {
    lookup_reserve(r, t, t->keys.count + 1);
    PUSH(r, t->keys, key);
    hash_index_add(&t->index, hash, t->keys.count - 1);
    return t->keys.count - 1;
}

int lookup_add(reader *r, lookup *t, span key) {
    return add_hashed(r, t, key, hash_of(t, key));
}

int lookup_intern(reader *r, lookup *t, span key) {
    uint64_t hash = hash_of(t, key);
    int known = find_hashed(t, key, hash);
    return known >= 0 ? known : add_hashed(r, t, (span){reader_string(r, key), key.length}, hash);
}

void lookup_truncate(lookup *t, int count) {
    while (t->keys.count > count) {
        int last = --t->keys.count;
        hash_index_remove(&t->index, hash_of(t, t->keys.items[last]), last);
    }
}
