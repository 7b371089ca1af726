/* Collections that a model makes of its data, each made once. */
#ifndef API_DERIVED_H
#define API_DERIVED_H

#include "text/scope.h"

/* As table_with_arity gives it. */
const data_value *derived_with_arity(draft *d, const data_value *collection, int arity);

/* The values of a column, or of the items if the heading is null, as keys of the cells that first
 * have them. Empty cells have none. */
const data_value *derived_values(draft *d, const data_value *collection, span name,
                                 const data_key *heading);

/* The position of a key that is the given one but for letter case and outer spaces, or -1. */
int derived_find_folded(draft *d, const data_value *collection, const data_key *parts, int arity);
/* The parts, folded and joined, until the scope next joins any. */
span folded_key(draft *d, const data_key *parts, int arity);

/* What one written name has found for each key of a set. Start with NO_PLACES. */
typedef struct {
    const data_value *set;
    int *places;
    const void *within; /* for its user, to tell whether they still apply */
    int field;          /* likewise: the place of a fixed heading */
} place_notes;

#define NO_PLACES ((place_notes){.field = -1})

void derived_places_open(draft *d, place_notes *notes, span purpose, const element *key);

/* Where to remember a number for this key, which is -1 until one is put there. Those who give the
 * same purpose share it. Null unless the key is from the set that the notes first met. */
static inline int *derived_place(draft *d, place_notes *notes, span purpose, const element *key) {
    if (!key->set.keys)
        return NULL;
    if (!notes->set)
        derived_places_open(d, notes, purpose, key);
    return notes->set == key->set.keys ? &notes->places[key->position] : NULL;
}

#endif
