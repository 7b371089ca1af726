#ifndef API_VARIABLES_H
#define API_VARIABLES_H

#include "document/values.h"

/* A list of {name, lower, upper, type}, or {count, lower, upper, type}. */
void read_variables(draft *d, node variables);

#endif
