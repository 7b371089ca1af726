/* The values that one name takes in a sweep. */
#ifndef API_SWEEP_H
#define API_SWEEP_H

#include "document/document.h"

/* A list, from a list or from text: "0.1,0.2,0.3", "0.1:0.5:0.05" or "1:10". A range of more than
 * `most` values is refused before it is made. */
node sweep_values(reader *r, span name, node given, size_t most);
/* The NAME of "keys(NAME)", which sweep_values does not read; otherwise NOWHERE. */
span sweep_table(node given);
/* Fails as sweep_values would for any limit, without making a range. */
void sweep_check(reader *r, span name, span text);

#endif
