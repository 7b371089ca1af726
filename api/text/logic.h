/* Constraints with "or", "and" and "if … then". */
#ifndef API_LOGIC_H
#define API_LOGIC_H

#include "text/scope.h"

/* A quick look at a whole text: false if it cannot have one. */
bool may_have_logic(span text);
/* Reads one and adds it, if that is what comes. The label may be null. */
bool logic_read(draft *d, lexer *l, const char *label);

#endif
