/* The label of a constraint that was given none. */
#ifndef API_DRAFT_CONSTRAINT_LABEL_H
#define API_DRAFT_CONSTRAINT_LABEL_H

#include "reader/reader.h"

/* Its text, with the values of the running indices. The rows of one generator may differ only
 * where the text is cut, so one that is cut ends in "… for n = Depot". */
const char *constraint_label(reader *r, span text);

#endif
