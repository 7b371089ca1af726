#ifndef API_CONSTRAINTS_H
#define API_CONSTRAINTS_H

#include "json/matrix.h"

/* A list of text, {A, lower, upper} and {terms, lower, upper}. */
void read_constraints(columns *c, node list);

#endif
