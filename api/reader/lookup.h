/* A set of byte strings, numbered from 0 in the order they are added. */
#ifndef API_LOOKUP_H
#define API_LOOKUP_H

#include "hash_index.h"
#include "reader/reader.h"

/* Zero-initialise it, and do not move it afterwards. */
typedef struct {
    LIST(span) keys;
    hash_index index;
} lookup;

/* Carries a hash on over more bytes. Start it from an address. */
uint64_t hash_bytes(uint64_t hash, span bytes);

/* Makes room for this many keys in all, which spares growing. */
void lookup_reserve(reader *r, lookup *t, int count);
/* The key's number, or -1. */
int lookup_find(const lookup *t, span key);
/* Adds a key that is not there, whose bytes must last, and returns its number. */
int lookup_add(reader *r, lookup *t, span key);
/* The key's number, after adding a copy of it if it is not there. */
int lookup_intern(reader *r, lookup *t, span key);
/* Forgets all but the first `count` keys. */
void lookup_truncate(lookup *t, int count);

#endif
