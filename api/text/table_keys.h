/* A table's keys, for a sweep over them. */
#ifndef API_TABLE_KEYS_H
#define API_TABLE_KEYS_H

#include "data/data.h"

/* The keys that "for k in NAME" runs over in the model, whose text may be NOWHERE. Fails at `name`
 * if there is no such data, or if it has no keys. data_key_text spells each. */
const data_key *table_keys(reader *r, const data_set *set, span model, span name, int *count);

#endif
