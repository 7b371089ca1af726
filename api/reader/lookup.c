#include "reader/lookup.h"

#include <string.h>

enum { FIRST_ROOM = 16 };

static uint64_t mixed(uint64_t hash) {
    hash *= 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

uint64_t hash_bytes(uint64_t hash, span bytes) {
    size_t k = 0;
    for (uint64_t words[2]; k + sizeof words <= bytes.length; k += sizeof words) {
        memcpy(words, bytes.start + k, sizeof words);
        hash = mixed(hash ^ words[0]) + mixed(mixed(hash + words[1]));
    }
    uint64_t rest = bytes.length;
    for (; k < bytes.length; k++) {
        hash = k % 8 == 7 ? mixed(hash ^ rest) : hash;
        rest = rest << 8 | (unsigned char)bytes.start[k];
    }
    return mixed(mixed(hash ^ rest));
}

/* Seeded by an address, which varies between runs, so that no body can aim at collisions. */
static uint32_t hash_of(const lookup *t, span key) {
    return (uint32_t)hash_bytes((uintptr_t)t, key);
}

/* A slot has a part of its key's hash, which spares a look at the other keys on the way. */
struct lookup_slot {
    int number; /* a key's + 1, or 0 */
    uint32_t hash;
};

static lookup_slot *slot_for(const lookup *t, span key, uint32_t hash) {
    for (size_t k = hash;; k++) {
        lookup_slot *slot = &t->slots[k & (t->slot_count - 1)];
        if (slot->number == 0 ||
            (slot->hash == hash && span_equal(key, t->keys.items[slot->number - 1])))
            return slot;
    }
}

void lookup_reserve(reader *r, lookup *t, int count) {
    lookup_slot *old = t->slots;
    size_t old_count = old ? t->slot_count : 0;
    for (t->slot_count = 2; t->slot_count < 2 * (size_t)count;)
        t->slot_count *= 2;
    t->slots = NEW(r, lookup_slot, t->slot_count);
    memset(t->slots, 0, t->slot_count * sizeof *t->slots);
    /* In their first order, on which lookup_truncate relies. */
    uint32_t *hashes = reader_borrow(r, (size_t)t->keys.count, sizeof *hashes);
    for (size_t k = 0; k < old_count; k++)
        if (old[k].number > 0)
            hashes[old[k].number - 1] = old[k].hash;
    for (int k = 0; old && k < t->keys.count; k++)
        *slot_for(t, t->keys.items[k], hashes[k]) = (lookup_slot){k + 1, hashes[k]};
    reader_release(r, hashes, (size_t)t->keys.count * sizeof *hashes);
    reader_release(r, old, old_count * sizeof *old);
}

int lookup_find(const lookup *t, span key) {
    return t->keys.count > 0 ? slot_for(t, key, hash_of(t, key))->number - 1 : -1;
}

static int add_hashed(reader *r, lookup *t, span key, uint32_t hash) {
    if (!t->slots || 2 * (size_t)t->keys.count >= t->slot_count)
        lookup_reserve(r, t, t->keys.count > 0 ? 2 * t->keys.count : FIRST_ROOM);
    PUSH(r, t->keys, key);
    *slot_for(t, key, hash) = (lookup_slot){t->keys.count, hash};
    return t->keys.count - 1;
}

int lookup_add(reader *r, lookup *t, span key) {
    return add_hashed(r, t, key, hash_of(t, key));
}

int lookup_intern(reader *r, lookup *t, span key) {
    uint32_t hash = hash_of(t, key);
    int known = t->slots ? slot_for(t, key, hash)->number - 1 : -1;
    return known >= 0 ? known : add_hashed(r, t, (span){reader_string(r, key), key.length}, hash);
}

/* The newest key lies on no older key's way to its slot, so it can simply be cleared. */
void lookup_truncate(lookup *t, int count) {
    for (; t->keys.count > count; t->keys.count--) {
        span key = t->keys.items[t->keys.count - 1];
        slot_for(t, key, hash_of(t, key))->number = 0;
    }
}
