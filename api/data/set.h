/* Putting a request's data together. */
#ifndef API_SET_H
#define API_SET_H

#include "data/value.h"
#include "draft/draft.h"

typedef struct {
    data_value values; /* keyed by name */
    bool *used;
} data_layer;

/* Zero-initialise it. */
struct data_set {
    LIST(data_layer) layers;
};

/* Adds a collection keyed by name. A name that is there already keeps its value. */
void data_add(reader *r, data_set *set, data_value values);
/* The same for all of a set that another reader has read, and that outlives this one. A reading
 * changes nothing in it, so it serves any number of them. For errors to find their cells, the
 * reading's source_list starts as a copy of the one that the set was read with. */
void data_share(reader *r, data_set *set, const data_set *shared);

void data_warn_of_unused(const draft *d, const data_set *set);

#endif
