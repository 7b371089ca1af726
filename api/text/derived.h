/* Collections that a model makes of its data, each made once. */
#ifndef API_DERIVED_H
#define API_DERIVED_H

#include "text/scope.h"

/* As table_with_arity gives it. */
const data_value *derived_with_arity(draft *d, const data_value *collection, int arity);

/* The values of a column, or of the items if the heading is null, as keys of the cells that first
 * have them. Empty cells have none. */
const data_value *derived_values(draft *d, const data_value *collection, const data_key *heading);

/* The position of a key that is the given one but for letter case and outer spaces, or -1. */
int derived_find_folded(draft *d, const data_value *collection, span key);

#endif
