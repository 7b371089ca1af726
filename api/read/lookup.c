#include "read/lookup.h"

#include <string.h>

enum { FIRST_ROOM = 16 };

static uint64_t mixed(uint64_t hash) {
    hash *= 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 32;
}

/* Seeded by an address, which varies between runs, so that no body can aim at collisions. */
static size_t hash_of(const lookup *t, span key) {
    uint64_t hash = (uintptr_t)t;
    size_t k = 0;
    for (uint64_t word; k + sizeof word <= key.length; k += sizeof word) {
        memcpy(&word, key.start + k, sizeof word);
        hash = mixed(mixed(hash ^ word));
    }
    uint64_t rest = key.length;
    for (; k < key.length; k++)
        rest = rest << 8 | (unsigned char)key.start[k];
    hash = mixed(mixed(hash ^ rest));
    return (size_t)hash;
}

static int *slot_for(const lookup *t, span key) {
    for (size_t k = hash_of(t, key);; k++) {
        int *slot = &t->slots[k & (t->slot_count - 1)];
        if (*slot == 0 || span_equal(key, t->keys.items[*slot - 1]))
            return slot;
    }
}

void lookup_reserve(reader *r, lookup *t, int count) {
    for (t->slot_count = 2; t->slot_count < 2 * (size_t)count;)
        t->slot_count *= 2;
    t->slots = NEW(r, int, t->slot_count);
    memset(t->slots, 0, t->slot_count * sizeof *t->slots);
    for (int k = 0; k < t->keys.count; k++)
        *slot_for(t, t->keys.items[k]) = k + 1;
}

int lookup_find(const lookup *t, span key) {
    return t->slots ? *slot_for(t, key) - 1 : -1;
}

int lookup_add(reader *r, lookup *t, span key) {
    if (2 * (size_t)t->keys.count >= t->slot_count)
        lookup_reserve(r, t, t->keys.count > 0 ? 4 * t->keys.count : FIRST_ROOM);
    PUSH(r, t->keys, key);
    *slot_for(t, key) = t->keys.count;
    return t->keys.count - 1;
}

int lookup_intern(reader *r, lookup *t, span key) {
    int known = lookup_find(t, key);
    return known >= 0 ? known : lookup_add(r, t, (span){reader_string(r, key), key.length});
}

/* The newest key lies on no older key's way to its slot, so it can simply be cleared. */
void lookup_truncate(lookup *t, int count) {
    for (; t->keys.count > count; t->keys.count--)
        *slot_for(t, t->keys.items[t->keys.count - 1]) = 0;
}
