#include "text/table_keys.h"

const data_key *table_keys(reader *r, const data_set *set, span model, span name, int *count) {
    (void)model;
    const data_value *table = data_peek(set, name);
    if (!table || data_count(table) == 0)
        REJECT(r, name, "There is no table \"%s\" to take keys from.", shown(name).text);
    *count = data_count(table);
    data_key *keys = NEW(r, data_key, *count);
    for (int k = 0; k < *count; k++)
        keys[k] = data_key_at(table, k);
    return keys;
}
