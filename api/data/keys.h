/* The keys of a collection, in order and hashed. */
#ifndef API_KEYS_H
#define API_KEYS_H

#include "data/data.h"
#include "reader/lookup.h"

typedef struct {
    data_key *keys;
    int count;
    reader *reader; /* which made it */
    lookup exact;
    /* Only of headings: their loose spellings, and the position of each, or -1 if two share it. */
    lookup loose;
    int *loose_positions;
} key_list;

key_list *keys_create(reader *r, int room, bool are_headings);
/* False, adding nothing, if the key is there already. */
bool keys_add(key_list *list, span text);
/* The key's position, or -1. */
int keys_find(const key_list *list, data_key key);

#endif
