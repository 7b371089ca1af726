#ifndef API_FROM_JSON_H
#define API_FROM_JSON_H

#include "data/value.h"
#include "document/document.h"

/* A list of objects becomes a table. */
data_value value_of_node(reader *r, node n);

#endif
