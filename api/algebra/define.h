/* The draft's definitions, of which equal ones are shared. */
#ifndef API_DEFINE_H
#define API_DEFINE_H

#include "algebra/fraction.h"
#include "draft/draft.h"

/* The index that stands for the definition, whose parts must last. A new one is labelled with
 * `typed`, or with its formula if that is NOWHERE. */
int define(draft *d, ratiod_definition definition, span typed, span place);
/* Forgets all but the first `count` definitions. */
void definitions_truncate(draft *d, int count);

/* Makes the fraction fit, by defining the least of it that will do. */
void fraction_lower(draft *d, fraction *f);

#endif
