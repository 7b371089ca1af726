/* Constraints typed as text. */
#ifndef API_CONSTRAINT_H
#define API_CONSTRAINT_H

#include "draft/draft.h"

/* Adds the constraints in a text: one, or several between commas or semicolons. Each may be a
 * chain or a choice, and may start with "label:". A generator repeats all since the last semicolon.
 * One that compares a lone variable with a number becomes a bound. */
void constraints_read(draft *d, span text);

#endif
