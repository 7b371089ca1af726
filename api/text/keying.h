/* "param arcs by from, to" and "param assay by row". */
#ifndef API_KEYING_H
#define API_KEYING_H

#include "data/data.h"
#include "text/lexer.h"

/* Reads from "by" to the last heading, and returns the table keyed so. */
const data_value *keying_read(lexer *l, const data_value *table, span name);

#endif
