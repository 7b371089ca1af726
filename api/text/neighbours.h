/* The keys beside a running one, and at the ends of a set. */
#ifndef API_NEIGHBOURS_H
#define API_NEIGHBOURS_H

#include "text/sets.h"

/* Reads previous(d), next(d), first(T) or last(T). False, reading nothing, if none comes. */
bool neighbour_read(draft *d, lexer *l, element *result);

#endif
