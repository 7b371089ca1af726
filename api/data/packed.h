/* A matrix of doubles in base64, which is far quicker to write and to read than its digits:
 *
 *     {"$float64": "AAAAAAAA8D8AAAAAAAAAQA==", "rows": 1, "columns": ["a", "b"]}
 *
 * It means what the same numbers would, nested as objects along a side with keys, and as lists
 * along one with a count. */
#ifndef API_PACKED_H
#define API_PACKED_H

#include "data/value.h"
#include "document/document.h"

bool is_packed(node n);
data_value value_of_packed(reader *r, node n);

#endif
