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

/* Where an index takes its keys from. */
typedef struct {
    const data_value *keys;
    double first, count, part;
} key_source;

/* Cells that the keys of a set pick in one row, by position. */
typedef struct {
    const data_value *cells; /* null if that is not known */
    const int *places; /* among them, each -1 until it is known; or null if they are in order */
} cell_strip;

/* What one written name has found for each key of a set, or each pair from two. Start with
 * NO_PLACES. */
typedef struct {
    key_source sources[2];
    int *places;
    const void *within; /* for its user, to tell whether they still apply */
    int field;          /* likewise: the place of a fixed heading */
    cell_strip strip;   /* of the last key that was looked up */
} place_notes;

#define NO_PLACES ((place_notes){.field = -1})

/* Where to remember a number for this key, and the second unless that is null. It is -1 until one
 * is put there. Those who give the same purpose share it. Null unless the keys are from the sets
 * that the notes first met. */
int *derived_place(draft *d, place_notes *notes, span purpose, const element *key,
                   const element *second);

#endif
